import express from "express";
import { belongsTo, defineModel, field, hasMany, hasOne } from "knockform";
import { formSaved, forms, readForm, renderForm, resource } from "knockform/express";
import { kyselyStore } from "knockform/kysely";
import { CamelCasePlugin } from "kysely";
import request from "supertest";
import { describe, expect, test } from "vitest";
import { columnDigests, wasInScope } from "../../helpers/express/resource/live/column-digests.js";
import { servedPage } from "../support/jsdom-page.js";
import { database, etaApp, JSON_TYPE, listen, pageOf, submit, textsOf } from "./support.js";

const removable = { allowDestroy: true };
const REMOTE = `<%= it.formFor(it.form, { remote: true, ...it.options }, (f) => { %>
  <%= f.errorSummary() %><%= f.inputs() %><% }) %>`;
const Setting = defineModel("setting", { name: field.string(), value: field.string() });

/** An app whose replies to writes are lost while `net.loses` is set. */
function remoteApp(net) {
  return etaApp({ "form.eta": REMOTE }).use((req, res, next) => {
    if (net.loses && req.method !== "GET") res.end = () => req.socket.destroy();
    next();
  }, forms());
}

describe("a page that saves by fetch", () => {
  const Boat = defineModel("boat", {
    name: field.string(),
    berth: belongsTo(defineModel("berth", { pier: field.string() }), removable),
    settings: hasMany(Setting, removable),
    sails: hasMany(defineModel("sail", { kind: field.string() }), { ...removable, orderBy: "position" }),
    engine: hasOne(defineModel("engine", { make: field.string() }), removable),
    hands: hasMany(defineModel("hand", { name: field.string() }), removable),
    guests: hasMany(defineModel("guest", { email: field.string() }), { virtual: true }),
  });

  async function setUp() {
    const { db, run } = await database([
      "create table boats (id integer primary key, name text, berth_id integer, sails json, engine json, lock_version integer)",
      "create table berths (id integer primary key, pier text)",
      "create table settings (boat_id integer, name text, value text, lock_version integer, primary key (boat_id, name))",
      "create table hands (id integer primary key, boat_id integer, name text, deleted_at text)",
      `insert into boats values (1, 'Ida', 1, '[{"kind":"jib","area":9},{"kind":"main"}]', '{"make":"Volvo"}', 0)`,
      "insert into berths values (1, 'A')",
      "insert into settings values (1, 'a', '1', 0), (1, 'b', '2', 3)",
      "insert into hands values (1, 1, 'Ann', null)",
    ]);
    const models = { setting: { columns: { id: "name" } }, hand: { softDelete: "deleted_at" } };
    const [store, net] = [kyselyStore(db, Boat, { models }), {}];
    const { url } = await listen(remoteApp(net).use(resource(Boat, { store, views: "." })));
    const open = () => servedPage(`${url}/boats/1/edit`);
    const page = await open();
    const save = async ({ vm } = page) => [!!(await vm.save()), vm.$form.dirty()];
    return { run, store, net, page, vm: page.vm, open, save };
  }

  const SAVED = [true, false];
  const settingsOf = async (run) =>
    (await run("select name || value as text from settings order by 1")).map(({ text }) => text);

  describe.each([false, true])("when the first reply is lost: %s", (loses) => {
    test("goes on editing rows that have swapped or changed their names", async () => {
      const { run, net, vm, save } = await setUp();
      const [a, b] = vm.settings();
      a.name("b");
      b.name("c");
      net.loses = loses;
      await save();
      net.loses = false;
      a.value("3");
      b.value("4");
      expect(await save()).toEqual(SAVED);
      expect(await settingsOf(run)).toEqual(["b3", "c4"]);
    });

    test("stores each new row once, in JSON, behind a key and beside a marked row", async () => {
      const { run, store, net, page, vm, save } = await setUp();
      for (const intent of ["remove:berth", "add:berth", "remove:engine", "add:engine", "remove:hands[0]"])
        page.press(intent);
      for (const intent of ["add:sails", "add:hands", "add:guests"]) page.press(intent);
      vm.berth().pier("B");
      vm.engine().make("Yanmar");
      vm.sails()[2].kind("kite");
      vm.hands()[0].name("Bob");
      vm.guests()[0].email("a@example.com");
      net.loses = loses;
      await save();
      net.loses = false;
      vm.berth().pier("C");
      vm.engine().make("Beta");
      vm.sails()[0].kind("genoa");
      vm.sails()[2].kind("storm");
      expect(await save()).toEqual(SAVED);
      expect(await store.find(1)).toMatchObject({
        berth: { pier: "C" },
        engine: { make: "Beta" },
        sails: [{ kind: "genoa" }, { kind: "main" }, { kind: "storm" }],
        hands: [{ name: "Bob" }],
      });
      expect([await run("select pier from berths"), vm.guests().length]).toEqual([[{ pier: "C" }], 1]);
    });
  });

  test("merges another page's changes to rows in JSON that had no ids", async () => {
    const { store, vm, open, save } = await setUp();
    const other = await open();
    other.vm.sails()[0].kind("genoa");
    await save(other);
    vm.sails()[1].kind("mizzen");
    await save();
    expect(await save()).toEqual(SAVED);
    expect((await store.find(1)).sails).toMatchObject([{ kind: "genoa" }, { kind: "mizzen" }]);
  });

  test("saves several records again and again, with rows of one name and their own versions", async () => {
    const { db, run } = await database([
      "create table boats (id integer primary key, name text)",
      "create table settings (boat_id integer, name text, value text, lock_version integer, primary key (boat_id, name))",
      "insert into boats values (1, 'Ida'), (2, 'Una')",
      "insert into settings values (1, 'a', '1', 0), (2, 'a', '2', 5)",
    ]);
    const Plain = Boat.pick("name", "settings");
    const Fleet = defineModel("fleet", { boats: hasMany(Plain, removable) });
    const store = kyselyStore(db, Plain, { models: { setting: { columns: { id: "name" } } } });
    const net = {};
    const app = remoteApp(net).all("/fleet", async (req, res) => {
      const [record, locals] = [{ id: "all", boats: (await store.list()).records }, { options: { url: "/fleet" } }];
      if (req.method === "GET") return renderForm(res, "form", Fleet.form(record), locals);
      const form = await readForm(req, Fleet, { record, store });
      const saved = form.ok && (await store.saveAll(form));
      return saved ? formSaved(res, form, saved, "/fleet") : renderForm(res, "form", form, locals);
    });
    const { vm, press } = await servedPage(`${(await listen(app)).url}/fleet`);
    const [setting] = vm.boats()[0].settings();
    setting.value("3");
    press("add:boats");
    vm.boats()[2].name("Eve");
    net.loses = true;
    await vm.save();
    net.loses = false;
    vm.boats()[2].name("Eva");
    expect(await vm.save()).toBeTruthy();
    setting.value("4");
    expect(await vm.save()).toBeTruthy();
    await run("update settings set value = '9', lock_version = 5 where boat_id = 1");
    setting.value("5");
    expect(await vm.save()).toBeFalsy();
    expect(await settingsOf(run)).toEqual(["a2", "a9"]);
    expect((await run("select name from boats")).map(({ name }) => name)).toEqual(["Ida", "Una", "Eva"]);
  });
});

