import express from "express";
import { addTranslations, defineModel, field, hasMany } from "knockform";
import { forms, resource } from "knockform/express";
import { kyselyStore } from "knockform/kysely";
import request from "supertest";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import {
  database,
  etaApp,
  FORM_VIEW,
  JSON_TYPE,
  Post,
  pageOf,
  postStore,
  showingErrors,
  submissionOf,
  submit,
  textsOf,
} from "./support.js";

async function setUp(options = {}, app = express(), settings = {}) {
  const { store, run } = await postStore();
  const agent = request.agent(showingErrors(app.use(forms(settings), resource(Post, { store, ...options }))));
  const api = (method, path, post) =>
    agent[method](path)
      .accept(JSON_TYPE)
      .send(post && { post });
  return { agent, api, run };
}

describe("as JSON", () => {
  it("creates, shows, updates and deletes a nested record", async () => {
    const { api, run } = await setUp();
    const created = await api("post", "/posts", { title: "A", comments: [{ text: "x" }] }).expect(201);
    const record = { id: 1, title: "A", stars: null, published: null, comments: [{ id: 1, text: "x" }] };
    expect(created.body).toEqual({ record, location: "/posts/1", ids: { "comments[0]": 1 }, version: "0" });
    expect(created.headers.location).toBe("/posts/1");
    await api("get", "/posts/1").expect(200, { record, version: "0" });
    expect((await api("patch", "/posts/1", { title: "B" }).expect(200)).body.version).toBe("1");
    expect((await api("put", "/posts/1", { stars: 3 }).expect(200)).body.record).toEqual({
      ...record,
      title: "B",
      stars: 3,
    });
    await api("patch", "/posts/1", { title: "" }).expect(422, { errors: { title: ["can't be blank"] } });
    await api("delete", "/posts/1").expect(204);
    await api("delete", "/posts/1").expect(404);
    expect(await run("select * from comments")).toEqual([]);
  });

  it("describes the model at /new", async () => {
    const { body } = await (await setUp()).api("get", "/posts/new").expect(200);
    expect(body.description.models.map(({ name }) => name)).toEqual(["post", "comment"]);
    expect(body).toMatchObject({ defaults: [{}, {}], record: { title: null, comments: [] } });
  });

  it("describes it to someone who may only list, with the token and without the defaults", async () => {
    const { store } = await postStore();
    const Drafted = Post.extend({ title: field.string({ default: "hush" }) });
    const csrf = { token: () => "t", verify: () => true };
    const app = express().use(
      forms({ csrf }),
      resource(Drafted, { store, authorize: (_req, action) => action === "index" }),
    );
    const { body, text } = await request(app).get("/posts/new").accept(JSON_TYPE).expect(200);
    expect(body).toMatchObject({ description: { locale: "en" }, defaults: [{}, {}], csrfToken: "t" });
    expect(text).not.toContain("hush");
    await request(app).get("/posts/new").expect(403);
  });

  it("pages, sorts and filters by the allowed fields", async () => {
    const { api, run } = await setUp({ perPage: 2, sortable: ["title"], filterable: ["title", "stars"] });
    await run("insert into posts (title, stars) values ('b', 1), ('ab', 2), ('c', 2)");
    const titles = async (query) =>
      (await api("get", `/posts?${query}`).expect(200)).body.records.map(({ title }) => title);
    expect((await api("get", "/posts")).body).toMatchObject({
      versions: { 1: "0", 2: "0" },
      page: 1,
      perPage: 2,
      total: 3,
    });
    expect(await titles("page=2")).toEqual(["c"]);
    expect(await titles("page=nonsense&perPage=-1")).toEqual(["b", "ab"]);
    expect(await titles("page=1e99")).toEqual([]);
    expect(await titles("sort=-title&perPage=3")).toEqual(["c", "b", "ab"]);
    expect(await titles("filter[title]=B&filter[stars]=2")).toEqual(["ab"]);
    expect(await titles("filter[title]=&filter[stars]=")).toEqual(["b", "ab"]);
    expect((await api("get", "/posts?perPage=100000")).body.perPage).toBe(100);
  });

  it.each([
    ["sort=secret", 'sort by "secret". Allowed: id'],
    ["filter[owner_id]=1", 'filter by "owner_id". Allowed: stars'],
    ["filter[stars]=many", "filter[stars] is not a number"],
    ["filter[stars][a]=1", "filter[stars] is invalid"],
    ["filter=1", "filter[field]=value"],
  ])("refuses the query %s", async (query, cause) => {
    const { api } = await setUp({ filterable: ["stars"] });
    expect((await api("get", `/posts?${query}`).expect(400)).body.errors.base[0]).toContain(cause);
  });
});

