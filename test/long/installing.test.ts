import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { visit } from "knockform/testing";
import supertest from "supertest";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { expectNestedForm, install } from "../package/consumer.js";
import { expectOwnTestsPass, obey, POST, savePost, step } from "../package/scaffolded.js";
import { copyRepository, pack, serve, sh, writeFiles } from "../package/support.js";

vi.setConfig({ testTimeout: 300_000, hookTimeout: 600_000 });

// Each of these needs an install of its own. The tests that can share one are in test/package.
const scratch = mkdtempSync(path.join(tmpdir(), "knockform-installing-"));
const at = (...names) => path.join(scratch, ...names);

afterAll(() => rmSync(scratch, { recursive: true, force: true }));
beforeAll(() => copyRepository(at("clone")));

test("in a fresh clone npm start alone serves the example, in production too, until it is told to stop", async () => {
  const env = { NODE_ENV: "production", DATABASE_URL: at("clone.db") };
  const { url, stop } = await serve(at("clone"), ["npm", "start"], env);
  const page = await visit(supertest.agent(url), "/questionnaires/new", { javascript: true });
  expect([page.status, page.viewmodel().title()]).toEqual([200, expect.toBeOneOf(["", null])]);
  expect(readdirSync(scratch)).toContain("clone.db");
  await stop();
  await expect(fetch(url)).rejects.toThrow("fetch failed");
});

describe("from a git URL", () => {
  beforeAll(() => install(at("git"), `git+${pathToFileURL(at("clone"))}`));

  test.each([
    ["import", "poll.mjs"],
    ["require", "poll.cjs"],
  ])("the package serves a nested form by %s", (_by, file) => expectNestedForm(at("git"), file));
});

describe("from a tarball, the package", () => {
  let tarball;
  beforeAll(async () => {
    await sh(at("clone"), "node", ".ci/install.mjs");
    tarball = await pack(at("clone"), scratch);
    await install(at("bare"), tarball, "express@4");
  });

  test("serves a nested form with only Express 4", () => expectNestedForm(at("bare"), "poll.cjs"));

  test("says what to install when a test helper's peers are missing", async () => {
    const open = (app) => sh(at("bare"), "node", "--eval", `require("knockform/testing").visit(${app}, "/")`);
    await expect(open("() => {}")).rejects.toThrow("needs supertest. Run: npm install --save-dev");
    await expect(open("{ get() {}, post() {} }")).rejects.toThrow("needs jsdom. Run: npm install --save-dev");
  });

  test.each([
    ["a project that has it", true],
    ["an empty folder", false],
  ])("takes %s to a saved record by the steps that its scaffold prints", async (_where, isInstalled) => {
    const folder = mkdtempSync(at("scaffolded-"));
    if (isInstalled) await sh(writeFiles(folder, { "package.json": {} }), "npm", "install", tarball);
    const source = isInstalled ? ["--no"] : ["--yes", "--package", tarball];
    const said = await sh(folder, "npx", ...source, "knockform", "scaffold", ...POST);
    for (const line of step(said, "Install").split("\n")) await obey(folder, line);
    await expectOwnTestsPass(folder, said, 2);
    const first = await serve(folder, step(said, "Start it").split(" "));
    await savePost(first.url);
    await first.stop();
    const second = await serve(folder, step(said, "Start it").split(" "));
    expect((await visit(supertest.agent(second.url), "/")).text).toContain("<b>Hello</b> Yes");
  });
});
