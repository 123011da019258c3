import { columnOf, foreignKeyTo } from "../columns.js";
import { type Child, type Declaration, type FieldDeclaration, family, uses } from "../declaration.js";
import { type Code, indent, lines, quote } from "./code.js";

function column(name: string, postgres: string, sqlite = postgres, refine?: string): string {
  const type = postgres === sqlite ? quote(sqlite) : `postgres ? ${quote(postgres)} : ${quote(sqlite)}`;
  return `.addColumn(${quote(name)}, ${type}${refine ? `, (column) => ${refine}` : ""})`;
}

function fieldColumn(field: FieldDeclaration): string {
  const { postgres = "text", sqlite = "text" } = field.list ? { postgres: "jsonb" } : field.type;
  const { required, reference } = field;
  const steps = (required ? ".notNull()" : "") + (reference ? `.references(${quote(`${reference.table}.id`)})` : "");
  return column(columnOf(field), postgres, sqlite, steps && `column${steps}`);
}

function createIndex(table: string, key: string): string {
  return `await db.schema.createIndex(${quote(`${table}_${key}`)}).on(${quote(table)}).column(${quote(key)}).execute();`;
}

function createTable(name: string, ...steps: (string | false | string[])[]): string {
  return `await db.schema\n${indent(lines(`.createTable(${quote(name)})`, ...steps, ".execute();"))}`;
}

function tableOf([model, parent]: [Declaration | Child, Declaration | undefined]): string {
  const { table } = model;
  const id = column("id", "serial", "integer", "(postgres ? column : column.autoIncrement()).primaryKey()");
  const fields = model.fields.map(fieldColumn);
  const indexes = model.fields.filter(({ reference }) => reference).map((each) => createIndex(table, columnOf(each)));
  if (!parent) {
    const version = column("lock_version", "integer", "integer", "column.notNull().defaultTo(0)");
    const stamps = ["created_at", "updated_at"].map((name) => column(name, "timestamptz", "text"));
    return lines(createTable(table, id, fields, version, stamps), indexes);
  }
  const key = foreignKeyTo(parent);
  const reference = `column.notNull().references(${quote(`${parent.table}.id`)}).onDelete("cascade")`;
  const position = (model as Child).many && column("position", "integer");
  return lines(
    createTable(table, id, column(key, "integer", "integer", reference), position, fields),
    createIndex(table, key),
    indexes,
  );
}

function uploadsTable(): string {
  const id = column("id", "text", "text", "column.primaryKey()");
  return createTable("uploads", ".ifNotExists()", id, column("name", "text"), column("bytes", "bytea", "blob"));
}

export function migrationFile({ ts }: Code, model: Declaration): string {
  const tables = family(model);
  const signature = `(db${ts(": Kysely<unknown>")})${ts(": Promise<void>")}`;
  const up = lines(
    "const postgres = db.introspection instanceof PostgresIntrospector;",
    tables.map(tableOf),
    uses(model, "file") && uploadsTable(),
    "// With this table, a form that is sent twice is saved once.",
    "await createSubmissionsTable(db);",
  );
  const down = tables.toReversed().map(([{ table }]) => `await db.schema.dropTable(${quote(table)}).execute();`);
  return `import { createSubmissionsTable } from "knockform/kysely";
import { ${ts("type Kysely, ")}PostgresIntrospector } from "kysely";

export async function up${signature} {
${indent(up)}
}

export async function down${signature} {
${indent(lines(down))}
}
`;
}