describe("the built-in pages", () => {
  it("take a visitor from an empty list to a saved record and back", async () => {
    const { agent } = await setUp();
    expect(textsOf(pageOf(await agent.get("/posts")), "h1, .kf-card")).toEqual(["Posts", "Nothing here yet."]);
    const { action, body } = submissionOf(await agent.get("/posts/new"));
    const withRow = await agent.post(action).send(`${body}&_intent=add:comments`).expect(200);
    const invalid = await submit(agent, withRow, { post_title: "<Oban>" }).expect(422);
    expect(textsOf(pageOf(invalid), ".kf-summary li")).toEqual(["Comment 1: Text can't be blank"]);
    await submit(agent, invalid, { post_comments_attributes_0_text: "Wet" }).expect(303).expect("Location", "/posts/1");
    const shown = pageOf(await agent.get("/posts/1"));
    expect(textsOf(shown, "h1, [role=status], li dd")).toEqual(["<Oban>", "Post was created.", "Wet"]);
    await submit(agent, await agent.get("/posts/1/edit"), { post_title: "Mull" }).expect(303);
    const updated = await agent.get("/posts/1");
    expect(textsOf(pageOf(updated), "h1, [role=status]")).toEqual(["Mull", "Post was updated."]);
    expect(pageOf(updated).querySelector("form").dataset.koConfirm).toBe("Delete this for good?");
    await submit(agent, updated).expect(303).expect("Location", "/posts");
    expect(textsOf(pageOf(await agent.get("/posts")), "[role=status]")).toEqual(["Post was deleted."]);
    expect(textsOf(pageOf(await agent.get("/posts")), "[role=status]")).toEqual([]);
  });

  it("link to the next and previous page, keeping the query", async () => {
    const { agent, run } = await setUp({ perPage: 1, sortable: ["title"] });
    await run("insert into posts (title) values ('a'), (''), ('c')");
    const page = pageOf(await agent.get("/posts?sort=-id&page=2"));
    expect(textsOf(page, "li a, nav span")).toEqual(["Post 2", "Page 2 of 3"]);
    expect([...page.querySelectorAll("nav a")].map(({ href }) => href)).toEqual([
      "/posts?sort=-id&page=1",
      "/posts?sort=-id&page=3",
    ]);
  });

  it("have no inline script or style, and load only files that are served, without forms() too", async () => {
    const { store, run } = await postStore();
    await run("insert into posts (title) values ('a')");
    const app = express().use(resource(Post, { store }));
    for (const path of ["/posts", "/posts/new", "/posts/1", "/posts/1/edit"]) {
      const reply = await request(app).get(path).expect(200);
      const page = pageOf(reply);
      expect(page.querySelector("style, [style], script:not([src], [type='application/json'])")).toBeNull();
      const files = [...page.querySelectorAll("link, script[src]")];
      expect(files.length).toBeGreaterThan(1);
      for (const file of files)
        await request(app)
          .get(file.href ?? file.src)
          .expect(200);
    }
    await submit(request(app), await request(app).get("/posts/1/edit")).expect(303);
  });

  it("speak the request's language", async () => {
    addTranslations({
      nl: {
        activerecord: { models: { post: { one: "Bericht", other: "Berichten" } } },
        knockform: { pages: { new: "Nieuw %{model_lower}" } },
      },
    });
    const page = pageOf(await (await setUp({}, express(), { locale: "nl" })).agent.get("/posts"));
    expect([page.documentElement.lang, ...textsOf(page, "h1, header a")]).toEqual(["nl", "Berichten", "Nieuw bericht"]);
  });

  it("show no notice that a cookie words itself", async () => {
    const { agent, api } = await setUp();
    const [name] = (await api("post", "/posts", { title: "A" }).set("X-Knockform", "navigate")).headers[
      "set-cookie"
    ][0].split("=");
    await agent.get("/posts");
    expect(textsOf(pageOf(await agent.get("/posts").set("Cookie", `${name}=confirm`)), "[role=status]")).toEqual([]);
    expect((await api("post", "/posts", { title: "B" })).headers["set-cookie"]).toBeUndefined();
  });
});

