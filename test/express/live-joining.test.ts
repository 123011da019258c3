import { randomUUID } from "node:crypto";
import { EventEmitter } from "node:events";
import express from "express";
import { resource } from "knockform/express";
import request from "supertest";
import { expect, it } from "vitest";
import { JSON_TYPE, listen, Post, postStore } from "./support.js";

const PATIENT = { timeout: 30_000 };

/** Serves one post at `/public`, and behind `guard` at `/private`. */
async function site(guard = (_req, _res, next) => next()) {
  const { store, run } = await postStore();
  await run("insert into posts (title) values ('old')");
  const channel = new EventEmitter();
  const live = {
    publish: async (message) => void channel.emit("message", message),
    subscribe(onMessage) {
      channel.on("message", onMessage);
      return () => channel.off("message", onMessage);
    },
  };
  const app = express()
    .use("/public", resource(Post, { store, live }))
    .use("/private", guard, resource(Post, { store, live }));
  const { url } = await listen(app);
  const watch = async (path, join) => {
    const stop = new AbortController();
    const headers = join ? { "Knockform-Join": `7 ${join}` } : {};
    const reply = await fetch(`${url}${path}/events?ids=1`, { headers, signal: stop.signal });
    let text = "";
    const write = (chunk) => {
      text += Buffer.from(chunk);
    };
    reply.body?.pipeTo(new WritableStream({ write })).catch(() => {});
    const events = (joined) =>
      text
        .split("\n\n")
        .filter((block) => block.startsWith(joined ? "part: 7" : "event:"))
        .map((block) => (/"title":"(\w+)"/.exec(block) ?? /event: (\w+)/.exec(block))?.[1]);
    const hears = (joined, ...expected) => expect.poll(() => events(joined), PATIENT).toEqual(expected);
    return { status: reply.status, token: reply.headers.get("Knockform-Stream"), hears, leave: () => stop.abort() };
  };
  const save = (title) => request(app).patch("/public/1").accept(JSON_TYPE).send({ post: { title } }).expect(200);
  return { watch, save, subscribers: () => channel.listenerCount("message") };
}

it.each(["req", "res"])("a sign-out stops a joined request that middleware tracks until %s closes", async (closing) => {
  const signedIn = new Set();
  const { watch, save } = await site((req, res, next) => {
    signedIn.add(res);
    ({ req, res })[closing].once("close", () => signedIn.delete(res));
    next();
  });
  const page = await watch("/public");
  expect((await watch("/private", page.token)).status).toBe(204);
  await page.hears(true, "old", "ready");
  for (const res of signedIn) {
    res.write(": signed out\n\n");
    res.end();
  }
  await save("secret");
  await page.hears(false, "old", "ready", "secret");
  await page.hears(true, "old", "ready", "end");
  expect(signedIn.size).toBe(0);
});

it("a page that leaves frees what its joined requests and their middleware hold", async () => {
  let held = 0;
  const { watch, subscribers } = await site((_req, res, next) => {
    held++;
    res.on("close", () => held--);
    next();
  });
  const page = await watch("/public");
  await watch("/private", page.token);
  await page.hears(true, "old", "ready");
  expect([held, subscribers()]).toEqual([1, 2]);
  page.leave();
  await expect.poll(() => [held, subscribers()], PATIENT).toEqual([0, 0]);
  expect((await watch("/private", page.token)).status).toBe(200);
});

it("a request without a stream's token gets a stream of its own, and adds nothing to the other", async () => {
  const { watch, save } = await site();
  const page = await watch("/public");
  const other = await watch("/private", `${randomUUID()} ${page.token.slice(0, -1)}`);
  await other.hears(false, "old", "ready");
  await save("new");
  await other.hears(false, "old", "ready", "new");
  await page.hears(false, "old", "ready", "new");
  await page.hears(true);
});
