import express from "express";
import { list } from "knockform/client/lists";
import { configure, record } from "knockform/client/records";
import { expect, onTestFinished, test } from "vitest";
import { startSite } from "../../support/site.js";
import { Post, postSite, titlesOf } from "./support.js";

/** Answers as a scaffolded Rails API does: bare records, a bare map of errors, and 204 after an update. */
async function railsSite() {
  const site = await startSite();
  const seen = [];
  const rows = new Map();
  const api = express.Router().use(express.json(), (req, _res, next) => {
    seen.push({ line: `${req.method} ${decodeURIComponent(req.url)}`, body: req.body, headers: req.headers });
    next();
  });
  api.get("/posts.json", (_req, res) => res.json([...rows.values()]));
  api.post("/posts.json", ({ body: { post } }, res) => {
    const sent = Object.values(post.comments_attributes ?? {});
    if (post.title === "Bad")
      return res.status(422).json({ title: ["is odd", "is short"], "comments[0].text": ["is rude"] });
    const id = rows.size + 1;
    rows.set(id, {
      id,
      title: post.title,
      lock_version: 0,
      comments: sent.map(({ text }, at) => ({ id: 70 + at, text })),
    });
    res.status(201).json(rows.get(id));
  });
  api.get("/posts/:id.json", (req, res) => res.json(rows.get(Number(req.params.id))));
  api.put("/posts/:id.json", (req, res) => {
    const row = rows.get(Number(req.params.id));
    res.json(Object.assign(row, { title: req.body.post.title, lock_version: row.lock_version + 1 }));
  });
  api.delete("/posts/:id.json", (req, res) => res.status(rows.delete(Number(req.params.id)) ? 204 : 404).end());
  site.before.use("/api", api);
  const options = {
    url: site.url("/api/posts"),
    urlFor: ({ url }) => `${url}.json`,
    methodFor: ({ action }) => (action === "update" ? "PUT" : undefined),
    headers: { Authorization: "Token t" },
    request: (body, { action }) =>
      action === "index" ? { per_page: body.perPage } : { post: { ...body.post, lock_version: body._version } },
    reply: (body) => (body.lock_version === undefined ? body : { record: body, version: body.lock_version }),
  };
  return { seen, rows, options };
}

test("a record talks to a Rails backend", async () => {
  const { seen, rows, options } = await railsSite();
  const post = record(Post, { title: "Bad", comments: [{ text: "x" }] }, options);
  expect(await post.save()).toBe(false);
  expect([post.errors.title(), post.comments()[0].errors.text()]).toEqual(["is odd, is short", "is rude"]);
  post.title("Good");
  await post.save();
  post.title("Better");
  await post.save();
  expect(seen[2].body.post).toMatchObject({
    title: "Better",
    lock_version: "0",
    comments_attributes: { 0: { id: 70 } },
  });
  Object.assign(rows.get(1), { title: "Theirs", lock_version: 2 });
  await post.$form.load();
  expect([post.title(), post.$form.version(), await post.$form.destroy()]).toEqual(["Theirs", "2", true]);
  const lines = [
    "POST /posts.json",
    "POST /posts.json",
    "PUT /posts/1.json",
    "GET /posts/1.json",
    "DELETE /posts/1.json",
  ];
  expect(seen.map(({ line }) => line)).toEqual(lines);
  expect(new Set(seen.map(({ headers }) => headers.authorization))).toEqual(new Set(["Token t"]));
});

test("a list reads a Rails index, which has no total", async () => {
  const { seen, rows, options } = await railsSite();
  rows.set(1, { id: 1, title: "A" }).set(2, { id: 2, title: "B" });
  const posts = list(Post, { ...options, perPage: 2 });
  await posts.load();
  expect([titlesOf(posts), posts.total(), posts.hasNext()]).toEqual([["A", "B"], null, true]);
  expect(seen[0].line).toBe("GET /posts.json?per_page=2");
});

test("the page's hooks hold for every record, under its own", async () => {
  const { site, url } = await postSite();
  configure({ headers: () => ({ "X-Page": "1", "X-Both": "page" }) });
  onTestFinished(() => configure({ headers: undefined }));
  await record(Post, { title: "A" }, { url, headers: { "X-Both": "own" } }).save();
  expect(site.requests[0].headers).toMatchObject({ "x-page": "1", "x-both": "own" });
});

test("an address keeps its query, and an id stays one segment", async () => {
  const { url, log } = await postSite();
  await record(Post, {}, { url: `${url}/?locale=de` }).$form.load("../$&?");
  expect(log).toEqual(["GET /posts/../$&??locale=de"]);
});
