import { execFile } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { visit } from "knockform/testing";
import supertest from "supertest";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { inChromium } from "../support/browser.js";
import { onEachDatabase, onSqlite } from "../support/databases.js";
import { startExample } from "../support/example-server.js";
import { checkOutRelease } from "../support/released.js";

const TODAY = fileURLToPath(new URL("../..", import.meta.url));
const SECTIONS = ["questionnaires", "users", "orders", "categories", "products", "notes"];
const JSON_HEADERS = { accept: "application/json", "content-type": "application/json" };
const SUBMISSION = { _submission: crypto.randomUUID(), note: { title: "Sent once" } };

/** Attaches a file to the sample order through the release's own model and store. */
const ATTACH = `
import { kyselyStore } from "knockform/kysely";
import { openDatabase } from "./app/database/open.js";
import { Order } from "./app/models/order.js";
import { uploads } from "./app/routes/uploads.js";

const { db } = await openDatabase(process.argv[2]);
const store = kyselyStore(db, Order, { files: uploads });
const attachment = new File(["The plan"], "plan.txt");
const form = await Order.parse({ order: { attachment } }, { record: await store.find(1) });
if (!form.ok || !(await store.save(form))) throw new Error(JSON.stringify(form.errors));
await db.destroy();`;

let release;
/** The released example's files around today's package. */
let upgraded;
beforeAll(() => {
  release = checkOutRelease();
  // The release reads multipart bodies with a package that is not installed here, so it is sent none.
  mkdirSync(join(release.folder, "helpers/node_modules/busboy"), { recursive: true });
  writeFileSync(join(release.folder, "helpers/node_modules/busboy/index.js"), "");
  writeFileSync(join(release.folder, "attach.ts"), ATTACH);
  upgraded = mkdtempSync(join(tmpdir(), "knockform-upgraded-"));
  for (const name of ["app", "views", "public"])
    cpSync(join(release.folder, name), join(upgraded, name), { recursive: true });
  for (const name of ["package.json", "tsconfig.json"]) cpSync(join(TODAY, name), join(upgraded, name));
  for (const name of ["helpers", "node_modules"]) symlinkSync(join(TODAY, name), join(upgraded, name));
});
afterAll(() => {
  release.remove();
  rmSync(upgraded, { recursive: true });
});

async function start(database, folder) {
  const example = await startExample(database.url, undefined, folder);
  onTestFinished(() => example.stop("SIGKILL"));
  const get = async (path) => (await fetch(example.url + path, { headers: JSON_HEADERS })).json();
  const post = (path, body) =>
    fetch(example.url + path, { method: "POST", headers: JSON_HEADERS, body: JSON.stringify(body) });
  const records = async () => {
    // The list of users is a page only.
    const listed = SECTIONS.filter((section) => section !== "users");
    const lists = await Promise.all(listed.map((section) => get(`/${section}?perPage=100`)));
    return Object.fromEntries(listed.map((section, at) => [section, lists[at].records]));
  };
  return { ...example, get, post, records, visit: (path) => visit(supertest.agent(example.url), path) };
}

/** A database that the release has made and used, with the rows of all its tables. */
async function releasedDatabase(engine) {
  const database = await engine.open();
  const example = await start(database, release.folder);
  await example.post("/users", { user: { name: "Front desk", registered: true, email: "Front@Example.com" } });
  await example.post("/users", { user: { name: "Former member", registered: false, email: "front@example.com" } });
  const note = await (await example.post("/notes", SUBMISSION)).json();
  await promisify(execFile)(process.execPath, ["--import", "tsx", "attach.ts", database.url], { cwd: release.folder });
  const records = await example.records();
  await example.stop();

  const names = (await database.db.introspection.getTables()).map(({ name }) => name);
  const rows = async () => {
    const tables = await Promise.all(names.map((name) => database.run(`select * from ${name} order by 1, 2`)));
    return Object.fromEntries(names.map((name, at) => [name, tables[at]]));
  };
  return { ...database, note, records, rows, releasedRows: await rows() };
}

onEachDatabase((engine) => {
  test.each([
    ["the released example on today's package", () => upgraded],
    ["today's example", () => TODAY],
  ])("%s opens the release's database whole", async (_, folder) => {
    const database = await releasedDatabase(engine);
    const example = await start(database, folder());
    const rows = await database.rows();
    expect(rows.knockform_submissions).not.toEqual([]);
    expect(rows).toEqual(database.releasedRows);
    expect(await example.records()).toMatchObject(database.records);

    const order = await example.visit("/orders/1");
    expect(order.text).toMatch(/Sales desk.*Furniture.*Exampleton.*plan\.txt.*€978\.00.*€1,535\.70/);
    const { url } = database.records.orders[0].attachment;
    expect(await (await fetch(example.url + url)).text()).toBe("The plan");
    expect((await (await example.post("/notes", SUBMISSION)).json()).record).toEqual(database.note.record);

    // A form that is saved untouched changes nothing, not even an address with capitals in it.
    for (const path of [...SECTIONS.map((section) => `/${section}/1`), "/users/4"]) {
      const page = await example.visit(`${path}/edit`);
      await page.submit();
      expect([page.status, page.path]).toEqual([200, path]);
    }
    expect(await example.records()).toMatchObject(database.records);
    expect(await database.run("select email from users where id = 4")).toEqual([{ email: "Front@Example.com" }]);

    const user = { name: "Second desk", registered: true, email: "FRONT@example.com" };
    expect((await (await example.post("/users", { user })).json()).errors).toEqual({
      email: ["has already been taken"],
    });
    expect((await fetch(`${example.url}/applications/1`)).status).toBe(folder() === TODAY ? 200 : 404);
  });
});

inChromium("the released example on today's package", (newPage) => {
  onSqlite((engine) => {
    test("runs its own scripts beside today's", async () => {
      const example = await start(await releasedDatabase(engine), upgraded);
      const page = await newPage({ baseURL: example.url });
      await page.goto("/orders/1/edit?remote=1");
      await page.getByLabel("Item").nth(3).fill("Rug");
      await page.getByLabel("Price").nth(3).fill("100.10");
      await page.getByLabel("Handled by").selectOption("Front desk");
      await expect.poll(() => page.locator("output").textContent()).toBe("€1,635.80");
      await page.getByRole("button", { name: "Update Order" }).click();
      await page.getByText("All changes saved").waitFor();
      const { record } = await example.get("/orders/1");
      expect([record.userId, record.lines[3].price, record.attachment.name]).toEqual([4, "100.10", "plan.txt"]);

      await page.goto("/questionnaires/1/edit");
      await page.getByLabel("Title").fill("Team dinner");
      await page.keyboard.press("Tab");
      await page.locator(".preview").getByText("Team dinner").waitFor();

      await page.goto("/products");
      await page.getByRole("textbox", { name: "Name" }).first().fill("Floor lamp");
      await page.getByRole("button", { name: "Save all" }).click();
      await expect.poll(async () => (await example.get("/products/1")).record.name).toBe("Floor lamp");

      await page.goto("/notes/1/edit");
      await page.getByLabel("Title").fill("Showroom closing");
      await expect.poll(async () => (await example.get("/notes/1")).record.title).toBe("Showroom closing");
    });
  });
});
