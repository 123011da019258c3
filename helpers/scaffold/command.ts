import { parseArgs } from "node:util";
import { CommandError } from "./command-error.js";
import { declare } from "./declaration.js";
import { TYPES } from "./field-types.js";
import { nextSteps } from "./next-steps.js";
import { ownVersion } from "./own-source.js";
import { plan } from "./plan.js";
import { inspect } from "./project.js";
import { compare, writeAll } from "./writing.js";

const HELP = `Usage: knockform scaffold <model> <field>... [options]

Writes a model, a migration, routes, views and a request test.

A field is name[:type][:required][:list]. The default type is string.
Types: ${Object.keys(TYPES).join(", ")}.
Choices follow the type: status:string=draft,published.
A reference is to the model of its name, or to another: author:references=user.
A dot nests it: a plural makes a collection, and a singular one child.

Options:
  --dry-run      List the files and write nothing
  --force        Replace this model's files if they differ
  --ts, --js     The language. The default is TypeScript if there is a tsconfig.json
  -h, --help     Show this
  -v, --version  Show the version

Examples:
  knockform scaffold post title:string body:text published:boolean
  knockform scaffold comment post:references:required body:text mood:string=glad,sad
  knockform scaffold invoice customer:required lines.name:required lines.price:decimal address.city`;

const FLAG = { type: "boolean" } as const;
const OPTIONS = {
  ...{ "dry-run": FLAG, force: FLAG, ts: FLAG, js: FLAG },
  ...{ help: { ...FLAG, short: "h" }, version: { ...FLAG, short: "v" } },
};

function parse(args: string[]) {
  try {
    return parseArgs({ args, options: OPTIONS, allowPositionals: true });
  } catch (error) {
    throw new CommandError(`${(error as Error).message.split(". ")[0]}. See knockform --help.`);
  }
}

/** Runs the command in a folder, and gives what to print. */
export function run(args: string[], root: string): string {
  const { values: options, positionals } = parse(args);
  const [command = "help", name, ...fields] = positionals;
  if (options.version) return ownVersion();
  if (options.help || command === "help") return HELP;
  if (command !== "scaffold") throw new CommandError(`There is no command "${command}". The only one is "scaffold".`);
  if (options.ts && options.js) throw new CommandError("Choose one of --ts and --js.");
  if (name === undefined || name.includes(":") || !fields.length) {
    throw new CommandError("Name a model and at least one field: knockform scaffold post title:string body:text");
  }
  const model = declare(name, fields);
  const project = inspect(root, options.ts ?? (options.js ? false : undefined));
  const changes = compare(root, plan(model, project), !!options.force);
  const conflicts = changes.filter(({ action }) => action === "conflict").map(({ path }) => `\n  ${path}`);
  const list = changes.map(({ action, path }) => `  ${action.padEnd(9)} ${path}`).join("\n");
  if (options["dry-run"]) return `${list}\n\nThis was a dry run, so nothing was written.`;
  if (conflicts.length) {
    throw new CommandError(
      `Nothing was written, because these exist and differ. --force replaces them.${conflicts.join("")}`,
    );
  }
  writeAll(root, changes);
  return `${list}\n\n${nextSteps(model, project, changes)}`;
}