describe("a virtual field with initial", () => {
  const Ban = defineModel("ban", { hours: field.integer({ virtual: true, initial: ({ minutes }) => minutes / 60 }) });

  test("shows what is stored after a conflict", async () => {
    const { db, run } = await database([
      "create table bans (id integer primary key, minutes integer, lock_version integer)",
      "insert into bans values (1, 60, 0)",
    ]);
    const agent = request.agent(express().use(forms(), resource(Ban, { store: kyselyStore(db, Ban) })));
    const page = await agent.get("/bans/1/edit");
    await run("update bans set minutes = 180, lock_version = 1");
    const reply = await submit(agent, page, { ban_hours: "2" }).expect(409);
    expect(textsOf(pageOf(reply), "[data-stored=hours]")).toEqual(["Now stored: 3"]);
  });

  test("counts as someone else's change when an earlier save is asked about", async () => {
    const { db, run } = await database([
      "create table bans (id integer primary key, minutes integer, reason text)",
      "insert into bans values (1, 60, 'spam')",
    ]);
    const Model = Ban.extend({ reason: field.string() });
    const agent = request.agent(express().use(forms(), resource(Model, { store: kyselyStore(db, Model) })));
    const send = (reason) =>
      agent.patch("/bans/1").accept(JSON_TYPE).send({ ban: { reason }, _submission: "kf-script-1" });
    await send("ham").expect(200);
    expect((await send("eggs")).body.earlier.unchanged).toBe(true);
    await run("update bans set minutes = 180");
    expect((await send("eggs")).body.earlier.unchanged).toBe(false);
  });
});

test("readForm keeps a uniqueness rule to its scope, whatever owner is posted", async () => {
  const { db } = await database([
    "create table plans (id integer primary key, owner_id integer, title text)",
    "insert into plans values (1, 1, 'theirs'), (2, 2, 'mine')",
  ]);
  const Plan = defineModel("plan", {
    ownerId: field.integer(),
    title: field.string({ uniqueness: { scope: "ownerId" } }),
  });
  const store = kyselyStore(db, Plan);
  const app = express().post("/", async (req, res) => {
    res.json((await readForm(req, Plan, { store, scope: { owner_id: 2 } })).errors);
  });
  const check = async (title) =>
    (
      await request(app)
        .post("/")
        .send({ plan: { ownerId: 1, title }, _intent: "check" })
    ).body;
  expect([await check("theirs"), await check("mine")]).toEqual([{}, { title: ["has already been taken"] }]);
});

test("a slug may name its column as the table does, under CamelCasePlugin too", async () => {
  const { db } = await database(["create table pages (id integer primary key, title text, url_key text)"]);
  const Page = defineModel("page", { title: field.string() });
  const store = kyselyStore(db.withPlugin(new CamelCasePlugin()), Page);
  const set = (_req, { values }) => ({ url_key: values.title });
  const agent = request.agent(express().use(forms(), resource(Page, { store, slug: "url_key", set })));
  const { body } = await agent
    .post("/pages")
    .accept(JSON_TYPE)
    .send({ page: { title: "a/b é" } });
  expect(body.location).toBe("/pages/a%2Fb%20%C3%A9");
  await agent.get(body.location).expect(200);
});

test("a deleted record is known to have been in a scope that spells its columns otherwise", () => {
  const digests = columnDigests({ id: 1, ownerId: 7 });
  expect([7, 8].map((owner_id) => wasInScope(digests, { owner_id }))).toEqual([true, false]);
});
