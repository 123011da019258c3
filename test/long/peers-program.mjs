// Someone's application and its test, which between them use every peer dependency. It runs in a project of its own.
import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { setTimeout as pause } from "node:timers/promises";
import esbuild from "esbuild";
import express from "express";
import { defineModel, field, hasMany } from "knockform";
import { etaEngine, forms, resource } from "knockform/express";
import { createSubmissionsTable, kyselyStore } from "knockform/kysely";
import { visit } from "knockform/testing";
import { Kysely, SqliteDialect } from "kysely";
import Database from "libsql";
import supertest from "supertest";

const Line = defineModel("line", { text: field.string({ presence: true }) });
const Order = defineModel("order", {
  title: field.string({ presence: true }),
  rush: field.boolean(),
  reason: field.string({ options: ["Gift", "Late"], when: { rush: true } }),
  fee: field.integer({ compute: ({ rush }) => (rush ? 9 : 0) }),
  scan: field.file(),
  lines: hasMany(Line, { allowDestroy: true }),
});

const database = new Database(":memory:");
database.exec(`create table orders (id integer primary key, title text, rush integer, reason text, fee integer,
    scan text, lock_version integer not null default 0);
  create table lines (id integer primary key, order_id integer references orders, text text)`);
const db = new Kysely({ dialect: new SqliteDialect({ database }) });
await createSubmissionsTable(db);
const save = async (file) => ({ name: file.name, type: file.type, size: file.size, url: `/${await file.text()}` });
const store = kyselyStore(db, Order, { files: { save } });

mkdirSync("views/orders", { recursive: true });
writeFileSync(
  "views/orders/form.eta",
  `<!doctype html><meta charset="utf-8">
<%= it.formFor(it.form, { remote: true }, (f) => { %>
  <!-- ko live --><!-- /ko --> <%= f.errorSummary() %> <%= f.inputs() %> <%= f.submit() %>
<% }) %>
<%~ it.scripts ?? it.formScripts({ extras: ["live"] }) %>`,
);
writeFileSync("client.js", 'import "knockform/client"; import ko from "knockout"; window.version = ko.version;');
const { outputFiles } = await esbuild.build({ entryPoints: ["client.js"], bundle: true, write: false, format: "iife" });

const app = express().engine("eta", etaEngine()).set("view engine", "eta").use(forms());
app.get("/client.js", (_req, res) => res.type("js").send(outputFiles[0].text));
app.get("/word.js", (_req, res) => res.type("js").send('export const word = "größe";'));
app.get("/cookies", (req, res) => res.send(req.get("cookie")));
app.get("/in", (_req, res) => res.cookie("agent", "1").end());
app.get("/broken", (_req, res) => res.send('<script>throw new Error("broken")</script>'));
app.get("/missing", (_req, res) => res.send('<script src="/missing.js"></script>'));
app.get("/module", (_req, res) => {
  res.cookie("secure", "1", { secure: true }).send(`<script type="module">import { word } from "./word.js";
    document.cookie = "script=" + word.length; location.href = "/cookies";</script>`);
});
app.use((req, res, next) => {
  if (req.get("x-bundled")) res.locals.scripts = '<script src="/client.js"></script>';
  next();
});
app.use(resource(Order, { store, live: true }));

const agent = supertest.agent(app);
for (const options of [{}, { javascript: true }, { javascript: true, headers: { "X-Bundled": "1" } }]) {
  const page = await visit(agent, "/orders/new", options);
  await page.fill({ Title: "Größe", Rush: true, Reason: "Late" });
  await page.attach("Scan", new File(["bytes"], "scan.txt"));
  const line = await page.addRow("lines");
  await page.submit();
  assert.deepEqual(page.errors, { "lines[0].text": "can't be blank" });
  await line.fill("Text", "Tea");
  await page.press("Create Order");
  const { title, reason, fee, scan, lines } = await store.find((await store.list()).total);
  assert.deepEqual([title, reason, fee, scan.url, lines[0].text], ["Größe", "Late", 9, "/bytes", "Tea"]);
  page.close();
}
assert.equal((await store.list()).total, 3);

const live = await visit(agent, "/orders/1/edit", { javascript: true });
const other = await visit(agent, "/orders/1/edit");
await other.fill("Title", "Changed");
await other.submit();
for (let count = 0; count < 1000 && live.value("Title") !== "Changed"; count++) await pause(20);
assert.equal(live.value("Title"), "Changed");

await agent.get("/in");
assert.equal((await visit(agent, "/module", { javascript: true })).text, "agent=1; secure=1; script=5");
await assert.rejects(visit(app, "/broken", { javascript: true }), /broken/);
await assert.rejects(visit(app, "/missing", { javascript: true }), /missing\.js/);
// The live page is still open, and must not keep the process alive.
console.log("ok");
