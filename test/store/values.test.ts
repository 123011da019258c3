import fc from "fast-check";
import { defineModel, defineType, field, hasMany } from "knockform";
import { sql } from "kysely";
import { afterEach, expect, test, vi } from "vitest";
import { onEachDatabase } from "../support/databases.js";
import { using } from "./fixtures.js";

const Sample = defineModel("sample", {
  text: field.text(),
  count: field.integer(),
  ratio: field.float(),
  price: field.decimal({ scale: 2 }),
  done: field.boolean(),
  day: field.date(),
  clock: field.time(),
  moment: field.datetime({ timeZone: "Europe/Berlin" }),
  naive: field.datetime({ timeZone: "UTC" }),
  words: field.list(field.string()),
  days: field.list(field.date()),
  amounts: field.list(field.decimal()),
});

afterEach(() => vi.unstubAllEnvs());

onEachDatabase(({ open, postgres }) => {
  const either = (onPostgres, onSqlite) => (postgres ? onPostgres : onSqlite);
  const SAMPLES = `create table samples ($id, text text, count bigint, ratio double precision,
    price ${either("numeric(30, 2)", "text")}, done boolean, day date, clock time, moment timestamptz, naive timestamp,
    words ${either("jsonb", "json")}, days ${either("date[]", "text")}, amounts ${either("numeric[]", "text")})`;

  test.each(["Pacific/Kiritimati", "America/Sao_Paulo"])("any values come back exactly, in %s", async (zone) => {
    vi.stubEnv("TZ", zone);
    const { db, run } = await open(SAMPLES);
    if (postgres) await run(`set time zone '${zone}'; set datestyle = 'German'`);
    const { save } = using(db, Sample);
    const instant = fc.date({ min: new Date("1800-01-01"), max: new Date("2200-01-01"), noInvalidDate: true });
    const iso = instant.map((date) => date.toISOString());
    const day = iso.map((text) => text.slice(0, 10));
    const text = fc.string({ unit: "binary" }).map((each) => each.replace(/[\0\r]/g, ""));
    const money = fc.bigInt(0n, 10n ** 25n).map((whole) => `${whole}.10`);
    const scalars = {
      text: fc.oneof(text, fc.constantFrom("007", "null", '["x"]', "'; --")),
      count: fc.maxSafeInteger(),
      ratio: fc.double({ min: 1e-9, max: 1e18, noNaN: true }),
      price: money,
      done: fc.boolean(),
      day,
      clock: fc.constantFrom("00:00", "14:30", "23:59:59", "01:02:03.456"),
      moment: iso,
      naive: iso,
    };
    const sample = fc.record({
      ...Object.fromEntries(Object.entries(scalars).map(([name, values]) => [name, fc.option(values)])),
      words: fc.array(text.filter(Boolean)),
      days: fc.array(day),
      amounts: fc.array(money),
    });
    const roundTrip = fc.asyncProperty(sample, sample, async (first, second) => {
      const record = await save(first);
      expect(record).toEqual({ id: record.id, ...first });
      expect(await save(second, record)).toEqual({ id: record.id, ...second });
    });
    await fc.assert(roundTrip, { seed: 7, numRuns: 40 });
  });

  test("a decimal that its column would round is an error, and never a different number", async () => {
    const { db } = await open("create table prices ($id, amount decimal(12, 2))");
    const { save, refuse } = using(db, defineModel("price", { amount: field.decimal({ scale: 2 }) }));
    expect((await save({ amount: "1234567890.1" })).amount).toBe("1234567890.10");
    expect(await refuse({ amount: "12345678901234567.89" })).toHaveProperty("amount");
  });

  test("ids and columns beyond 2^53 stay exact", async () => {
    const big = "9007199254740993";
    const { db, run } = await open(`create table boxes (id bigint primary key, owner_id bigint);
      create table items ($id, box_id bigint references boxes, name text)`);
    await run(`insert into boxes values (${big}, ${big}), (9007199254740992, 5)`);
    const Item = defineModel("item", { name: field.string() });
    const { store, save } = using(db, defineModel("box", { items: hasMany(Item) }));
    const saved = await save({ items: [{ name: "a" }] }, await store.find(big), { scope: { owner_id: big } });
    expect(saved).toEqual({ id: big, owner_id: big, items: [{ id: 1, name: "a" }] });
    expect(await store.find("9007199254740992")).toMatchObject({ owner_id: 5, items: [] });
  });

  test.each([
    [
      "the database's default",
      either("uuid primary key default gen_random_uuid()", "text primary key default (hex(randomblob(9)))"),
      "",
    ],
    ["no default", "text primary key", ""],
    ["no rowid", "text primary key", either("", "without rowid")],
  ])("text ids with %s are matched to their rows", async (_, id, suffix) => {
    const { db } = await open(`create table boxes (id ${id}) ${suffix};
      create table items (id ${id}, box_id ${id.split(" ")[0]} references boxes, name text, position integer) ${suffix}`);
    const items = hasMany(defineModel("item", { name: field.string() }), { orderBy: "position", allowDestroy: true });
    const { store, parse, save } = using(db, defineModel("box", { items }));
    const form = await parse({ items: Array.from({ length: 30 }, (_, at) => ({ name: `items[${at}]` })) });
    const record = await store.save(form);
    expect(form.ids).toEqual(Object.fromEntries(record.items.map(({ name, id }) => [name, id])));
    const edits = [
      { id: record.items[0].id, _destroy: true },
      { id: record.items[1].id, name: "first" },
    ];
    expect((await save({ items: edits }, record)).items[0].name).toBe("first");
    expect(await store.find("abc")).toBeNull();
    expect(await store.delete(record.id)).toBe(true);
  });

  test("a field that was not given gets its column's default, and rows keep their order", async () => {
    const { db } = await open(
      "create table boxes ($id); create table items ($id, box_id integer, name text default 'new')",
    );
    const { save } = using(db, defineModel("box", { items: hasMany(defineModel("item", { name: field.string() })) }));
    const namesOf = async (items) => (await save({ items })).items.map(({ name }) => name);
    expect(await namesOf([{ name: "a" }, { _new: "1" }, { name: null }])).toEqual(["a", "new", null]);
    expect(await namesOf([{ _new: "1" }, { _new: "1" }])).toEqual(["new", "new"]);
  });

  test("passwords and virtual fields are neither stored nor loaded, and a hash goes through set", async () => {
    const { db, run } = await open("create table users ($id, password text, password_digest text, code text, at text)");
    const User = defineModel("user", {
      password: field.password({ confirmation: true }),
      terms: field.boolean({ virtual: true }),
    });
    const set = { passwordDigest: "hash", code: 5, at: sql`lower('SQL')` };
    const { save, store } = using(db, User);
    await save({ password: "secret", password_confirmation: "secret", terms: true }, undefined, { set });
    expect(await run("select password from users")).toEqual([{ password: null }]);
    await run("update users set password = 'legacy'");
    expect(await store.find(1)).toEqual({ id: 1, password_digest: "hash", code: "5", at: "sql" });
  });

  test("a blank select clears a foreign key that is text", async () => {
    const { db } = await open(
      "create table teams (id text primary key); create table users ($id, team_id text references teams)",
    );
    const { save } = using(db, defineModel("user", { teamId: field.string() }));
    expect(await save({ teamId: "" })).toEqual({ id: 1, teamId: null });
  });

  test("a custom type's object is kept in a json column, and needs load in any other", async () => {
    const point = defineType("point", {
      parse: (text) => ({ x: +text.split(",")[0], y: +text.split(",")[1] }),
      format: ({ x, y }) => `${x},${y}`,
    });
    const { db } = await open("create table places ($id, centre json, corner text)");
    const { save } = using(db, defineModel("place", { centre: point(), corner: point() }));
    expect((await save({ centre: "1,2" })).centre).toEqual({ x: 1, y: 2 });
    await expect(save({ corner: "1,2" })).rejects.toThrow(
      'Give it a load function that reads its text back, or make "corner"',
    );
  });
});
