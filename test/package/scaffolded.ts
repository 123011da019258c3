import { readFileSync } from "node:fs";
import path from "node:path";
import { build } from "esbuild";
import { visit } from "knockform/testing";
import supertest from "supertest";
import { expect, onTestFinished, test } from "vitest";
import { hasPostgres } from "../support/postgres.js";
import { sharedPostgres } from "../support/shared.js";
import { ROOT, serve, sh, writeFiles } from "./support.js";

const TYPES = "string text email url integer float decimal boolean date time datetime file".split(" ");
const EVERYTHING = [
  "LineItem",
  ...TYPES.flatMap((type) => [`${type}Needed:${type}:required`, `spare_${type}:${type}`]),
  ...TYPES.filter((type) => type !== "boolean").map((type) => `many_${type}:${type}:list`),
  ..."secret:password:required order größe first-name tag_ids:integer:list:required".split(" "),
  ..."parts.name:required parts.photo:file parts.subParts.name parts.maker.name address.city".split(" "),
];

/** Runs a command as it was printed. */
export const obey = (folder, line) => sh(folder, ...line.split(" "));
export const step = (said, title) =>
  RegExp(`${title}.*:\\n((?: {2}.*\\n|\\n(?= ))+)`).exec(said)[1].replace(/^ {2}/gm, "").trim();

export async function expectOwnTestsPass(folder, said, count) {
  expect(await obey(folder, step(said, "Test it"))).toMatch(RegExp(`pass ${count}\\b[\\s\\S]*fail 0`));
}

export async function savePost(url) {
  const page = await visit(supertest.agent(url), "/posts", { javascript: true });
  await page.follow("New post");
  await page.fill({ Title: "<b>Hello</b>", Body: "World", Published: true });
  await page.press("Create Post");
  expect(page.path).toBe("/posts/1");
  expect(page.text).toContain("Title <b>Hello</b> Body World Published Yes");
}

export const POST = ["post", "title:string", "body:text", "published:boolean"];

