import { cpSync, mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { visit } from "knockform/testing";
import Database from "libsql";
import supertest from "supertest";
import { afterAll, beforeAll, beforeEach, describe, expect, test, vi } from "vitest";
import { follow, sections } from "../docs/follow.js";
import { BROWSER_RECIPES, RECIPES } from "../docs/recipes.js";
import { STEPS } from "../docs/tutorial-steps.js";
import { copyRepository, pack, ROOT } from "../package/support.js";
import { inChromium } from "../support/browser.js";

vi.setConfig({ testTimeout: 300_000, hookTimeout: 600_000 });

// One file, because each step builds on the one before, and the recipes on the last.
const scratch = mkdtempSync(path.join(tmpdir(), "knockform-tutorial-"));
const [folder, clone, finished] = ["expenses", "clone", "finished"].map((name) => path.join(scratch, name));
const [tutorial, recipes] = ["docs/tutorial.md", "docs/recipes.md"].map(sections);

beforeAll(async () => {
  await copyRepository(clone);
  symlinkSync(path.join(ROOT, "node_modules"), path.join(clone, "node_modules"), "junction");
  // The build keeps a minified script whose source has not changed, which saves most of its time.
  cpSync(path.join(ROOT, "dist/browser"), path.join(clone, "dist/browser"), { recursive: true });
  mkdirSync(folder);
  await pack(clone, folder);
});
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

function query(statement) {
  const database = new Database(path.join(folder, "expenses.db"));
  const rows = database.prepare(statement).raw().all();
  database.close();
  return rows;
}

/** Follows a section, tries what it says to try, and fails if the section quotes anything that was not seen. */
async function read(section, tryIt, page?) {
  const done = await follow(section, folder);
  let server;
  const open = async (address, options) => {
    server ??= await done.start();
    return visit(supertest.agent(server.url), address, { javascript: true, ...options });
  };
  await tryIt({ ...done, folder, open, query, page });
  expect(done.unseen).toEqual([]);
}

test("every step and every recipe is tried", () => {
  expect([...tutorial.keys()]).toEqual([...Object.keys(STEPS), "Where to go next"]);
  expect([...recipes.keys()].sort()).toEqual(Object.keys({ ...RECIPES, ...BROWSER_RECIPES }).sort());
});

describe("a reader of the tutorial sees what it says", () => {
  test.each(Object.entries(STEPS))("%s", (name, tryIt) => read(tutorial.get(name), tryIt));
});

describe("a reader of a recipe sees what it says", () => {
  const ownFiles = (from) => readdirSync(from).filter((name) => name !== "node_modules");
  const copy = (from, to) => {
    for (const name of ownFiles(from)) cpSync(path.join(from, name), path.join(to, name), { recursive: true });
  };
  beforeAll(() => copy(folder, finished));
  beforeEach(() => {
    for (const name of ownFiles(folder)) rmSync(path.join(folder, name), { recursive: true });
    copy(finished, folder);
  });

  test.each(Object.entries(RECIPES))("%s", (name, tryIt) => read(recipes.get(name), tryIt));

  inChromium("in Chromium", (newPage) => {
    test.each(Object.entries(BROWSER_RECIPES))("%s", async (name, tryIt) =>
      read(recipes.get(name), tryIt, await newPage()),
    );
  });
});
