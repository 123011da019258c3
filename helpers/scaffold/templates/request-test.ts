import { typeOf } from "../../model/types/type.js";
import { type Declaration, type FieldDeclaration, textFields, titleField } from "../declaration.js";
import { TYPES } from "../field-types.js";
import { columnName, labelOf, titleOf } from "../names.js";
import { usesOurDatabase } from "../project.js";
import { targetsOf } from "../references.js";
import { ENGINE } from "./application.js";
import { type Code, indent, lines, quote } from "./code.js";
import { pathOf, routesName } from "./routes.js";

function sampleOf({ choices, type }: FieldDeclaration): string | boolean {
  return choices?.[0] ?? type.sample;
}

function filling(scope: string, field: FieldDeclaration): string {
  const { name, file } = field;
  const [label, sample] = [quote(labelOf(name)), quote(sampleOf(field))];
  if (!file) return `await ${scope}.fill(${label}, ${sample});`;
  return `await ${scope}.attach(${label}, new File(["Hello"], ${sample}, { type: "text/plain" }));`;
}

/** Each model with the expression for its part of the page, parents first. */
function scopesOf(model: Declaration, scope = "page"): [Declaration, string][] {
  const nested = model.children.flatMap((child) => scopesOf(child, `${scope}.row(${quote(child.association)})`));
  return [[model, scope], ...nested];
}

function checking(scope: string, field: FieldDeclaration): string | false {
  const { name, typeName, secret, file, type, list, choices } = field;
  if (secret) return false;
  if (file) return `assert.ok(${scope}.text.includes(${quote(type.sample)}));`;
  // A list shows its values as a reader would write them, which need not be as they were typed.
  const { verbatim, number } = typeOf({ type: typeName });
  if (list && !verbatim && number !== "whole") return `assert.ok(${scope}.value(${quote(labelOf(name))}));`;
  if (list && choices) return `assert.deepEqual(${scope}.value(${quote(labelOf(name))}), [${quote(sampleOf(field))}]);`;
  return `assert.equal(${scope}.value(${quote(labelOf(name))}), ${quote(sampleOf(field))});`;
}

function testOf(name: string, ...body: Parameters<typeof lines>): string {
  return `test(${quote(name)}, async () => {\n${indent(lines(...body))}\n});\n`;
}

/** For a project with a database module of its own, whose migrator the scaffold does not know. */
function ownMigrate({ ts, project }: Code): string {
  const folder = `${project.source}db/migrations`;
  return `
async function migrate(db${ts(": Kysely<unknown>")}) {
  for (const file of readdirSync(${quote(folder)}).sort()) {
    if (/^[^.]+\\.[cm]?[jt]s$/.test(file)) await (await import(\`../${folder}/\${file}\`)).up(db);
  }
}`;
}

/** A record that is referred to may have required columns of any kind, and only its title is read. */
function seeding({ ts }: Code): string {
  return `
/** Stores a record for a reference to choose. */
async function seed(db${ts(": Kysely<unknown>")}, table${ts(": string")}, title${ts(": string")}) {
  const { columns = [] } = (await db.introspection.getTables()).find(({ name }) => name === table) ?? {};
  const needed = columns.filter((each) => !each.isNullable && !each.hasDefaultValue);
  const row = { ...Object.fromEntries(needed.map(({ name }) => [name, 1])), id: 1, [title]: ${quote(TYPES.references?.sample)} };
  await sql\`pragma foreign_keys = off\`.execute(db);
  await sql\`insert into \${sql.id(table)} (\${sql.join(Object.keys(row).map((name) => sql.id(name)))})
    values (\${sql.join(Object.values(row))})\`.execute(db);
  await sql\`pragma foreign_keys = on\`.execute(db);
}`;
}