/** The scaffold as a user has it. The project "full" has every package, and the folders inside it share them. */
export function scaffoldTests(at) {
  const scaffold = (folder, ...words) => sh(folder, at("full/node_modules/.bin/knockform"), "scaffold", ...words);

  test("is mounted in a CommonJS app with another view engine by the lines that it prints", async () => {
    const start = 'const express = require("express");\nconst app = express().set("view engine", "ejs");\n';
    const folder = writeFiles(at("full/existing"), { "package.json": { dependencies: { ejs: "*" } }, "app.js": start });
    const mount = step(await scaffold(folder, ...POST), "Mount");
    const listen = 'const s = app.listen(0, "127.0.0.1", () => console.log("http://127.0.0.1:" + s.address().port));';
    writeFiles(folder, { "app.js": `${start}${mount}\n${listen}` });
    await savePost((await serve(folder, ["node", "app.js"])).url);
  });

  test.each([
    ["module", { verbatimModuleSyntax: true }],
    ["commonjs", {}],
  ])("writes strict TypeScript for every type of field in a %s project, and its tests pass", async (type, more) => {
    const strict = { strict: true, noUncheckedIndexedAccess: true, noUnusedLocals: true, skipLibCheck: true, ...more };
    const compilerOptions = { ...strict, module: "nodenext", lib: ["es2023"], types: ["node"], noEmit: true };
    const files = { "package.json": { type }, "tsconfig.json": { compilerOptions }, "src/.keep": "" };
    const folder = writeFiles(at("full", type), files);
    const said = await scaffold(folder, ...EVERYTHING);
    await sh(folder, path.join(ROOT, "node_modules/.bin/tsc"));
    await expectOwnTestsPass(folder, said, 3);
    const { url } = await serve(folder, ["node", "--import", "tsx", "src/server.ts"]);
    expect((await visit(supertest.agent(url), "/")).text).toContain("There are no line items yet.");
  });

  test.each(["größe", "class", "file", "sheep", "blog-post"])("a model named %s passes its tests", async (name) => {
    const folder = writeFiles(at("full", `named-${name}`), { "package.json": { type: "module" } });
    await expectOwnTestsPass(folder, await scaffold(folder, name, "name:required", "select", "scan:file"), 3);
  });

  test.skipIf(!hasPostgres())("saves every type on PostgreSQL, hashes the password and serves the upload", async () => {
    const cluster = await sharedPostgres();
    onTestFinished(() => cluster.dispose());
    const url = await cluster.createDatabase();
    const folder = writeFiles(at("full/postgres"), { "package.json": { type: "module" } });
    const said = await scaffold(folder, ...EVERYTHING);
    const file = "test/line_items.test.js";
    const opening = `const db = openDatabase("${url}");
      await sql.raw("drop schema public cascade; create schema public").execute(db);
      after(() => db.destroy());`;
    const own = readFileSync(path.join(folder, file), "utf8").replace(/const db = .*/, opening);
    const extra = `import { after } from "node:test"; import { sql } from "kysely";
      import { openDatabase } from "../db/database.js"; import { passwordMatches } from "../lib/passwords.js";
      test("what is stored", async () => {
        const page = await create();
        await page.within("dt:nth-of-type(23) + dd").follow("notes.txt");
        assert.deepEqual([page.text, page.headers["content-disposition"].split(";")[0]], ["Hello", "attachment"]);
        const db = openDatabase("${url}");
        const [{ secret_digest }] = await db.selectFrom("line_items").selectAll().execute();
        await db.destroy();
        assert.ok(await passwordMatches("correct horse battery staple", secret_digest));
        assert.ok(!(await passwordMatches("wrong", secret_digest)));
      });`;
    writeFiles(folder, { [file]: own + extra });
    await expectOwnTestsPass(folder, said, 4);
  });

  test("references and choices are saved and shown by their labels, in TypeScript", async () => {
    const compilerOptions = { strict: true, skipLibCheck: true, module: "nodenext", types: ["node"], noEmit: true };
    const folder = writeFiles(at("full/library"), {
      "package.json": { type: "module" },
      "tsconfig.json": { compilerOptions },
    });
    await scaffold(folder, "author", "born:date:required", "name:required");
    const fields = "title status=draft,published stars:integer=1,2 tags:list=a,b author:references:required";
    const more = "sequel:references=book notes.writer:references=author";
    const said = await scaffold(folder, "book", ...`${fields} ${more}`.split(" "));
    await sh(folder, path.join(ROOT, "node_modules/.bin/tsc"));
    await expectOwnTestsPass(folder, said, 3);
  });

  test.each([
    ["its", {}],
    ["another", { "db.js": "" }],
  ])("a second migration is run by the tests, with %s database module", async (name, files) => {
    const folder = writeFiles(at("full", `second-${name}`), { "package.json": { type: "module" }, ...files });
    const said = await scaffold(folder, ...POST);
    const model = readFileSync(path.join(folder, "models/post.js"), "utf8");
    writeFiles(folder, {
      "models/post.js": model.replace("title:", "stars: field.integer(),\n  title:"),
      "db/migrations/30000101000000_add_stars.js": `export const up = (db) => db.schema.alterTable("posts").addColumn("stars", "integer").execute();`,
    });
    await expectOwnTestsPass(folder, said, 2);
  });

  test.each(["esm", "cjs"] as const)("a server that esbuild bundles as %s runs its migrations", async (format) => {
    const folder = writeFiles(at("full", `bundled-${format}`), { "package.json": { type: "module" } });
    await scaffold(folder, ...POST);
    const outfile = path.join(folder, `out/server.${format === "esm" ? "mjs" : "cjs"}`);
    const entryPoints = [path.join(folder, "server.js")];
    await build({
      entryPoints,
      outfile,
      format,
      bundle: true,
      platform: "node",
      packages: "external",
      logLevel: "error",
    });
    await savePost((await serve(folder, ["node", outfile])).url);
  });

  test("a refusal is one line and a failing exit status", async () => {
    const refusal = await scaffold(at("full"), "post", "id").catch((error) => error);
    expect([refusal.code, refusal.stderr]).toEqual([1, expect.stringMatching(/^knockform: post cannot have .*\n$/)]);
  });
}
