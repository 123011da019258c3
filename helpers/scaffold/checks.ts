import { defineModel, field } from "../index.js";
import { columnOf, ownColumns } from "./columns.js";
import { CommandError } from "./command-error.js";
import type { Child, Declaration } from "./declaration.js";
import { labelOf } from "./names.js";

/** Tables that Kysely, SQLite, the store or the uploads have. */
const TAKEN_TABLES = /^(?:uploads|knockform_(?:submissions|uploads)|kysely_migration.*|sqlite_.*)$/;
/** PostgreSQL's own columns, which every table has. */
const SYSTEM_COLUMNS = ["tableoid", "xmin", "cmin", "xmax", "cmax", "ctid"];
/** PostgreSQL cuts a longer name short. */
const LONGEST_NAME = 63;
/** A model's class name must be free in the files that import it. */
const TAKEN_CLASSES = ["Kysely"];

function repeated(names: readonly string[]): string | undefined {
  return names.find((name, index) => names.indexOf(name) !== index);
}

function checkModel(model: Declaration | Child, parent?: Declaration): void {
  const { name, table, className, fields, children } = model;
  const members = [...fields.map((each) => each.name), ...children.map((each) => each.association)];
  try {
    defineModel(name, Object.fromEntries(members.map((member) => [member, field.string()])));
  } catch (error) {
    throw new CommandError((error as Error).message);
  }
  if (TAKEN_TABLES.test(table) || TAKEN_CLASSES.includes(className) || !/^\p{IDS}\p{IDC}*$/u.test(className)) {
    throw new CommandError(
      `"${name}" is reserved, as the table ${table} or the name ${className}. Choose another name.`,
    );
  }
  const columns = fields.map(columnOf);
  const twice = repeated(members) ?? repeated(columns);
  if (twice) throw new CommandError(`${name} has "${twice}" twice.`);
  const own = columns.find((column) => [...ownColumns(model, parent), ...SYSTEM_COLUMNS].includes(column));
  if (own)
    throw new CommandError(`The table ${table} has a column "${own}" already. Leave that field out, or rename it.`);
  const long = [table, ...columns, ...ownColumns(model, parent)].find((each) => Buffer.byteLength(each) > LONGEST_NAME);
  if (long) throw new CommandError(`"${long}" is longer than the ${LONGEST_NAME} bytes that PostgreSQL allows a name.`);
  const label = repeated(fields.map((each) => labelOf(each.name)));
  if (label) throw new CommandError(`Two fields of ${name} would both be labelled "${label}". Rename one.`);
}

export function checkDeclaration(family: readonly [Declaration | Child, Declaration | undefined][]): void {
  for (const [model, parent] of family) checkModel(model, parent);
  const twice = repeated(family.map(([{ table }]) => table)) ?? repeated(family.map(([{ className }]) => className));
  if (twice)
    throw new CommandError(`Two of these models would both be "${twice}". Give each nested one a name of its own.`);
}
