import { list } from "knockform/client/lists";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { intercept, loseReply, postSite, titlesOf } from "../records/support.js";

afterEach(() => vi.restoreAllMocks());

async function opened() {
  const world = await postSite(["A", "B"]);
  const rows = list(world.url, { autosave: 1 });
  onTestFinished(rows.dispose);
  await rows.load();
  const stored = async () => (await world.posts.store.list({ sort: "id" })).records.map(({ title }) => title);
  return { ...world, rows, stored };
}

const next = (record, name) => new Promise((resolve) => record.$form.on(name, () => resolve(name)));

test("saves again after another person's change to another field is merged in", async () => {
  const { rows, other, posts } = await opened();
  await other("PATCH", "/1", { stars: 5 });
  rows.get(1).title("mine");
  await expect.poll(() => posts.find(1)).toMatchObject({ title: "mine", stars: 5 });
});

test("waits for the answer to a clash, and then saves", async () => {
  const { rows, other, stored } = await opened();
  await other("PATCH", "/1", { title: "theirs" });
  rows.get(1).title("mine");
  await next(rows.get(1), "failed");
  rows.get(2).title("B2");
  await expect.poll(stored).toEqual(["theirs", "B2"]);
  await expect.poll(rows.saving).toBe(false);
  rows.get(1).$form.clashes()[0].keepYours();
  await expect.poll(stored).toEqual(["mine", "B2"]);
});

test("waits longer after each round that fails, however many records it has", async () => {
  const { rows, site, stored } = await opened();
  let refusals = 6;
  site.before.patch("/posts/:id", (_req, res, pass) => (refusals-- > 0 ? res.sendStatus(503) : pass()));
  const waits = [];
  const { setTimeout } = globalThis;
  vi.spyOn(globalThis, "setTimeout").mockImplementation((run, wait, ...rest) =>
    run.name === "flush" && wait > 1 ? waits.push(wait) && setTimeout(run, 0) : setTimeout(run, wait, ...rest),
  );
  for (const row of rows()) row.title(`${row.title()}2`);
  await expect.poll(stored).toEqual(["A2", "B2"]);
  expect(waits).toEqual([1000, 2000, 4000]);
});

test("a removal that meets a passing fault stays removed, and is sent again", async () => {
  const { rows, site, stored } = await opened();
  intercept(site, "delete", "/posts/2", (_req, res) => res.sendStatus(503));
  rows.pop();
  await expect.poll(stored).toEqual(["A"]);
  expect(titlesOf(rows)).toEqual(["A"]);
});

test("a record whose create lost its reply is stored once", async () => {
  const { rows, site, stored } = await opened();
  loseReply(site, "post", "/posts");
  await next(rows.add({ title: "C" }), "saved");
  expect(await stored()).toEqual(["A", "B", "C"]);
});

test("a value that is changed back after a lost reply is stored as it is shown", async () => {
  const { rows, site, stored } = await opened();
  loseReply(site, "patch", "/posts/1");
  rows.get(1).title("A2");
  await next(rows.get(1), "failed");
  rows.get(1).title("A");
  await next(rows.get(1), "saved");
  expect(await stored()).toEqual(["A", "B"]);
});
