import { formSaved, forms, readForm, renderForm, resource } from "knockform/express";
import request from "supertest";
import { expect, it } from "vitest";
import { etaApp, FORM_VIEW, JSON_TYPE, Post, pageOf, postStore, submissionOf, submit, textsOf } from "./support.js";

const AWAY = Object.assign(new Error("away"), { status: 503 });
const TYPED = { post_title: "Typed", post_stars: "4", post_comments_attributes_1_text: "Changed" };

/** A stored post with its edit page open, behind a store whose methods can be made to fail. */
async function editing(options = {}, views = {}) {
  const { store, run } = await postStore();
  await run("insert into posts (title, lock_version) values ('Stored', 3)");
  await run("insert into comments (post_id, text, position) values (1, 'a', 0), (1, 'b', 1), (1, 'c', 2)");
  const failing = {};
  const orFail =
    (name, work) =>
    (...given) =>
      failing[name] ? Promise.reject(failing[name]) : work(...given);
  const flaky = Object.fromEntries(Object.entries(store).map(([name, work]) => [name, orFail(name, work)]));
  const hooks = Object.fromEntries(["scope", "context", "set"].map((name) => [name, orFail(name, () => ({}))]));
  const causes = [];
  const app = etaApp(views).use(
    forms({ onError: (cause) => causes.push(cause) }),
    resource(Post, { store: flaky, ...hooks, ...options }),
  );
  app.patch("/own/:id", async (req, res) => {
    const form = await readForm(req, Post, { record: flaky.find(req.params.id) });
    const post = form.ok && (await store.save(form));
    return post ? formSaved(res, form, post, "/") : renderForm(res, "form", form);
  });
  const agent = request(app);
  return { agent, run, failing, causes, page: await agent.get("/posts/1/edit") };
}

function expectAsTyped(reply, message) {
  const page = pageOf(reply);
  expect(Object.keys(TYPED).map((id) => page.getElementById(id).value)).toEqual(Object.values(TYPED));
  expect(textsOf(page, ".kf-summary li")).toEqual([expect.stringContaining(message)]);
}

it.each([
  ["find", AWAY, 503],
  ["scope", AWAY, 503],
  ["context", AWAY, 503],
  ["save", AWAY, 503],
  ["find", new Error("bug"), 500],
  ["set", new Error("bug"), 500],
  ["save", new Error("bug"), 500],
])("when %s fails with %s, the form comes back as typed and saves later", async (step, error, status) => {
  const { agent, run, failing, causes, page } = await editing();
  const removed = await submit(agent, page).send("_intent=remove:comments[0]").expect(200);
  failing[step] = error;
  const failed = await submit(agent, removed, TYPED).expect(status);
  expectAsTyped(failed, "Nothing you typed is lost");
  expect(causes).toEqual([error]);
  failing[step] = undefined;
  await submit(agent, failed).expect(303);
  expect(await run("select title, lock_version from posts")).toEqual([{ title: "Typed", lock_version: 4 }]);
  expect(await run("select id, text from comments")).toEqual([
    { id: 2, text: "Changed" },
    { id: 3, text: "c" },
  ]);
});

it("a form that waited out an outage still notices someone else's save", async () => {
  const { agent, run, failing, page } = await editing();
  failing.find = AWAY;
  const failed = await submit(agent, page, TYPED).expect(503);
  failing.find = undefined;
  await run("update posts set lock_version = 4");
  await submit(agent, failed).expect(409);
});

it("a new record's form survives a failing hook", async () => {
  const { agent } = await editing({ authorize: (_req, action) => action !== "create" || Promise.reject(AWAY) });
  const failed = await submit(agent, await agent.get("/posts/new"), { post_title: "Typed" }).expect(503);
  expect(pageOf(failed).getElementById("post_title").value).toBe("Typed");
});

it("a record that was deleted meanwhile keeps what was typed", async () => {
  const { agent, page } = await editing();
  await agent.delete("/posts/1").expect(303);
  expectAsTyped(await submit(agent, page, TYPED).expect(404), "Someone else deleted this");
  expect((await submit(agent, page, TYPED).accept(JSON_TYPE).expect(404)).body.record).toBeNull();
});

it("a visitor who may open no form is not shown one by way of a missing record", async () => {
  const { agent } = await editing({ authorize: (req, _action, record) => req.method === "GET" && record.id });
  const reply = await agent.patch("/posts/99").send("post[title]=x").expect(404);
  expect(pageOf(reply).querySelector("form")).toBeNull();
});

it("a view that cannot do without the record gives way to the advice to go back", async () => {
  const views = { "posts/edit.eta": "<%= it.record.title.length %><%= it.formFor(it.form, (f) => f.inputs()) %>" };
  const { agent, failing, page } = await editing({}, views);
  failing.find = AWAY;
  await submit(agent, page, TYPED).expect(503, /Go back/);
});

it("reads and deletes say that the database is away, and recover", async () => {
  const { agent, failing } = await editing();
  Object.assign(failing, { list: AWAY, delete: AWAY });
  await agent.get("/posts").expect(503, /not answering/);
  await agent
    .delete("/posts/1")
    .accept(JSON_TYPE)
    .expect(503, /"base":\["The database is not answering/);
  failing.list = undefined;
  await agent.get("/posts").expect(200, /Stored/);
});

it("a hand-written route that gives readForm a promise of the record keeps the typing too", async () => {
  const { agent, run, failing, page } = await editing({}, { "form.eta": FORM_VIEW });
  const { body } = submissionOf(page, TYPED);
  expectAsTyped(await agent.patch("/own/9").send(body).expect(404), "Someone else deleted this");
  failing.find = AWAY;
  const failed = await agent.patch("/own/1").send(body).expect(503);
  expectAsTyped(failed, "not answering");
  failing.find = undefined;
  await submit(agent, failed).expect(303);
  expect(await run("select text from comments")).toEqual([{ text: "a" }, { text: "Changed" }, { text: "c" }]);
});
