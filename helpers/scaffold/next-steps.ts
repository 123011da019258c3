import pluralize from "pluralize";
import type { Declaration } from "./declaration.js";
import { ownSource } from "./own-source.js";
import { modulesOf } from "./plan.js";
import { type Project, textAt, usesOurDatabase } from "./project.js";
import { ENGINE, runner } from "./templates/application.js";
import { codeFor, indent } from "./templates/code.js";
import { routesName } from "./templates/routes.js";
import type { FileChange } from "./writing.js";

const OTHER_ENGINES = ["ejs", "pug", "jade", "hbs", "express-handlebars", "nunjucks", "liquidjs", "mustache-express"];

type Step = [title: string, ...lines: string[]];

function installing({ root, dependencies, typescript }: Project, hasOurDatabase: boolean): Step {
  const command = (start: string, packages: string[]): string[] => {
    const missing = packages.filter((each) => !dependencies.includes(each.replace(/(?<=.)@.*/, "")));
    return missing.length ? [`${start} ${missing.join(" ")}`] : [];
  };
  const { before, spec } = dependencies.includes("knockform") ? {} : ownSource(root);
  // The versions are the last that run on Node 20.
  const runtime = [
    ...(spec ? [spec] : []),
    "express",
    "eta",
    "knockout",
    "kysely@0.28",
    ...(hasOurDatabase ? ["libsql", "pg"] : []),
  ];
  const types = ["tsx", "@types/node", "@types/express", ...(hasOurDatabase ? ["@types/pg"] : [])];
  const tools = ["jsdom@29", "supertest", ...(hasOurDatabase ? [] : ["libsql"]), ...(typescript ? types : [])];
  return [
    "Install:",
    ...(before ? [before] : []),
    ...command("npm install", runtime),
    ...command("npm install --save-dev", tools),
  ];
}

function mounting(model: Declaration, project: Project, hasOurDatabase: boolean): Step {
  const { server = `${project.source}server`, commonjs, typescript, dependencies } = project;
  const code = codeFor(project, modulesOf(model, project), server);
  const present = textAt(project, project.server);
  const requires = commonjs && !typescript && !server.endsWith(".mjs");
  const load = (names: string, from: string): string =>
    requires ? `const { ${names} } = require(${from});` : `import { ${names} } from ${from};`;
  const routes = routesName(model);
  if (present.includes(`${routes}(`)) return [""];
  const needsSetUp = !present.includes("etaEngine(");
  const needsDatabase = hasOurDatabase && !present.includes("openDatabase(");
  // One Express app has one view engine, so these pages then get an app of their own.
  const apart = OTHER_ENGINES.some((engine) => dependencies.includes(engine));
  const setUp = apart
    ? [`const pages = express()${ENGINE};`, "app.use(pages.use(forms()));"]
    : [`app${ENGINE};`, "app.use(forms());"];
  return [
    `Mount the routes in ${project.server ?? "your server"}${hasOurDatabase ? "" : ", with your Kysely instance as db"}:`,
    ...(needsSetUp ? [load("etaEngine, forms", '"knockform/express"')] : []),
    ...(needsDatabase ? [load("migrate, openDatabase", code.from("database"))] : []),
    load(routes, code.from("routes")),
    "",
    ...(needsDatabase ? ["const db = openDatabase();", "const migrated = migrate(db);"] : []),
    ...(needsDatabase ? ["app.use((_req, _res, next) => void migrated.then(() => next(), next));"] : []),
    ...(needsSetUp ? setUp : []),
    `${apart ? "pages" : "app"}.use(${routes}(db));`,
  ];
}

/** What is left for the user to do. */
export function nextSteps(model: Declaration, project: Project, changes: readonly FileChange[]): string {
  const modules = modulesOf(model, project);
  const { extension, dependencies } = project;
  const actionOf = (module: string): string | undefined =>
    changes.find(({ path }) => path === module + extension)?.action;
  const hasOurDatabase = usesOurDatabase(project);
  const test = dependencies.includes("vitest") ? "npx vitest run" : `${runner(project, "npx ")} --test`;
  const address = `http://localhost:3000/${model.plural}`;
  const steps: Step[] = [
    installing(project, hasOurDatabase),
    hasOurDatabase ? [""] : ["Run this migration with your migrator:", modules.migration + extension],
    actionOf(modules.server)
      ? [`Start it, and open ${address}:`, `${runner(project, "npx ")} ${modules.server}${extension}`]
      : mounting(model, project, hasOurDatabase),
    ["Test it:", `${test} ${modules.test}${extension}`],
  ];
  const notes = [
    actionOf(modules.migration) === "replace" &&
      "The migration has changed. A database that has run it will not run it again: delete the database, or alter its tables.",
    !pluralize.isSingular(model.name) &&
      `"${model.name}" looks plural. A model is named for one record, as in "${pluralize.singular(model.name)}".`,
  ];
  const listed = steps
    .filter((step) => step.length > 1)
    .map(([title, ...lines]) => `${title}\n${indent(lines.join("\n"))}`);
  return [...listed, ...notes.filter(Boolean)].join("\n\n");
}
