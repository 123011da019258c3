import { mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { build } from "esbuild";
import express from "express";
import { defineModel, field, formFor, hasMany } from "knockform";
import { visit } from "knockform/testing";
import { publint } from "publint";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { expectNestedForm, install, TYPED_USE } from "./consumer.js";
import { entries, extras, publicExports, serverEntries, withoutComments } from "./entries.js";
import { scaffoldTests } from "./scaffolded.js";
import { copyRepository, pack, pinned, ROOT, sh, writeFiles } from "./support.js";

vi.setConfig({ testTimeout: 300_000, hookTimeout: 600_000 });

// One file, because these tests share a tarball and its install. Other ways to install are in test/long.
const scratch = mkdtempSync(path.join(tmpdir(), "knockform-package-"));
const at = (...names) => path.join(scratch, ...names);
const installed = at("full/node_modules/knockform");
let tarball;

afterAll(() => rmSync(scratch, { recursive: true, force: true }));

describe("the packed package", () => {
  beforeAll(async () => {
    await copyRepository(at("clone"));
    symlinkSync(path.join(ROOT, "node_modules"), at("clone/node_modules"), "junction");
    writeFiles(at("clone/dist"), {
      "stale.js": "",
      "model/stale.d.ts": "",
      "stale/index.js": "",
      "browser/stale.js": "",
    });
    tarball = await pack(at("clone"), scratch);
    const others = "express eta knockout kysely libsql pg jsdom supertest tsx @types/node @types/express @types/pg";
    await install(at("full"), tarball, ...pinned(...others.split(" ")));
  });

  test.each([
    ["import", "poll.mjs"],
    ["require", "poll.cjs"],
  ])("serves a nested form by %s", (_by, file) => expectNestedForm(at("full"), file));

  test("holds the build, the manual and the licences, and nothing stale", () => {
    const files = readdirSync(installed, { recursive: true });
    expect(files.filter((file) => !/^(dist|docs|LICENSE|README.md|package.json)\b/.test(file))).toEqual([]);
    expect(files.filter((file) => file.includes("stale."))).toEqual([]);
    expect(files).not.toContain("dist/stale");
    const licences = readFileSync(path.join(installed, "dist/browser/LICENSES.txt"), "utf8");
    for (const name of ["knockout", "knockout-mapping"]) expect(licences).toMatch(RegExp(`^${name} \\d`, "m"));
  });

  test("passes publint", async () => {
    const packed = { tarball: new Uint8Array(readFileSync(tarball)).buffer };
    expect((await publint({ pack: packed, strict: true, level: "warning" })).messages).toEqual([]);
  });

  test("gives the listed values from each server entry, the same by import and by require", async () => {
    const script = `Promise.all(${JSON.stringify(serverEntries)}.map(async (name) => {
      const loaded = await import(name);
      return Object.keys(loaded).filter((key) => require(name)[key] === loaded[key]);
    })).then((names) => console.log(JSON.stringify(names)))`;
    const values = serverEntries.map((name) => publicExports()[name].filter((each) => !each.startsWith("type ")));
    expect(JSON.parse(await sh(at("full"), "node", "--eval", script))).toEqual(values);
  });

  test("lets only real extras be imported from the client", async () => {
    const resolve = (name) => sh(at("full"), "node", "--eval", `require.resolve("knockform/client/${name}")`);
    for (const name of extras) await resolve(name);
    for (const name of ["core", "state", "dom/bind", "records/remote"]) {
      await expect(resolve(name)).rejects.toThrow("MODULE_NOT_FOUND");
    }
  });

  test("exports every stylesheet", async () => {
    const sheets = readdirSync(path.join(installed, "dist/browser")).filter((name) => name.endsWith(".css"));
    expect(sheets).toContain("knockform.css");
    for (const name of sheets) await sh(at("full"), "node", "--eval", `require.resolve("knockform/${name}")`);
  });

  describe("types", () => {
    const importsOf = (names) =>
      names
        .map((name, n) => {
          const listed = publicExports()[name].map((each) => `${each} as ${each.split(" ").at(-1)}${n}`);
          return `export { ${listed} } from "${name}";`;
        })
        .join("\n");
    async function compile(name, files, options) {
      const compilerOptions = { strict: true, noEmit: true, module: "nodenext", target: "es2022", ...options };
      const folder = writeFiles(at("full", name), { ...files, "tsconfig.json": { compilerOptions } });
      return (await sh(folder, path.join(ROOT, "node_modules/.bin/tsc"), "--listFiles")).trim().split("\n");
    }

    test.each([true, false])("of the server need neither Knockout nor the DOM, with skipLibCheck %s", async (skip) => {
      const files = { "use.mts": TYPED_USE, "use.cts": TYPED_USE, "all.mts": importsOf(serverEntries) };
      const loaded = await compile(`server-${skip}`, files, { skipLibCheck: skip, lib: ["es2023"], types: ["node"] });
      expect(loaded.filter((file) => /knockout|lib\.dom|jsdom/.test(file))).toEqual([]);
    });

    test("of every entry compile for a bundler, and hold no any", async () => {
      const files = { "all.ts": importsOf(entries.map(([name]) => name)) };
      const options = { skipLibCheck: true, module: "preserve", moduleResolution: "bundler", types: ["node"] };
      const ours = (await compile("bundler", files, options)).filter((file) => file.includes("/knockform/dist/"));
      expect(ours.length).toBeGreaterThan(entries.length);
      expect(ours.filter((file) => /(?<![\w."'])any\b(?!\??:)/.test(withoutComments(file)))).toEqual([]);
    });
  });

  test("knockform/client and every extra work through a bundler, with the page's own Knockout", async () => {
    const contents = `import ko from "knockout"; import "knockform/client"; window.ko = ko;
      ${extras.map((name) => `import "knockform/client/${name}";`).join("")}`;
    const { outputFiles, warnings } = await build({
      stdin: { contents, resolveDir: at("full") },
      bundle: true,
      write: false,
    });
    expect(warnings).toEqual([]);
    const Line = defineModel("line", { name: field.string({ presence: true }) });
    const form = formFor(defineModel("order", { lines: hasMany(Line) }).form(), (f) => f.inputs());
    const app = express().get("/", (_req, res) => res.send(`<!doctype html>${form}<script src="/app.js"></script>`));
    app.get("/app.js", (_req, res) => res.type("js").send(outputFiles[0].text));
    const page = await visit(app, "/", { javascript: true });
    await (await page.addRow("lines")).fill("Name", " ");
    expect([page.viewmodel().lines()[0].name(), page.errors]).toEqual([" ", { "lines[0].name": "can't be blank" }]);
    expect(page.document.defaultView.ko.bindingHandlers).toHaveProperty("autosave");
  });

  describe("the scaffold", () => scaffoldTests(at));
});
