import express from "express";
import { defineModel, field, hasMany } from "knockform";
import { forms, resource } from "knockform/express";
import { kyselyStore } from "knockform/kysely";
import request from "supertest";
import { describe, expect, it } from "vitest";
import { database, JSON_TYPE, pageOf, showingErrors, submissionOf, submit } from "./support.js";

const TAKEN = { title: ["has already been taken"] };
const serve = (model, options) => request.agent(showingErrors(express().use(forms(), resource(model, options))));

/** The same store with only what the `Store` interface has, as another ORM's would be. */
const plain = ({ find, list, save, delete: remove, isTaken, hasSaved }) => ({
  find,
  list,
  save,
  delete: remove,
  isTaken,
  hasSaved,
});

describe.each([
  ["scope", "ownerId", false],
  ["scope", "author", false],
  ["set", "ownerId", false],
  ["set", "author", false],
  ["scope", "ownerId", true],
  ["set", "ownerId", true],
])("uniqueness within an owner that %s decides (field %s, plain store: %s)", (hook, name, isPlain) => {
  async function setUp(owner = {}) {
    const { db } = await database(["create table plans (id integer primary key, owner_id integer, title text)"]);
    const Plan = defineModel("plan", {
      [name]: field.integer(owner),
      title: field.string({ uniqueness: { scope: name } }),
    });
    const store = kyselyStore(db, Plan, { models: { plan: { columns: { [name]: "owner_id" } } } });
    const agent = serve(Plan, {
      store: isPlain ? plain(store) : store,
      [hook]: (req) => ({ owner_id: Number(req.get("user")) }),
    });
    return (user, plan, extra = {}) =>
      agent
        .post("/plans")
        .set("user", `${user}`)
        .accept(JSON_TYPE)
        .send({ plan, ...extra });
  }

  it.each([{}, { readOnly: true }])(
    "refuses an owner's second use of a value, and no one else's first (%o)",
    async (owner) => {
      const post = await setUp(owner);
      await post(1, { title: "a" }).expect(201);
      await post(1, { title: "a", [name]: 9 }).expect(422, { errors: TAKEN });
      await post(2, { title: "a", [name]: 1 }).expect(201);
    },
  );

  it("tells a check nothing about an owner that it names", async () => {
    const post = await setUp();
    await post(1, { title: "a" });
    expect((await post(2, { title: "a", [name]: 1 }, { _intent: "check" })).body.errors).toEqual({});
    expect((await post(1, { title: "a" }, { _intent: "check" })).body.errors).toEqual(hook === "scope" ? TAKEN : {});
  });

  it("does not call a value taken by the first copy of the same submission", async () => {
    const post = await setUp();
    for (const _ of [1, 2])
      expect((await post(1, { title: "a" }, { _submission: "s" })).body.record).toMatchObject({ id: 1 });
  });
});

describe("a virtual field with initial", () => {
  const Ban = defineModel("ban", {
    reason: field.string(),
    days: field.integer({ virtual: true, default: 1, initial: ({ term }) => Number(term.split(" ")[0]) }),
    witnesses: hasMany(defineModel("witness", { name: field.string() }), { virtual: true }),
  });

  async function setUp() {
    const { db, run } = await database([
      "create table bans (id integer primary key, reason text, term text)",
      "insert into bans values (1, 'spam', '7 days')",
    ]);
    const store = kyselyStore(db, Ban);
    return { run, store, agent: serve(Ban, { store, set: (_req, { values }) => ({ term: `${values.days} days` }) }) };
  }

  it("starts from the record, so saving other fields leaves its column as it was", async () => {
    const { agent, run } = await setUp();
    expect(pageOf(await agent.get("/bans/new")).getElementById("ban_days").value).toBe("1");
    await submit(agent, await agent.get("/bans/1/edit"), { ban_reason: "eggs" }).expect(303);
    const { body } = await agent
      .patch("/bans/1")
      .accept(JSON_TYPE)
      .send({ ban: { reason: "ham", witnesses: [{ name: "a" }] } });
    expect(body.record).toEqual({ id: 1, reason: "ham", days: 7 });
    expect(await run("select term from bans")).toEqual([{ term: "7 days" }]);
  });

  it("keeps what was typed when the record is gone", async () => {
    const { agent, store } = await setUp();
    const { action, body } = submissionOf(await agent.get("/bans/1/edit"), { ban_days: "9" });
    await store.delete(1);
    expect(pageOf(await agent.post(action).send(body).expect(404)).getElementById("ban_days").value).toBe("9");
  });
});
