import { typeOf } from "../../model/types/type.js";
import type { Declaration, FieldDeclaration } from "../declaration.js";
import { labelOf, titleOf } from "../names.js";
import { ENGINE } from "./application.js";
import { type Code, indent, lines, quote } from "./code.js";
import { pathOf, routesName } from "./routes.js";

function filling(scope: string, { name, file, type }: FieldDeclaration): string {
  const [label, sample] = [quote(labelOf(name)), quote(type.sample)];
  if (!file) return `await ${scope}.fill(${label}, ${sample});`;
  return `await ${scope}.attach(${label}, new File(["Hello"], ${sample}, { type: "text/plain" }));`;
}

/** Each model with the expression for its part of the page, parents first. */
function scopesOf(model: Declaration, scope = "page"): [Declaration, string][] {
  const nested = model.children.flatMap((child) => scopesOf(child, `${scope}.row(${quote(child.association)})`));
  return [[model, scope], ...nested];
}

function checking(scope: string, { name, typeName, secret, file, type, list }: FieldDeclaration): string | false {
  if (secret) return false;
  if (file) return `assert.ok(${scope}.text.includes(${quote(type.sample)}));`;
  // A list shows its values as a reader would write them, which need not be as they were typed.
  const { verbatim, number } = typeOf({ type: typeName });
  if (list && !verbatim && number !== "whole") return `assert.ok(${scope}.value(${quote(labelOf(name))}));`;
  return `assert.equal(${scope}.value(${quote(labelOf(name))}), ${quote(type.sample)});`;
}

function testOf(name: string, ...body: Parameters<typeof lines>): string {
  return `test(${quote(name)}, async () => {\n${indent(lines(...body))}\n});\n`;
}

export function testFile({ from, project }: Code, model: Declaration): string {
  const [path, one] = [pathOf(model), titleOf(model.name).toLowerCase()];
  const scopes = scopesOf(model);
  const required = model.fields.filter((field) => field.required).map(({ name }) => name);
  const creating = lines(
    `const page = await open(${quote(`${path}/new`)});`,
    // Without JavaScript, adding a row loads the page again, which loses passwords and files. So rows come first.
    scopes.flatMap(([{ children }, scope]) =>
      children.map((each) => `await ${scope}.addRow(${quote(each.association)});`),
    ),
    scopes.flatMap(([{ fields }, scope]) => fields.map((field) => filling(scope, field))),
    "await page.submit();",
    "assert.deepEqual(page.errors, {});",
    "return page;",
  );
  return lines(
    'import assert from "node:assert/strict";',
    `import { test } from ${project.dependencies.includes("vitest") ? '"vitest"' : '"node:test"'};`,
    'import express from "express";',
    'import { etaEngine, forms } from "knockform/express";',
    'import { visit } from "knockform/testing";',
    'import { Kysely, SqliteDialect } from "kysely";',
    'import Database from "libsql";',
    `import { up } from ${from("migration")};`,
    `import { ${routesName(model)} } from ${from("routes")};`,
    `
/** Opens a page of an app with an empty database. */
async function open(path${project.typescript ? ": string" : ""}) {
  const db = new Kysely${project.typescript ? "<unknown>" : ""}({ dialect: new SqliteDialect({ database: new Database(":memory:") }) });
  await up(db);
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
      `assert.deepEqual([page.status, page.path], [200, ${quote(`${path}/1`)}]);`,
      'await page.follow("Edit");',
      scopes.flatMap(([{ fields }, scope]) => fields.map((field) => checking(scope, field))),
      "await page.submit();",
      `assert.equal(page.path, ${quote(`${path}/1`)});`,
    ),
    testOf(
      `a saved ${one} is listed, and can be deleted`,
      "const page = await create();",
      `await page.visit(${quote(path)});`,
      `await page.follow(${quote(`${titleOf(model.name)} 1`)});`,
      'await page.press("Delete");',
      `assert.ok(page.text.includes(${quote(`There are no ${titleOf(model.plural).toLowerCase()} yet.`)}));`,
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
