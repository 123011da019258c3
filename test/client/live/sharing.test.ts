import { AsyncLocalStorage } from "node:async_hooks";
import { randomUUID } from "node:crypto";
import express from "express";
import { defineModel, field } from "knockform";
import { list } from "knockform/client/lists";
import { live } from "knockform/client/live";
import { record } from "knockform/client/records";
import { forms, resource } from "knockform/express";
import { kyselyStore } from "knockform/kysely";
import { expect, onTestFinished, test, vi } from "vitest";
import { database, listen } from "../../express/support.js";

const Note = defineModel("note", { title: field.string() });
const PATIENT = { timeout: 30_000 };

/** Serves the notes at `/r0` to `/r7`. `at` gives some of those their own options, and middleware in `before`. */
async function site({ ids = ["a", "b"], at = {}, first = (_req, _res, next) => next() } = {}) {
  const { db } = await database([
    "create table notes (id text primary key, title text, owner integer)",
    `insert into notes values ${ids.map((id, index) => `('${id}', 'old', ${index})`)}`,
  ]);
  const store = kyselyStore(db, Note);
  const open = new Set();
  const app = express().use(first, forms({ onError: () => {} }), (req, res, next) => {
    const over = () => open.delete(res);
    if (req.path.endsWith("/events")) open.add(res.on("finish", over).on("close", over));
    next();
  });
  for (let n = 0; n < 8; n++) {
    const { before = [], ...options } = at[n] ?? {};
    app.use(`/r${n}`, ...before, resource(Note, { store, live: true, ...options }));
  }
  const { url } = await listen(app);
  const start = (target) => {
    const handle = live(target);
    onTestFinished(handle.dispose);
    return Object.assign(handle, { target });
  };
  const follow = (n, id = "a") => start(record(Note, { id, title: "unread" }, { url: `${url}/r${n}` }));
  const save = (id, title) =>
    fetch(`${url}/r0/${id}`, {
      method: "PATCH",
      headers: { "content-type": "application/json", accept: "application/json" },
      body: JSON.stringify({ note: { title } }),
    });
  return { url, open, start, follow, save };
}

const connected = (handles) => expect.poll(() => handles.every((each) => each.connected()), PATIENT).toBe(true);
const showing = (handles, title) =>
  expect.poll(() => handles.map(({ target }) => target.title()), PATIENT).toEqual(handles.map(() => title));
const EIGHT = [0, 1, 2, 3, 4, 5, 6, 7];

test("eight resources share one connection, which outlasts the one that opened it and a cut", async () => {
  const { open, follow, save } = await site();
  const [first, ...rest] = EIGHT.map((n) => follow(n));
  await connected([first, ...rest]);
  await save("a", "new");
  await showing([first, ...rest], "new");
  expect(open.size).toBe(1);
  first.dispose();
  await save("a", "newer");
  await showing(rest, "newer");
  for (const res of open) res.destroy();
  await save("a", "newest");
  await showing(rest, "newest");
  await expect.poll(() => open.size).toBe(1);
  for (const each of rest) each.dispose();
  await expect.poll(() => open.size).toBe(0);
});

test("1,000 records with UUIDs are followed over one connection", async () => {
  const ids = Array.from({ length: 1000 }, () => randomUUID());
  const { open, follow, save } = await site({ ids });
  const handles = ids.map((id) => follow(0, id));
  await connected(handles);
  await showing(handles, "old");
  await save(ids[999], "new");
  await showing(handles.slice(999), "new");
  expect(open.size).toBe(1);
}, 90_000);

test("a resource that shares a connection keeps its own middleware, scope and authorize", async () => {
  const state = { allowed: true };
  const user = new AsyncLocalStorage();
  const { url, start, follow, save } = await site({
    at: {
      1: { before: [(_req, res) => res.sendStatus(401)] },
      2: { before: [(_req, _res, next) => user.run(1, next)], scope: () => ({ owner: user.getStore() }) },
      3: { authorize: () => state.allowed },
      4: { authorize: (req) => state.allowed || req.res.status(403).end() },
    },
  });
  const [opener, barred, revoked, ended, last] = [0, 1, 3, 4, 5].map((n) => follow(n));
  const [theirs, mine, rows] = [follow(2, "a"), follow(2, "b"), start(list(Note, { url: `${url}/r2` }))];
  await connected([opener, revoked, ended, last, mine, rows]);
  state.allowed = false;
  await save("a", "secret");
  await save("b", "mine");
  await showing([opener, last], "secret");
  await showing([mine], "mine");
  await expect.poll(() => rows.target().map((row) => row.title())).toEqual(["mine"]);
  expect([barred, theirs, revoked, ended].map(({ target }) => target.title())).toEqual([
    "unread",
    "unread",
    "old",
    "old",
  ]);
  expect([barred.connected(), ended.connected()]).toEqual([false, false]);
});

test("where no stream can be joined, three stay open and the other resources still follow", async () => {
  const first = (req, _res, next) => {
    delete req.headers["knockform-join"];
    next();
  };
  const { open, follow, save } = await site({ first });
  const handles = EIGHT.map((n) => follow(n));
  await connected(handles);
  await expect.poll(() => open.size, PATIENT).toBe(3);
  await save("a", "new");
  await showing(handles, "new");
});

test("a page is told that a channel cannot deliver, and its other resources carry on", async () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  const deaf = { publish: async () => {}, subscribe: () => () => {}, ready: () => Promise.reject(new Error("deaf")) };
  const { follow, save } = await site({ at: { 1: { live: deaf } } });
  const [broken, working] = [follow(1), follow(0)];
  await connected([working]);
  await save("a", "new");
  await showing([working, broken], "new");
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/r1\/events cannot deliver/)]]);
  expect(broken.connected()).toBe(false);
});