describe("an app's own views", () => {
  it("get the records, paging, paths and locals, and fall back to form and then to the built-in page", async () => {
    const app = etaApp({
      "posts/index.eta":
        "<%= it.who %> <%= it.records.map(it.path.edit) %> <%= it.paging.total %> <%= it.path.new() %>",
      "posts/edit.eta": "edit <%= it.record.title %> <%= it.form.version %>",
      "posts/form.eta": "form <%= it.form.persisted %>",
    });
    const { agent, run } = await setUp({ locals: async () => ({ who: "me" }) }, app);
    await run("insert into posts (title) values ('a')");
    await agent.get("/posts").expect("me /posts/1/edit 1 /posts/new");
    await agent.get("/posts/1/edit").expect("edit a 0");
    await agent.get("/posts/new").expect("form false");
    await agent.get("/posts/1").expect(/<h1>a<\/h1>/);
  });

  it("show a refused read, while a refused form is still sent back", async () => {
    const { agent } = await setUp({}, etaApp({ "error.eta": "<%= it.status %>: <%= it.message %>" }));
    await agent.get("/posts/9").expect(404, "404: There is no such post.");
    await agent.patch("/posts/9").expect(404, /Go back/);
    const broken = await setUp({}, etaApp({ "posts/error.eta": "<%= nope %>" }), { onError() {} });
    await broken.agent.get("/posts/9").expect(404, /<p>There is no such post/);
  });

  it("need a view engine, which an app that names their folder is told once", async () => {
    const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
    onTestFinished(() => warn.mockRestore());
    await (await setUp()).agent.get("/posts").expect(200);
    expect(warn).not.toHaveBeenCalled();
    const { agent } = await setUp({ views: "admin" });
    for (const path of ["/posts", "/posts/new"]) await agent.get(path).expect(200);
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/views: "admin", but the app has no view engine/)]]);
  });

  it("can be in another folder, and their errors are not hidden by the fallback", async () => {
    const { agent } = await setUp({ views: "admin" }, etaApp({ "admin/new.eta": '<%= include("gone") %>' }));
    await agent.get("/posts/new").expect(500, /no template "gone"/);
  });
});

describe("mounting", () => {
  it.each([
    ["/posts", (app, router) => app.use(router)],
    ["/articles", (app, router) => app.use("/articles", router)],
    ["/admin/posts", (app, router) => app.use("/admin", express.Router().use(router))],
    ["/admin/all", (app, router) => app.use("/admin", express.Router().use("/all", router))],
    ["/users/7/notes", (app, router) => app.use("/users/:user/notes", router)],
    ["/shop/posts", (app, router) => express().use("/shop", app.use(router))],
    ["/shop/all", (app, router) => express().use("/shop", app.use("/all", router))],
  ])("serves at %s, with forms and redirects that follow", async (path, mount) => {
    const { store } = await postStore();
    const agent = request(mount(etaApp({ "posts/form.eta": FORM_VIEW }).use(forms()), resource(Post, { store })));
    const invalid = await submit(agent, await agent.get(`${path}/new`)).expect(422);
    await submit(agent, invalid, { post_title: "A" }).expect("Location", `${path}/1`);
    expect(submissionOf(await agent.get(`${path}/1/edit`)).action).toBe(`${path}/1?_method=PATCH`);
  });

  it("gives hooks the parameters of the mount path", async () => {
    const { store, run } = await postStore();
    const app = express().use(
      "/users/:user/posts",
      resource(Post, { store, scope: (req) => ({ owner_id: Number(req.params.user) }) }),
    );
    await request(app).post("/users/7/posts").send("post[title]=A").expect(303);
    expect(await run("select owner_id from posts")).toEqual([{ owner_id: 7 }]);
  });

  it("leaves other paths to the app", async () => {
    const { store } = await postStore();
    const app = express().use(resource(Post, { store }), (req, res) => res.send(req.url));
    for (const path of ["/", "/7", "/posts/1/likes"]) await request(app).get(path).expect(path);
  });
});

