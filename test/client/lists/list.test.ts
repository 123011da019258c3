import { list } from "knockform/client/lists";
import { describe, expect, onTestFinished, test } from "vitest";
import { holdReply, intercept, Post, postSite, titlesOf } from "../records/support.js";

async function opened(options = {}, resource = {}, titles = ["A", "B", "C", "D", "E"]) {
  const world = await postSite(titles, resource);
  const rows = list(world.url, { perPage: 2, ...options });
  onTestFinished(rows.dispose);
  await rows.load();
  const storedTitles = async () => (await world.posts.store.list({ sort: "id" })).records.map(({ title }) => title);
  return { ...world, rows, storedTitles };
}

describe("reading", () => {
  test("loads by itself, once", async () => {
    const { url, log } = await postSite(["A"]);
    const rows = list(Post, { url });
    expect([rows.loading(), await rows.loadIfNotCached(), await rows.loadIfNotCached()]).toEqual([true, true, true]);
    expect([titlesOf(rows), rows.loading(), rows.perPage(), log]).toEqual([["A"], false, 25, ["GET /posts?page=1"]]);
    expect(rows.get("1")).toBe(rows()[0]);
  });

  test("turns pages", async () => {
    const { rows } = await opened();
    expect([titlesOf(rows), rows.total(), rows.pages(), rows.hasPrevious()]).toEqual([["A", "B"], 5, 3, false]);
    await rows.next();
    await rows.next();
    expect([titlesOf(rows), rows.hasNext(), await rows.next()]).toEqual([["E"], false, false]);
    await rows.previous();
    expect(titlesOf(rows)).toEqual(["C", "D"]);
  });

  test("sorts both ways and filters, each from the first page and in one request", async () => {
    const { rows, log } = await opened({ page: 2 });
    await rows.sortBy("title");
    await rows.sortBy("title");
    expect([titlesOf(rows), rows.page(), rows.direction("title")]).toEqual([["E", "D"], 1, "descending"]);
    log.length = 0;
    rows.filterBy("title")("C");
    rows.filterBy("stars")("");
    rows.perPage(10);
    await expect.poll(() => titlesOf(rows)).toEqual(["C"]);
    expect(log).toEqual(["GET /posts?page=1&perPage=10&sort=-title&filter[title]=C"]);
  });

  test("keeps its records and says why when the server refuses", async () => {
    const { rows } = await opened();
    expect([await rows.sortBy("stars"), titlesOf(rows)]).toEqual([false, ["A", "B"]]);
    expect(rows.error()).toMatch(/cannot sort by "stars"/);
    expect([await rows.sortBy("title"), rows.error()]).toEqual([true, null]);
  });

  test("recovers when its first request fails", async () => {
    const { site, url } = await postSite(["A"]);
    intercept(site, "get", "/posts/new", (req) => req.socket.destroy());
    const rows = list(url);
    expect([await rows.load(), rows.ready()]).toEqual([false, false]);
    expect(rows.error()).toMatch(/could not be reached/);
    expect(() => rows.add()).toThrow(/Await its load/);
    expect([await rows.load(), titlesOf(rows)]).toEqual([true, ["A"]]);
  });

  test("serves a visitor who may only read", async () => {
    const { rows } = await opened({}, { authorize: (_req, action) => action === "index" });
    expect(titlesOf(rows)).toEqual(["A", "B"]);
  });

  test("shows the page that was asked for last", async () => {
    const { site, rows } = await opened();
    const held = holdReply(site, "get", "/posts");
    const slow = rows.next();
    const release = await held;
    await rows.next();
    release();
    await slow;
    expect([titlesOf(rows), rows.page()]).toEqual([["E"], 3]);
  });

  test("goes to the last page when its own has become empty", async () => {
    const { rows } = await opened({ page: 3 });
    rows.pop();
    await rows.saveAll();
    await expect.poll(() => [titlesOf(rows), rows.page(), rows.total()]).toEqual([["C", "D"], 2, 4]);
  });

  test("takes records that the page has, and forgets them without deleting", async () => {
    const { url, log } = await postSite();
    const rows = list(Post, { url, load: false });
    rows.put({ records: [{ id: 1, title: "A" }], versions: { 1: "4" }, total: 1 });
    await rows.loadIfNotCached();
    expect([titlesOf(rows), rows()[0].$form.version(), rows.dirty()]).toEqual([["A"], "4", false]);
    rows.clear();
    expect([rows(), await rows.saveAll(), log]).toEqual([[], true, []]);
  });
});

describe("picking", () => {
  test("ticks all, and drops a pick that leaves the list", async () => {
    const { rows } = await opened({ perPage: 3 });
    rows.allTicked(true);
    rows.select(rows()[0]);
    rows.ticked.remove(rows()[1]);
    expect(rows.allTicked()).toBe(false);
    rows.removeTicked();
    expect([titlesOf(rows), rows.ticked(), rows.selected(), rows.changes().length]).toEqual([["B"], [], null, 2]);
  });
});

