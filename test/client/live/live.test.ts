import { list } from "knockform/client/lists";
import { live } from "knockform/client/live";
import { record } from "knockform/client/records";
import ko from "knockout";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { holdReply, intercept, Post, postSite, titlesOf } from "../records/support.js";

async function liveSite(titles = ["A", "B"], options = {}) {
  const world = await postSite(titles, options);
  const streams = new Set();
  const gate = { open: true };
  world.site.before.get("/posts/events", (_req, res, next) => {
    if (!gate.open) return res.status(503).end();
    streams.add(res.on("close", () => streams.delete(res)));
    next();
  });
  /** Runs `change` while no page is connected. */
  const whileCut = async (change) => {
    gate.open = false;
    for (const stream of streams) stream.destroy();
    await change();
    gate.open = true;
  };
  const open = async (id) => record(Post, await world.posts.find(id), { url: world.url });
  return { ...world, streams, whileCut, open };
}

function start(target, options?) {
  const handle = live(target, options);
  onTestFinished(handle.dispose);
  return handle;
}

async function follow(target, options?) {
  const handle = start(target, options);
  await expect.poll(handle.connected).toBe(true);
  return handle;
}

describe("a record", () => {
  test("takes what others save, rows included, and keeps what was typed", async () => {
    const { open, other } = await liveSite();
    const post = await open(1);
    await follow(post);
    post.title("Typed");
    await other("PATCH", "/1", { stars: 5, comments: [{ text: "x", notes: [{ text: "n" }] }] });
    await expect
      .poll(() => post.$form.toJSON())
      .toMatchObject({ title: "Typed", stars: 5, comments: [{ notes: [{ text: "n" }] }] });
    expect(await post.save()).toBe(true);
    post.title("Mine");
    await other("PATCH", "/1", { title: "Theirs" });
    await expect.poll(() => post.$form.clashes()).toMatchObject([{ yours: "Mine", theirs: "Theirs" }]);
  });

  test("does not take news of its own save for someone else's", async () => {
    const { site, open } = await liveSite();
    const [post, witness] = [await open(1), await open(1)];
    await Promise.all([follow(post), follow(witness)]);
    const held = holdReply(site, "patch", "/posts/1");
    post.comments.push({ text: "x" });
    const saved = post.save();
    const release = await held;
    post.comments()[0].text("xy");
    await expect.poll(() => witness.comments().length).toBe(1);
    release();
    await saved;
    expect([post.comments().map((each) => each.text()), post.$form.clashes()]).toEqual([["xy"], []]);
  });

  test("with no version, is not taken back by late news of its earlier save", async () => {
    const { site, url, log } = await liveSite();
    let stream;
    intercept(site, "get", "/feed", (_req, res) => {
      stream = res.type("text/event-stream");
      res.write('event: record\ndata: {"id":1,"record":{"title":"A"}}\n\nevent: ready\ndata: {}\n\n');
    });
    const urlFor = ({ action }) => (action === "events" ? site.url("/feed") : undefined);
    const post = record(Post, { id: 1, title: "A" }, { url, urlFor, reply: ({ version: _, ...body }) => body });
    await follow(post);
    post.title("New");
    await post.save();
    const seen = [];
    post.title.subscribe((title) => seen.push(title));
    stream.write('event: record\ndata: {"id":1,"record":{"title":"Old"}}\n\n');
    await expect.poll(() => log).toContain("GET /posts/1");
    expect(seen).toEqual([]);
  });

  test("begins to follow once it is created", async () => {
    const { url, other, log } = await liveSite([]);
    const post = record(Post, { title: "A" }, { url });
    const { connected } = start(post);
    await post.save();
    await expect.poll(connected).toBe(true);
    await other("PATCH", "/1", { title: "B" });
    await expect.poll(post.title).toBe("B");
    expect(log.filter((line) => line.includes("events"))).toEqual(["GET /posts/events?ids=1"]);
  });

  test("catches up after a reconnect", async () => {
    const { open, other, whileCut } = await liveSite();
    const [changed, deleted] = [await open(1), await open(2)];
    const [{ connected }] = await Promise.all([follow(changed), follow(deleted)]);
    await whileCut(async () => {
      await expect.poll(connected).toBe(false);
      await other("PATCH", "/1", { title: "Missed" });
      await other("DELETE", "/2");
    });
    await expect.poll(() => [changed.title(), deleted.$form.destroyed(), connected()]).toEqual(["Missed", true, true]);
  });

  test("is told that it was deleted, and keeps what was typed", async () => {
    const { open, other } = await liveSite();
    const post = await open(1);
    const gone = vi.fn();
    post.$form.on("gone", gone);
    await follow(post);
    post.title("Typed");
    await other("DELETE", "/1");
    await expect.poll(post.errors.base).toMatch(/Someone else deleted this/);
    expect([post.title(), post.$form.destroyed(), gone.mock.calls.length]).toEqual(["Typed", true, 1]);
  });

  test("is told that it was deleted before it began to follow", async () => {
    const { open, other } = await liveSite();
    const post = await open(1);
    await other("DELETE", "/1");
    start(post);
    await expect.poll(post.$form.destroyed).toBe(true);
  });

  test("that is read-only takes changes and sends none", async () => {
    const { open, other, writes } = await liveSite();
    const post = await open(1);
    const handle = await follow(post, { readOnly: true });
    post.title("Typed");
    expect([await post.save(), await post.$form.destroy(), writes()]).toEqual([false, false, []]);
    await other("PATCH", "/1", { stars: 5 });
    await expect.poll(post.stars).toBe(5);
    handle.dispose();
    expect(await post.save()).toBe(true);
  });

  test("that is read once opens no connection", async () => {
    const { url, log } = await liveSite();
    const post = record(Post, {}, { url });
    start(post, { once: true, id: 2 });
    await expect.poll(post.title).toBe("B");
    expect(log).toEqual(["GET /posts/2"]);
  });

  test("switches with an observable id, and hears no more of the one before", async () => {
    const { url, other, log } = await liveSite();
    const [post, id] = [record(Post, {}, { url }), ko.observable(1)];
    const { connected } = await follow(post, { id });
    id(2);
    await expect.poll(() => [post.title(), connected(), log.at(-1)]).toEqual(["B", true, "GET /posts/events?ids=2"]);
    await other("PATCH", "/1", { title: "A2" });
    await other("PATCH", "/2", { stars: 5 });
    await expect.poll(() => [post.title(), post.stars()]).toEqual(["B", 5]);
  });

  test("warns when the resource is not live, and names the fix for a wrong target", async () => {
    const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
    onTestFinished(() => warn.mockRestore());
    const { open } = await liveSite(["A"], { live: false });
    start(await open(1));
    await expect.poll(() => warn.mock.calls.join()).toMatch(/live: true/);
    expect(() => live({})).toThrow(/needs a viewmodel or a list/);
  });
});