export function testFile(code: Code, model: Declaration): string {
  const { from, project } = code;
  const targets = targetsOf(model, project);
  const seeds = targets.map(({ table, title }) => `\n  await seed(db, ${quote(table)}, ${quote(columnName(title))});`);
  // A model that refers to itself has a record before the test makes one.
  const isSeeded = targets.some(({ table }) => table === model.table);
  const id = isSeeded ? 2 : 1;
  const title = titleField(model);
  const link = title ? String(sampleOf(title)) : `${titleOf(model.name)} ${id}`;
  const [searched] = textFields(model);
  const hasMigrate = usesOurDatabase(project);
  const [path, one] = [pathOf(model), titleOf(model.name).toLowerCase()];
  const scopes = scopesOf(model);
  const required = model.fields.filter((field) => field.required).map(({ name }) => name);
  const fillings = (wanted: (field: FieldDeclaration) => boolean): string[] =>
    scopes.flatMap(([{ fields }, scope]) => fields.filter(wanted).map((field) => filling(scope, field)));
  const creating = lines(
    `const page = await open(${quote(`${path}/new`)});`,
    // Without JavaScript, adding a row or finding a record loads the page again, which loses passwords. So those come first.
    scopes.flatMap(([{ children }, scope]) =>
      children.map((each) => `await ${scope}.addRow(${quote(each.association)});`),
    ),
    fillings((field) => !!field.reference),
    fillings((field) => !field.reference),
    "await page.submit();",
    "assert.deepEqual(page.errors, {});",
    "return page;",
  );
  return lines(
    'import assert from "node:assert/strict";',
    !hasMigrate && 'import { readdirSync } from "node:fs";',
    `import { test } from ${project.dependencies.includes("vitest") ? '"vitest"' : '"node:test"'};`,
    'import express from "express";',
    'import { etaEngine, forms } from "knockform/express";',
    'import { visit } from "knockform/testing";',
    `import { Kysely, SqliteDialect${targets.length ? ", sql" : ""} } from "kysely";`,
    'import Database from "libsql";',
    hasMigrate &&
      `import { migrate } from ${code.fromPath(project.database?.replace(/\.\w+$/, "") ?? `${project.source}db/database`)};`,
    `import { ${routesName(model)} } from ${from("routes")};`,
    !hasMigrate && ownMigrate(code),
    targets.length > 0 && seeding(code),
    `
/** Opens a page of an app with a new database. */
async function open(path${project.typescript ? ": string" : ""}) {
  const db = new Kysely${project.typescript ? "<unknown>" : ""}({ dialect: new SqliteDialect({ database: new Database(":memory:") }) });
  await migrate(db);${seeds.join("")}
  const app = express()${ENGINE};
  return visit(app.use(forms(), ${routesName(model)}(db)), path);
}

async function create() {
${indent(creating)}
}
`,
    testOf(
      `a new ${one} is saved, and can be edited`,
      "const page = await create();",
      `assert.deepEqual([page.status, page.path], [200, ${quote(`${path}/${id}`)}]);`,
      'await page.follow("Edit");',
      scopes.flatMap(([{ fields }, scope]) => fields.map((field) => checking(scope, field))),
      "await page.submit();",
      `assert.equal(page.path, ${quote(`${path}/${id}`)});`,
    ),
    testOf(
      `a saved ${one} is listed, and can be deleted`,
      "const page = await create();",
      `await page.visit(${quote(path)});`,
      searched
        ? [
            'await page.fill("Search", "something else");',
            'await page.press("Search");',
            'assert.ok(page.text.includes("Nothing matches your search."));',
            `await page.fill("Search", ${quote(sampleOf(searched))});`,
            'await page.press("Search");',
          ]
        : [],
      `await page.follow(${quote(link)});`,
      'await page.press("Delete");',
      isSeeded
        ? `assert.ok(!page.text.includes(${quote(link)}));`
        : `assert.ok(page.text.includes(${quote(`There are no ${titleOf(model.plural).toLowerCase()} yet.`)}));`,
    ),
    required.length > 0 &&
      testOf(
        `a blank ${one} is refused`,
        `const page = await open(${quote(`${path}/new`)});`,
        "await page.submit();",
        "assert.equal(page.status, 422);",
        `assert.deepEqual(Object.keys(page.errors), [${required.map(quote).join(", ")}]);`,
      ),
  );
}
