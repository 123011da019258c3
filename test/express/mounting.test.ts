import express from "express";
import { resource } from "knockform/express";
import request from "supertest";
import { expect, it } from "vitest";
import { JSON_TYPE, Post, postStore, showingErrors } from "./support.js";

async function maker() {
  const { store, run } = await postStore();
  await run("insert into posts (title) values ('a')");
  return (options = {}) => resource(Post, { store, ...options });
}

const inFunction = (router) => (req, res, next) => router(req, res, next);

async function expectStatuses(app, expected) {
  const got = {};
  for (const path in expected) got[path] = (await request(app).get(path).accept(JSON_TYPE)).status;
  expect(got).toEqual(expected);
}

it("one resource that is mounted twice serves the right path at each", async () => {
  const shared = (await maker())();
  const app = express().use("/articles", shared).use("/admin", express.Router().use(shared));
  await expectStatuses(app, { "/articles/1": 200, "/admin/posts/1": 200, "/admin/1": 404, "/articles/posts/1": 404 });
});

it("a resource that a function calls is served where the function is mounted", async () => {
  const make = await maker();
  const app = express()
    .use("/articles", inFunction(make()))
    .use("/admin", express.Router().use(inFunction(make())));
  await expectStatuses(app, { "/articles/1": 200, "/admin/posts/1": 200, "/admin/1": 404 });
});

it("a resource in a router that merges its parameters is served at its path", async () => {
  const make = await maker();
  const app = express().use("/:shop", express.Router({ mergeParams: true }).use("/all", make()).use(make()));
  await expectStatuses(app, { "/a/all/1": 200, "/a/posts/1": 200, "/a/1": 404 });
});

it("a resource in a router that a function calls serves the plural", async () => {
  const app = express().use("/lazy", inFunction(express.Router().use((await maker())())));
  await expectStatuses(app, { "/lazy/posts/1": 200, "/lazy/1": 404 });
});

it("a function below the plural serves its resource there, and does not repeat the plural", async () => {
  const make = await maker();
  const app = express()
    .use("/a/posts", express.Router().use(inFunction(make())))
    .use("/b/posts", inFunction(express.Router().use(make())))
    .use("/c/posts", express.Router().use(make()));
  await expectStatuses(app, { "/a/posts/1": 200, "/b/posts/1": 200, "/b/posts/posts/1": 404, "/c/posts/posts/1": 200 });
});

it("an empty path serves the path of the router around it", async () => {
  const app = express().use("/articles", express.Router().use("", (await maker())()));
  await expectStatuses(app, { "/articles/1": 200, "/articles/posts/1": 404 });
});

/** Makes a resource meet its requests as under an Express whose router notes nothing on them. */
function onOlderExpress(router) {
  const { handle } = router;
  router.handle = (req, res, next) => {
    for (const key of Object.getOwnPropertySymbols(req)) if (key.description.endsWith("matchedRoute")) delete req[key];
    handle(req, res, next);
  };
  return router;
}

it("on an older Express, a mount that cannot be seen asks for path where the address could mean either", async () => {
  const plain = await maker();
  const make = () => onOlderExpress(plain());
  const app = express()
    .use("/articles", make())
    .use("/admin", express.Router().use(make()))
    .use("/lazy", inFunction(express.Router().use(make())))
    .use("/named", inFunction(express.Router().use("/posts", make())));
  await expectStatuses(app, { "/articles/1": 200, "/admin/posts/1": 200, "/lazy/posts/1": 200, "/named/posts/1": 200 });
  await request(showingErrors(app))
    .get("/lazy/1")
    .expect(500, /Give it path/);
});

it("path says where to serve, however the resource is mounted", async () => {
  const make = await maker();
  const app = express()
    .use("/a", inFunction(express.Router().use(make({ path: "/" }))))
    .use("/b", make({ path: "/articles" }));
  await expectStatuses(app, { "/a/1": 200, "/a/posts/1": 404, "/b/articles/1": 200, "/b/1": 404 });
  await request(app).post("/b/articles").send("post[title]=b").expect("Location", "/b/articles/2");
  expect(() => make({ path: "articles" })).toThrow("starts with a slash");
});