describe("a list", () => {
  async function liveList(options = {}, titles = ["B", "C", "D"]) {
    const world = await liveSite(titles);
    const rows = list(world.url, { sort: "title", perPage: 2 });
    await rows.load();
    return { ...world, rows, handle: await follow(rows, options) };
  }

  test("follows additions, changes and deletions in the server's order", async () => {
    const { rows, other } = await liveList();
    const [kept] = rows();
    await other("POST", "", { title: "A" });
    await expect.poll(() => [titlesOf(rows), rows.total()]).toEqual([["A", "B"], 4]);
    await other("PATCH", "/1", { title: "B2" });
    await other("DELETE", "/4");
    await expect.poll(() => titlesOf(rows)).toEqual(["B2", "C"]);
    expect([rows()[0] === kept, rows.dirty()]).toEqual([true, false]);
  });

  test("keeps a record that is being edited in view, even if it moves to another page or is deleted", async () => {
    const { rows, other } = await liveList();
    rows()[1].stars(9);
    await other("POST", "", { title: "A" });
    await expect.poll(() => titlesOf(rows)).toEqual(["A", "B", "C"]);
    await other("DELETE", "/2");
    await expect.poll(() => rows.get(2).errors.base()).toMatch(/Someone else deleted this/);
    expect(rows()[2].stars()).toBe(9);
    rows.revert();
    expect(titlesOf(rows)).toEqual(["A", "B"]);
  });

  test("catches up after a reconnect", async () => {
    const { rows, other, whileCut } = await liveList();
    await whileCut(() => other("DELETE", "/1"));
    await expect.poll(() => titlesOf(rows)).toEqual(["C", "D"]);
  });

  test("that is read-only sends nothing", async () => {
    const { rows, writes } = await liveList({ readOnly: true });
    rows.pop();
    rows.add({ title: "X" });
    expect([await rows.saveAll(), writes()]).toEqual([false, []]);
  });
});

test("records and lists share one connection, which closes with the last of them", async () => {
  const { url, open, other, streams, log } = await liveSite();
  const targets = [await open(1), await open(2), list(Post, { url })];
  const handles = await Promise.all(targets.map((each) => follow(each)));
  expect(log.filter((line) => line.includes("events"))).toEqual(["GET /posts/events?ids=1,2&list=1"]);
  handles[0].dispose();
  await other("PATCH", "/1", { title: "A2" });
  await expect.poll(() => titlesOf(targets[2])).toEqual(["A2", "B"]);
  expect(targets[0].title()).toBe("A");
  for (const handle of handles) handle.dispose();
  await expect.poll(() => streams.size).toBe(0);
});