describe("editing", () => {
  test("sends nothing until saveAll, and then only what changed", async () => {
    const { rows, writes, storedTitles } = await opened({ perPage: 3 });
    rows()[1].title("B2");
    rows.remove(rows()[0]);
    rows.push({ title: "A" });
    rows.remove(rows.add({ title: "Never" }));
    expect([rows.dirty(), writes()]).toEqual([true, []]);
    const saved = rows.saveAll();
    expect([rows.saving(), await saved, rows.saving(), rows.dirty()]).toEqual([true, true, false, false]);
    expect(writes()).toEqual(["DELETE /posts/1", "PATCH /posts/2", "POST /posts"]);
    expect(await storedTitles()).toEqual(["B2", "C", "D", "E", "A"]);
    await expect.poll(() => titlesOf(rows).sort()).toEqual(["A", "B2", "C", "D"]);
  });

  test("after a partial failure each error is on its record, and the saved ones are not sent again", async () => {
    const { rows, writes } = await opened();
    const [first, second] = rows();
    first.title("E");
    second.title("B2");
    const [blank, good] = [rows.add(), rows.add({ title: "F" })];
    expect(await rows.saveAll()).toBe(false);
    const errors = [first, second, blank, good].map((each) => each.title.error());
    expect(errors).toEqual(["has already been taken", null, "can't be blank", null]);
    first.title("A2");
    blank.title("G");
    expect(await Promise.all([rows.saveAll(), rows.saveAll()])).toEqual([true, true]);
    expect(writes()).toEqual(["PATCH /posts/1", "PATCH /posts/2", "POST /posts", "PATCH /posts/1", "POST /posts"]);
  });

  test("brings back a record whose deletion is refused, in its place and with the reason", async () => {
    const { rows } = await opened({}, { authorize: (_req, action) => action !== "destroy" });
    rows.shift();
    expect([await rows.saveAll(), titlesOf(rows), rows.dirty()]).toEqual([false, ["A", "B"], false]);
    expect(rows()[0].errors.base()).toBe("You are not allowed to do this.");
  });

  test("keeps changes across pages, and shows a record of another page that fails", async () => {
    const { rows, storedTitles } = await opened();
    rows()[0].title("E");
    rows.pop();
    rows.add({ title: "F" });
    await rows.next();
    expect(titlesOf(rows)).toEqual(["C", "D", "F"]);
    await rows.previous();
    expect(titlesOf(rows)).toEqual(["E", "F"]);
    await rows.next();
    expect(await rows.saveAll()).toBe(false);
    expect(rows().map((each) => each.title.error())).toContain("has already been taken");
    expect(await storedTitles()).toEqual(["A", "C", "D", "E", "F"]);
  });

  test("reverts additions, edits and removals", async () => {
    const { rows, writes } = await opened({ perPage: 3 });
    rows()[1].title("B2");
    rows.remove(rows()[1]);
    rows()[0].comments.push({ text: "x" });
    rows.add({ title: "F" });
    rows.revert();
    await rows.saveAll();
    expect([titlesOf(rows), rows()[0].comments(), rows.dirty(), writes()]).toEqual([["A", "B", "C"], [], false, []]);
  });

  test("moving a record is no change", async () => {
    const { rows } = await opened();
    rows.push(rows.shift());
    rows.reverse();
    expect(rows.changes()).toEqual([]);
  });

  test("drops a record that deletes itself", async () => {
    const { rows } = await opened();
    await rows()[0].$form.destroy();
    expect([titlesOf(rows), rows.dirty()]).toEqual([["B"], false]);
    await expect.poll(() => rows.total()).toBe(4);
  });

  test("shows a record once when a load crosses its creation", async () => {
    const { site, rows } = await opened({ perPage: 10 }, {}, ["A"]);
    const held = holdReply(site, "post", "/posts");
    const added = rows.add({ title: "B" });
    added.save();
    const release = await held;
    const index = holdReply(site, "get", "/posts");
    const loaded = rows.load();
    (await index)();
    release();
    await loaded;
    expect([titlesOf(rows), rows()[1] === added]).toEqual([["A", "B"], true]);
  });

  test("autosave saves additions, edits and removals, and leaves what is invalid unmarked", async () => {
    const { rows, storedTitles } = await opened({ autosave: 1 }, {}, ["A", "B"]);
    rows()[0].title("A2");
    rows.pop();
    const blank = rows.add();
    rows.add({ title: "C" });
    await expect.poll(storedTitles).toEqual(["A2", "C"]);
    expect(blank.title.error()).toBeNull();
  });

  test("autoAdd keeps one blank record at the end, which is never saved", async () => {
    const { rows, storedTitles } = await opened({ autoAdd: true }, {}, ["A"]);
    await expect.poll(() => [titlesOf(rows), rows.dirty()]).toEqual([["A", null], false]);
    rows()[1].title("B");
    await expect.poll(() => titlesOf(rows)).toEqual(["A", "B", null]);
    rows()[2].title("C");
    await expect.poll(() => titlesOf(rows)).toEqual(["A", "B", "C", null]);
    expect([await rows.saveAll(), await storedTitles()]).toEqual([true, ["A", "B", "C"]]);
  });
});
