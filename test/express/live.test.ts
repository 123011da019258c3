import { once } from "node:events";
import { get } from "node:http";
import express from "express";
import { forms, resource } from "knockform/express";
import request from "supertest";
import { expect, it, onTestFinished, vi } from "vitest";
import { JSON_TYPE, listen, Post, postStore } from "./support.js";

const until = (holds) => expect.poll(holds).toBeTruthy();

function testChannel() {
  const subscribers = new Set();
  const messages = [];
  return {
    subscribers,
    messages,
    async publish(message) {
      messages.push(message);
      for (const { onMessage } of subscribers) onMessage(message);
    },
    subscribe(onMessage, onReconnect) {
      const subscriber = { onMessage, onReconnect };
      subscribers.add(subscriber);
      return () => subscribers.delete(subscriber);
    },
  };
}

/** Posts 1 and 2 are user 1's, and post 3 is user 2's. */
async function setUp(options = {}, wrap = (store) => store) {
  const { store, run } = await postStore();
  await run("insert into posts (title, owner_id, secret) values ('a', 1, 'hush'), ('b', 1, 'hush'), ('c', 2, 'hush')");
  const causes = [];
  const scope = (req) => ({ owner_id: Number(req.get("user")) });
  const router = resource(Post, { store: wrap(store), live: true, scope, ...options });
  const { url } = await listen(express().use(forms({ onError: (cause) => causes.push(cause) }), router));
  const write = (method, path, post = undefined, user = 1) =>
    request(url)
      [method](`/posts${path}`)
      .set({ user })
      .accept(JSON_TYPE)
      .send(post && { post });
  const open = async (query, user = 1) =>
    (await once(get(`${url}/posts/events?${query}`, { headers: { user } }), "response"))[0];

  async function watch(query, user = 1) {
    const response = await open(query, user);
    let text = "";
    let taken = 0;
    response.setEncoding("utf8").on("error", () => {});
    response.on("data", (chunk) => {
      text += chunk;
    });
    const events = () =>
      [...text.matchAll(/event: (\w+)\ndata: (.*)\n\n/g)].map(([, name, data]) => ({ name, ...JSON.parse(data) }));
    /** The next events, in short. */
    const next = async (count = 1) => {
      await until(() => events().length >= taken + count);
      taken += count;
      return events()
        .slice(taken - count, taken)
        .map(({ name, id, record }) => [name, id, record?.title].join(" ").trim());
    };
    return { response, events, next, text: () => text };
  }
  return { run, write, open, watch, causes };
}

it("a connection gets its records, then ready, then each save and delete of them", async () => {
  const { write, watch } = await setUp();
  const { next, events, response } = await watch("ids=1,3,99");
  expect(response.headers).toMatchObject({
    "cache-control": expect.stringContaining("no-transform"),
    "x-accel-buffering": "no",
  });
  expect(await next(2)).toEqual(["record 1 a", "ready"]);
  await write("patch", "/2", { title: "unwatched" });
  await write("patch", "/3", { title: "theirs" }, 2);
  await write("patch", "/1", { comments: [{ text: "x" }] });
  await next();
  const record = { id: 1, title: "a", stars: null, published: null, comments: [{ id: 1, text: "x" }] };
  expect(events().at(-1)).toEqual({ name: "record", id: 1, record, version: "1" });
  await write("delete", "/3", undefined, 2);
  await write("delete", "/1");
  expect(await next()).toEqual(["removed 1"]);
});

it("a list hears of every record in its scope, and of no other", async () => {
  const live = testChannel();
  const { write, watch } = await setUp({ live });
  const [mine, theirs] = [await watch("list=1"), await watch("list=1", 2)];
  await write("post", "", { title: "new" });
  await write("delete", "/2");
  await write("delete", "/3", undefined, 2);
  await write("patch", "/1", { title: "last" });
  expect(await mine.next(4)).toEqual(["ready", "record 4 new", "removed 2", "record 1 last"]);
  expect(await theirs.next(2)).toEqual(["ready", "removed 3"]);
  expect(live.messages.join()).not.toMatch(/hush|last/);
});

