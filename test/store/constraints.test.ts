import { defineModel, field, hasMany } from "knockform";
import { describe, expect, test } from "vitest";
import { onEachDatabase, onPostgres } from "../support/databases.js";
import { LUNCH, SURVEYS, Survey, using } from "./fixtures.js";

const TAKEN = ["has already been taken"];
const IN_USE = ["is still in use and cannot be removed"];
const Line = defineModel("line", { code: field.string(), quantity: field.integer(), productId: field.integer() });
const Order = defineModel("order", { email: field.string(), lines: hasMany(Line, { allowDestroy: true }) });
const ORDERS = `
  create table products ($id);
  insert into products (id) values (1);
  create table orders ($id, email text, total integer check (total >= 0));
  create unique index one_each on orders (lower(email));
  create table lines ($id, order_id integer references orders, code text not null default 'none',
    quantity integer, product_id integer references products, constraint sensible check (quantity > 0));`;

onEachDatabase(({ open }) => {
  async function setUp(schema, model) {
    const database = await open(schema);
    return { ...database, ...using(database.db, model) };
  }

  describe("a unique index", () => {
    test("marks the very rows of a batch that break it, and nothing is saved", async () => {
      const { store, parse, count } = await setUp(SURVEYS, Survey);
      const questions = Array.from({ length: 1500 }, (_, at) => ({ text: at === 700 || at === 1200 ? "3" : `${at}` }));
      const form = await parse({ questions });
      expect(await store.save(form)).toBeNull();
      expect(form.errors.toJSON()).toEqual({ "questions[700].text": TAKEN, "questions[1200].text": TAKEN });
      expect([form.status, form.ids, await count("surveys")]).toEqual([422, {}, 0]);
    });

    test("marks a changed row, and undoes the rest of the save", async () => {
      const { store, save, refuse } = await setUp(SURVEYS, Survey);
      const record = await save(LUNCH);
      const [where, when] = record.questions;
      const questions = [{ id: where.id }, { id: when.id, text: "Where?" }];
      expect(await refuse({ title: "Tea", questions }, record)).toEqual({ "questions[1].text": TAKEN });
      expect(await store.find(record.id)).toEqual(record);
    });

    test("on an expression marks its field", async () => {
      const { save, refuse } = await setUp(ORDERS, Order);
      await save({ email: "a@example.com" });
      expect(await refuse({ email: "A@example.com" })).toEqual({ email: TAKEN });
    });

    test("lets a value be removed or given up, and added again in the same save", async () => {
      const { save } = await setUp(SURVEYS, Survey);
      const record = await save(LUNCH);
      const [where, when] = record.questions;
      const questions = [
        { text: "Where?" },
        { text: "When?" },
        { id: where.id, _destroy: true },
        { id: when.id, text: "Why?" },
      ];
      const saved = await save({ questions, cover: { _new: "1", caption: "Salad" } }, record);
      expect(saved.questions.map(({ text }) => text)).toEqual(["Where?", "When?", "Why?"]);
      expect(saved.cover.caption).toBe("Salad");
    });

    test("lets rows swap their values and their positions", async () => {
      const { save } = await setUp(SURVEYS, Survey);
      const record = await save(LUNCH);
      const [where, when] = record.questions;
      const questions = [
        { id: when.id, text: "Where?" },
        { id: where.id, text: "When?" },
      ];
      expect((await save({ questions }, record)).questions).toMatchObject(questions);
    });
  });

  test("a broken reference, a null and a failed check each land on their field", async () => {
    const { refuse } = await setUp(ORDERS, Order);
    const lines = [{ productId: 1 }, { productId: 2 }, { code: null }, { code: "x", quantity: 0 }];
    expect(await refuse({ lines })).toEqual({
      "lines[1].productId": ["must exist"],
      "lines[2].code": ["can't be blank"],
      "lines[3].quantity": ["is invalid"],
    });
  });

  test("a constraint on a column that is no field is an error of the record", async () => {
    const { refuse } = await setUp(ORDERS, Order);
    expect(await refuse({ email: "a" }, undefined, { set: { total: -1 } })).toEqual({ base: ["is invalid"] });
  });

  test("a constraint that waits for the commit is an error of the record, and the next save works", async () => {
    const schema = ORDERS.replace("references products", "$& deferrable initially deferred");
    const { refuse, save, count } = await setUp(schema, Order);
    expect(await refuse({ lines: [{ productId: 2 }] })).toEqual({ base: ["is invalid"] });
    await save({ lines: [{ productId: 1 }] });
    expect(await count("orders")).toBe(1);
  });

  describe("a row that another table refers to", () => {
    async function voted() {
      const setup = await setUp(`${SURVEYS} create table votes (choice_id integer references choices)`, Survey);
      const record = await setup.save(LUNCH);
      await setup.run(`insert into votes values (${record.questions[1].choices[0].id})`);
      return { ...setup, record };
    }

    test("comes back with an error when it, or a row above it, is removed", async () => {
      const { store, parse, refuse, record } = await voted();
      const form = await parse({ questions: record.questions.map(({ id }) => ({ id, _destroy: true })) }, record);
      expect(await store.save(form)).toBeNull();
      expect(form.errors.toJSON()).toEqual({ "questions[1]": IN_USE });
      expect(form.values.questions).toMatchObject([{ text: "When?" }]);
      const { id, choices } = record.questions[1];
      const questions = [{ id, choices: [{ id: choices[0].id, _destroy: true }] }];
      expect(await refuse({ questions }, record)).toEqual({ "questions[0].choices[0]": IN_USE });
      expect(await store.find(record.id)).toEqual(record);
    });

    test("keeps its record from being deleted, with a 409 that says why", async () => {
      const { store, record } = await voted();
      await expect(store.delete(record.id)).rejects.toMatchObject({
        name: "RequestError",
        status: 409,
        message: "This survey cannot be deleted, because other records still refer to it.",
      });
      expect(await store.find(record.id)).toEqual(record);
    });

    test("is deleted when the row that refers to it goes too", async () => {
      const schema = `${SURVEYS} alter table questions add column cover_id integer references covers`;
      const { store, save, run } = await setUp(schema, Survey);
      const record = await save(LUNCH);
      await run(`update questions set cover_id = ${record.cover.id}`);
      expect(await store.delete(record.id)).toBe(true);
    });
  });

  test("a uniqueness rule asks the store, for nested rows too, and ignores the row itself", async () => {
    const Coded = defineModel("line", {
      code: field.string({ uniqueness: { scope: "quantity" } }),
      quantity: field.integer(),
    });
    const Checked = Order.extend({
      email: field.string({ uniqueness: { caseSensitive: false } }),
      lines: hasMany(Coded),
    });
    const { save, parse, store } = await setUp(ORDERS, Checked);
    const { id } = await save({ email: "Émile_@x", lines: [{ code: "A" }] });
    const lines = [{ code: "a" }, { code: "A", quantity: 1 }, { code: "A" }];
    expect((await parse({ email: "éMILE_@X", lines })).errors.toJSON()).toEqual({
      email: TAKEN,
      "lines[2].code": TAKEN,
    });
    expect((await parse({ email: "Émil*_@x" })).ok).toBe(true);
    const record = await store.find(id);
    expect((await Checked.parse({ order: record }, { record })).ok).toBe(true);
  });
});

onPostgres(({ open }) => {
  test("a value that its column would round or refuse is an error on that field", async () => {
    const { db } = await open(`create type mood as enum ('glad');
      create table items ($id, code varchar(3), count smallint, price numeric(4, 2), token uuid, mood mood)`);
    const text = field.string();
    const Item = defineModel("item", {
      code: text,
      count: field.integer(),
      price: field.decimal(),
      token: text,
      mood: text,
    });
    const { refuse, save, store } = using(db, Item);
    expect(await refuse({ code: "four", count: 40_000, price: "1.234", token: "abc" })).toEqual({
      code: ["is too long (maximum is 3 characters)"],
      count: ["is too large to store exactly"],
      price: ["must have at most 2 decimal places"],
      token: ["is invalid"],
    });
    expect(await refuse({ code: "😀😀😀", price: "99.990", mood: "sad" })).toEqual({ mood: ["is invalid"] });
    const record = await save({ token: "", mood: "" });
    expect(record).toMatchObject({ token: null, mood: null });
    expect(await save({ mood: "glad", code: "abc" }, record)).toMatchObject({ mood: "glad", code: "abc" });
    expect(await store.isTaken({ model: "item", where: { mood: "sad" }, except: [], caseSensitive: true })).toBe(false);
  });
});
