import { CommandError } from "./command-error.js";
import { type Declaration, family, uses } from "./declaration.js";
import { columnName } from "./names.js";
import { filesIn, type Project } from "./project.js";
import { databaseFile, packageFile, serverFile } from "./templates/application.js";
import { type Code, codeFor, quote } from "./templates/code.js";
import { migrationFile } from "./templates/migration.js";
import { modelFile } from "./templates/model.js";
import { testFile } from "./templates/request-test.js";
import { passwordsFile, routesFile, uploadsFile } from "./templates/routes.js";
import { formView, indexView, LAYOUT, showView } from "./templates/views.js";

export interface PlannedFile {
  readonly path: string;
  readonly text: string;
  /** Every model's files use it, so one that is there is kept, `--force` or not. */
  readonly shared?: boolean;
}

/** The generated modules, without their extension. */
export type Modules = Record<
  "model" | "migration" | "routes" | "test" | "database" | "server" | "uploads" | "passwords",
  string
>;

/** A model's migration keeps its name, so that a second run does not add another. */
function migrationOf(model: Declaration, project: Project): string {
  const folder = `${project.source}db/migrations`;
  const ending = `_create_${model.table}`;
  const migrations = filesIn(project, folder);
  const own = migrations.find(([file]) => file.endsWith(ending + project.extension))?.[0];
  for (const [{ table }] of family(model)) {
    const other = migrations.find(([file, text]) => file !== own && text.includes(`createTable(${quote(table)})`));
    if (other) throw new CommandError(`${other[0]} creates the table ${table} already. Choose another name.`);
  }
  const now = Number(new Date().toISOString().replace(/\D/g, "").slice(0, 14));
  // A table must come after those that it refers to, also when both were made within one second.
  const stamp = Math.max(now, ...migrations.map(([file]) => Number(/\/(\d{14})_[^/]*$/.exec(file)?.[1] ?? 0) + 1));
  return own?.slice(0, -project.extension.length) ?? `${folder}/${stamp}${ending}`;
}

export function modulesOf(model: Declaration, project: Project): Modules {
  const { source } = project;
  return {
    model: `${source}models/${columnName(model.name)}`,
    migration: migrationOf(model, project),
    routes: `${source}routes/${model.plural}`,
    test: `test/${model.plural}.test`,
    database: `${source}db/database`,
    server: `${source}server`,
    uploads: `${source}lib/uploads`,
    passwords: `${source}lib/passwords`,
  };
}

export function plan(model: Declaration, project: Project): PlannedFile[] {
  const modules = modulesOf(model, project);
  const script = (
    name: keyof Modules,
    write: (code: Code, model: Declaration) => string,
    shared = false,
  ): PlannedFile => ({
    path: modules[name] + project.extension,
    text: write(codeFor(project, modules, modules[name]), model),
    shared,
  });
  const view = (name: string, text: string): PlannedFile => ({ path: `views/${model.plural}/${name}.eta`, text });
  // A server is written only on top of a database file whose exports are known.
  const isNew = !project.server && !project.database;
  const files = [
    script("model", modelFile),
    script("migration", migrationFile),
    script("routes", routesFile),
    view("index", indexView(model)),
    view("show", showView(model)),
    view("form", formView(model)),
    script("test", testFile),
    { path: "views/layouts/application.eta", text: LAYOUT, shared: true },
    uses(model, "file") && script("uploads", uploadsFile, true),
    uses(model, "secret") && script("passwords", passwordsFile, true),
    !project.database && script("database", databaseFile, true),
    isNew && script("server", serverFile, true),
    isNew && !project.hasPackage && { path: "package.json", text: packageFile(project, modules), shared: true },
  ];
  return files.filter((file) => !!file);
}