it("a record that is saved out of a scope is removed there and appears in the other", async () => {
  const { write, watch } = await setUp({ set: () => ({ owner_id: 2 }) });
  const [before, after] = [await watch("list=1"), await watch("list=1", 2)];
  await write("patch", "/1", { title: "given" });
  expect([await before.next(2), await after.next(2)]).toEqual([
    ["ready", "removed 1"],
    ["ready", "record 1 given"],
  ]);
});

it("each push is authorised when it happens", async () => {
  const barred = new Set();
  const { write, watch, open } = await setUp({
    authorize: (_req, action, record) => action !== "index" && !(action === "show" && barred.has(record.id)),
  });
  expect((await open("list=1")).statusCode).toBe(403);
  const { next } = await watch("ids=1,2&list=1");
  await next(3);
  barred.add(1);
  await write("patch", "/1", { title: "hidden" });
  await write("delete", "/1");
  await write("patch", "/2", { title: "seen" });
  expect(await next()).toEqual(["record 2 seen"]);
});

it("a slow load never lets an older version arrive after a newer one", async () => {
  let hold;
  const slow = (store) => ({
    ...store,
    async find(id, options) {
      const record = await store.find(id, options);
      if (record.title === "first" && !hold)
        await new Promise((resolve) => {
          hold = resolve;
        });
      return record;
    },
  });
  const { write, watch } = await setUp({}, slow);
  const { next } = await watch("ids=1");
  await next(2);
  await write("patch", "/1", { title: "first" });
  await until(() => hold);
  await write("patch", "/1", { title: "second" });
  hold();
  expect(await next(2)).toEqual(["record 1 first", "record 1 second"]);
});

it("connections share one subscription, catch up after it reconnects, and release it", async () => {
  const live = testChannel();
  const { run, watch } = await setUp({ live });
  const [first, second] = [await watch("ids=1,2"), await watch("list=1")];
  await first.next(3);
  expect(live.subscribers.size).toBe(1);
  for (const message of ["not JSON", "null", '{"model":"other","id":1}']) await live.publish(message);
  await run("update posts set title = 'missed'");
  await run("delete from posts where id = 2");
  for (const { onReconnect } of live.subscribers) onReconnect();
  expect([await first.next(3), await second.next(2)]).toEqual([
    ["record 1 missed", "removed 2", "ready"],
    ["ready", "ready"],
  ]);
  for (const { response } of [first, second]) response.destroy();
  await until(() => !live.subscribers.size);
});

it("a save stands when the channel fails, and a push that cannot load ends the stream", async () => {
  const live = { ...testChannel(), publish: () => Promise.reject(new Error("no channel")) };
  const { write, watch, causes } = await setUp({ live }, (store) => ({
    ...store,
    find: () => Promise.reject(new Error("no find")),
  }));
  await write("post", "", { title: "new" }).expect(201);
  const { response } = await watch("ids=1");
  await until(() => response.readableEnded);
  expect([response.statusCode, ...causes.map(({ message }) => message)]).toEqual([200, "no channel", "no find"]);
});

it("a silent connection gets heartbeats", async () => {
  vi.useFakeTimers({ toFake: ["setInterval"] });
  onTestFinished(() => vi.useRealTimers());
  const { response, text } = await (await setUp()).watch("ids=99");
  vi.advanceTimersByTime(20_000);
  while (!text().includes("\n:\n\n")) await once(response, "data");
  expect(text()).toBe("retry: 2000\n\nevent: ready\ndata: {}\n\n:\n\n");
});

it("a client that does not read is dropped", async () => {
  const live = testChannel();
  const { write, open } = await setUp({ live });
  (await open("ids=1")).on("error", () => {});
  for (let saves = 0; saves < 60 && live.subscribers.size; saves++)
    await write("patch", "/1", { title: `${saves}`.padEnd(1_000_000, "x") });
  expect(live.subscribers.size).toBe(0);
});

it("there are no events without the option", async () => {
  expect((await (await setUp({ live: false })).open("list=1")).statusCode).toBe(404);
});

it("a hook that refuses by throwing a status hides the record and keeps the stream open", async () => {
  const authorize = (_req, _action, { id }) =>
    id === 2 || Promise.reject(Object.assign(new Error("Who?"), { status: 401 }));
  const { watch, causes } = await setUp({ authorize });
  expect([await (await watch("ids=1,2")).next(2), causes]).toEqual([["record 2 b", "ready"], []]);
});