describe("hooks", () => {
  it("keep a record outside the scope exactly as hidden as one that does not exist", async () => {
    const { agent, api, run } = await setUp({ scope: () => ({ owner_id: 1 }) });
    await run("insert into posts (title, owner_id) values ('hush', 2)");
    const before = await run("select * from posts");
    for (const [method, tail] of [
      ["get", ""],
      ["get", "/edit"],
      ["patch", ""],
      ["put", ""],
      ["delete", ""],
    ]) {
      const ask = (id) =>
        api(method, `/posts/${id}${tail}`, method[0] === "p" ? { title: "x" } : undefined).expect(404);
      expect((await ask(1)).text).toBe((await ask(2)).text);
    }
    expect((await agent.patch("/posts/1").send("post[stars]=1").expect(404)).text).not.toContain("hush");
    expect((await api("get", "/posts")).body.total).toBe(0);
    expect(await run("select * from posts")).toEqual(before);
  });

  it("authorise each action, with its record", async () => {
    const asked = [];
    const { api, run } = await setUp({
      authorize: async (_req, action, record) => void asked.push([action, record?.title].join(" ").trim()),
    });
    await run("insert into posts (title) values ('a')");
    for (const path of ["", "/new", "/1", "/1/edit"]) await api("get", `/posts${path}`).expect(403);
    await api("post", "/posts", { title: "b" }).expect(403);
    await api("patch", "/posts/1", { title: "b" }).expect(403);
    await api("delete", "/posts/1").expect(403, { errors: { base: ["You are not allowed to do this."] } });
    expect(asked).toEqual(["index", "new", "index", "show a", "edit a", "create", "update a", "destroy a"]);
    expect(await run("select title from posts")).toEqual([{ title: "a" }]);
  });

  it("let authorize answer by itself, or throw a status", async () => {
    const authorize = (req, action) =>
      action === "index"
        ? req.res.redirect("/login")
        : Promise.reject(Object.assign(new Error("Who?"), { status: 401 }));
    const { agent } = await setUp({ authorize });
    await agent.get("/posts").expect(302);
    await agent.post("/posts").send("post[title]=A").expect(401, "Who?");
  });

  it("take an answer from authorize as a refusal, whatever it returns", async () => {
    const { agent, run } = await setUp({ authorize: (req) => req.res.status(401).send("Sign in") });
    await run("insert into posts (title) values ('a')");
    await agent.delete("/posts/1").expect(401, "Sign in");
    await agent.patch("/posts/9").send("post[title]=b").expect(401, "Sign in");
    expect(await run("select title from posts")).toEqual([{ title: "a" }]);
  });

  it("set columns, stop a save and choose the location", async () => {
    const set = (_req, form) => (form.values.title === "no" ? form.errors.add("title", "exclusion") : { secret: "s" });
    const { agent, api, run } = await setUp({ set, location: (record) => `/thanks/${record.id}` });
    await api("post", "/posts", { title: "no" }).expect(422, { errors: { title: ["is reserved"] } });
    await agent.post("/posts").send("post[title]=A").expect("Location", "/thanks/1");
    expect(await run("select secret from posts")).toEqual([{ secret: "s" }]);
  });

  it("add to the context of forms()", async () => {
    const { db } = await postStore();
    const Rated = Post.extend({ stars: field.integer({ options: ({ low, high }) => [low, high] }) });
    const router = resource(Rated, { store: kyselyStore(db, Rated), context: async () => ({ high: 5 }) });
    const agent = request(express().use(forms({ context: () => ({ low: 1 }) }), router));
    expect(textsOf(pageOf(await agent.get("/posts/new")), "option").slice(-2)).toEqual(["1", "5"]);
    await agent.post("/posts").send("post[title]=A&post[stars]=3").expect(422);
    await agent.post("/posts").send("post[title]=A&post[stars]=5").expect(303);
  });

  it("are checked when the resource is made", async () => {
    const { store } = await postStore();
    expect(() => resource(Post)).toThrow("needs a store");
    expect(() => resource({ store })).toThrow("needs a model");
    expect(() => resource(Post, { store, authorise() {} })).toThrow('Did you mean "authorize"');
    expect(() => resource(Post, { store, scope: { owner_id: 1 } })).toThrow(
      "scope option of resource must be a function",
    );
    expect(() => resource(Post, { store, sortable: ["titel"] })).toThrow('Did you mean "title"');
    expect(() => resource(Post, { store, perPage: 0 })).toThrow("perPage");
    expect(() => resource(Post, { store, live: {} })).toThrow("postgresChannel");
  });
});

