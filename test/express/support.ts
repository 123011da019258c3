import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import express from "express";
import { JSDOM } from "jsdom";
import { defineModel, field, hasMany } from "knockform";
import { etaEngine, formSaved, forms, readForm, renderForm } from "knockform/express";
import { createSubmissionsTable, kyselyStore } from "knockform/kysely";
import { sql } from "kysely";
import { onTestFinished } from "vitest";
import { connect } from "../store/connect.js";

export const JSON_TYPE = "application/json";

export const Comment = defineModel("comment", { text: field.string({ presence: true }) });
export const Post = defineModel("post", {
  title: field.string({ presence: true }),
  stars: field.integer(),
  published: field.boolean(),
  comments: hasMany(Comment, { allowDestroy: true, orderBy: "position" }),
});

export const FORM_VIEW = "<%= it.formFor(it.form, (f) => { %><%= f.errorSummary() %><%= f.inputs() %><% }) %>";

/** A folder of files that lasts for one test. */
export function folderOf(files) {
  const folder = mkdtempSync(join(tmpdir(), "knockform-views-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

export function etaApp(views = {}, config = undefined) {
  return express().engine("eta", etaEngine(config)).set("view engine", "eta").set("views", folderOf(views));
}

/** Ends an app with a handler that shows errors as text. */
export function showingErrors(app) {
  return app.use((error, _req, res, _next) => res.status(error.status ?? 500).send(error.message));
}

/** An app with one hand-written route, and the forms that it would have saved. */
export function formApp({ model = Post, settings = {}, options = {}, before = [] } = {}) {
  const saved = [];
  const app = etaApp({ "form.eta": FORM_VIEW }).use(...before, forms(settings));
  app.all("/posts", async (req, res) => {
    if (req.method === "GET") return renderForm(res, "form", model.form());
    const form = await readForm(req, model, options);
    if (!form.ok) return renderForm(res, "form", form);
    saved.push(form.values);
    formSaved(res, form, { ...form.values, id: 1 }, "/posts/1");
  });
  return { app: showingErrors(app), saved };
}

export async function database(schema) {
  const db = connect(join(folderOf({}), "test.db"));
  onTestFinished(() => db.destroy());
  const run = async (statement) => (await sql.raw(statement).execute(db)).rows;
  for (const statement of schema) await run(statement);
  await createSubmissionsTable(db);
  return { db, run };
}

export async function postStore() {
  const { db, run } = await database([
    `create table posts (id integer primary key autoincrement, title text, stars integer, published boolean,
      owner_id integer, secret text, lock_version integer not null default 0)`,
    "create table comments (id integer primary key, post_id integer references posts, text text, position integer)",
  ]);
  return { db, run, store: kyselyStore(db, Post) };
}

export async function listen(app) {
  const server = createServer(app).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const { port } = server.address();
  return { server, port, url: `http://127.0.0.1:${port}` };
}

export function pageOf({ text }) {
  return new JSDOM(text).window.document;
}

export function textsOf(page, selector) {
  return [...page.querySelectorAll(selector)].map((element) => element.textContent.trim());
}

/** Where a page's form goes and what a browser would send, after `typed` is put in the controls with those ids. */
export function submissionOf(reply, typed = {}) {
  const page = pageOf(reply);
  for (const [id, value] of Object.entries(typed)) page.getElementById(id).value = value;
  const form = page.querySelector("form");
  const body = new URLSearchParams([...new page.defaultView.FormData(form)]).toString();
  return { action: form.getAttribute("action"), body };
}

export function submit(agent, reply, typed) {
  const { action, body } = submissionOf(reply, typed);
  return agent.post(action).send(body);
}
