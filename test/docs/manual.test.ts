import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import path from "node:path";
import { transformSync } from "esbuild";
import { etaEngine } from "knockform/express";
import { visit } from "knockform/testing";
import supertest from "supertest";
import { afterAll, expect, test } from "vitest";
import { ROOT, serve, sh, writeFiles } from "../package/support.js";
import { pages, samples } from "./pages.js";

// Inside the project, so that the samples find its packages.
mkdirSync(path.join(ROOT, "data"), { recursive: true });
const scratch = mkdtempSync(path.join(ROOT, "data/samples-"));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

test("the README's application saves a nested form", async () => {
  const [[app], [view]] = ["js", "eta"].map((language) => samples(language, ["README.md"]));
  const folder = writeFiles(path.join(scratch, "readme"), { "app.mjs": app.code, "views/form.eta": view.code });
  const env = { TSX_TSCONFIG_PATH: path.join(scratch, "readme/tsconfig.json") };
  writeFiles(folder, {
    "tsconfig.json": { extends: path.join(ROOT, "tsconfig.json"), compilerOptions: { allowJs: true }, include: ["."] },
  });
  const { url } = await serve(folder, [process.execPath, "--import", "tsx", "app.mjs"], env);
  const page = await visit(supertest.agent(url), "/");
  await page.fill("Title", "Lunch");
  const question = await page.addRow("questions");
  await page.submit();
  expect(page.errors).toEqual({ "questions[0].text": "can't be blank" });
  await question.fill("Text", "Where?");
  await page.submit();
  expect(await (await fetch(`${url}/surveys`)).json()).toEqual([
    { id: 1, title: "Lunch", questions: [{ text: "Where?" }] },
  ]);
});

test("every TypeScript sample compiles", async () => {
  const files = Object.fromEntries(samples("ts").map(({ name, code }) => [`${name}.ts`, `${code}\nexport {};`]));
  const tsconfig = {
    extends: path.join(ROOT, "tsconfig.json"),
    include: [".", path.join(ROOT, "helpers/client/*.d.ts"), path.join(ROOT, "test/docs/sample-names.d.ts")],
  };
  const folder = writeFiles(path.join(scratch, "typescript"), { ...files, "tsconfig.json": tsconfig });
  expect(Object.keys(files).length).toBeGreaterThan(30);
  expect(await sh(folder, process.execPath, path.join(ROOT, "node_modules/typescript/bin/tsc"))).toBe("");
});

test.each(samples("js"))("the JavaScript sample $name parses", ({ code }) => {
  expect(transformSync(code).warnings).toEqual([]);
});

test.each(samples("eta"))("the template $name compiles", async ({ name, code }) => {
  // The branch is never taken, so that the sample needs no locals.
  const folder = writeFiles(path.join(scratch, "views"), { [`${name}.eta`]: `<% if (it.run) { %>${code}<% } %>ok` });
  const result = await new Promise((resolve) =>
    etaEngine()(path.join(folder, `${name}.eta`), {}, (error, html) => resolve(error ?? html)),
  );
  expect(result).toBe("ok");
});

test("every link leads to a file and a heading that exist", () => {
  const slug = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-");
  const broken = [...pages].flatMap(([file, text]) =>
    [...text.replace(/```[\s\S]*?```|`[^`\n]*`/g, "").matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].flatMap(
      ([link, to, anchor]) => {
        const target = to ? path.join(path.dirname(file), to) : file;
        const headings = [...(pages.get(target) ?? "").matchAll(/^#+ (.*)/gm)].map(([, heading]) => slug(heading));
        return existsSync(path.join(ROOT, target)) && (!anchor || headings.includes(anchor)) ? [] : `${file} ${link}`;
      },
    ),
  );
  expect(broken).toEqual([]);
});

test("the README lists every page, and the manual names every export", () => {
  expect(
    [...pages.keys()].filter((file) => file !== "README.md" && !pages.get("README.md").includes(`(${file})`)),
  ).toEqual([]);
  const words = new Set([...pages.values()].join("\n").match(/\w+/g));
  const exported = readFileSync(path.join(ROOT, "test/package/exports.txt"), "utf8").match(/(?<=^ .*?)\w+$/gm);
  expect(exported.filter((name) => !words.has(name))).toEqual([]);
});