describe("writes", () => {
  it("change and reveal nothing that is undeclared or another record's", async () => {
    const { agent, api, run } = await setUp();
    await run("insert into posts (title, secret) values ('a', 'hush'), ('b', 'hush')");
    await run("insert into comments (post_id, text) values (2, 'private')");
    const saved = await agent
      .patch("/posts/1")
      .accept(JSON_TYPE)
      .send("post[title]=c&post[id]=2&post[secret]=x&post[__proto__][admin]=1")
      .expect(200);
    const foreign = await api("patch", "/posts/1", { comments: [{ id: 1, text: "mine" }] }).expect(422);
    const pages = await Promise.all(["/posts", "/posts/1", "/posts/1/edit"].map((path) => agent.get(path)));
    for (const { text } of [saved, foreign, ...pages]) expect(text).not.toMatch(/hush|private/);
    expect(await run("select title, secret from posts")).toEqual([
      { title: "c", secret: "hush" },
      { title: "b", secret: "hush" },
    ]);
    expect(await run("select text from comments")).toEqual([{ text: "private" }]);
    expect({}.admin).toBeUndefined();
  });

  it("save a submission once however often it is sent, and a different one from the same page too", async () => {
    const { agent, run } = await setUp();
    const page = await agent.get("/posts/new");
    const replies = await Promise.all([1, 2, 3].map(() => submit(agent, page, { post_title: "A" }).expect(303)));
    expect(replies.map(({ headers }) => headers.location)).toEqual(["/posts/1", "/posts/1", "/posts/1"]);
    await submit(agent, page, { post_title: "B" }).expect("Location", "/posts/2");
    const edit = await agent.get("/posts/1/edit");
    for (const _ of [1, 2]) await submit(agent, edit, { post_title: "C" }).expect(303);
    expect(await run("select title, lock_version from posts")).toEqual([
      { title: "C", lock_version: 1 },
      { title: "B", lock_version: 0 },
    ]);
  });

  it("answer a stale save with 409, the typing and what is stored", async () => {
    const { agent, api } = await setUp();
    await api("post", "/posts", { title: "A" });
    const edit = await agent.get("/posts/1/edit");
    await api("patch", "/posts/1", { title: "theirs" });
    const json = await submit(agent, edit, { post_title: "mine" }).accept(JSON_TYPE).expect(409);
    expect(json.body).toMatchObject({ record: { title: "theirs" }, version: "1" });
    const stale = await submit(agent, edit, { post_title: "mine" }).expect(409);
    expect(textsOf(pageOf(stale), "[data-stored]")).toContain("Now stored: theirs");
    await submit(agent, stale).expect(303);
    expect((await api("get", "/posts/1")).body.record.title).toBe("mine");
  });

  it("refuse a delete from another site, or of a record that is in use", async () => {
    const { agent, api, run } = await setUp();
    await run("insert into posts (title) values ('a')");
    await run("create table likes (post_id integer references posts)");
    await run("insert into likes values (1)");
    await api("delete", "/posts/1").set("Sec-Fetch-Site", "cross-site").expect(403);
    await agent.post("/posts/1?_method=DELETE").expect(409, /still refer to it.*<a href="\/posts">Back</);
    expect(await run("select id from posts")).toHaveLength(1);
  });

  it("save and render 10,000 rows of five fields", async () => {
    const names = ["a", "b", "c", "d", "e"];
    const Line = defineModel("line", Object.fromEntries(names.map((name) => [name, field.string({ presence: true })])));
    const Sheet = defineModel("sheet", { lines: hasMany(Line) });
    const { db, run } = await database([
      "create table sheets (id integer primary key)",
      `create table lines (id integer primary key, sheet_id integer, ${names.map((name) => `${name} text`)})`,
    ]);
    const agent = request(express().use(resource(Sheet, { store: kyselyStore(db, Sheet) })));
    const rows = (length) =>
      Array.from({ length }, (_, row) => names.map((name) => `sheet[lines_attributes][${row}][${name}]=${name}${row}`))
        .flat()
        .join("&");
    await agent
      .post("/sheets")
      .send(rows(10_001))
      .expect(413, /too many rows/);
    await agent.post("/sheets").send(rows(10_000)).expect(303);
    expect(await run("select count(*) as total, max(e) as last from lines")).toEqual([
      { total: 10_000, last: "e9999" },
    ]);
    expect((await agent.get("/sheets/1/edit").expect(200)).text.match(/value="e\d+"/g)).toHaveLength(10_000);
  });
});
