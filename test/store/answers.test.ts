import { defineModel, field, hasMany } from "knockform";
import { createSubmissionsTable, kyselyStore } from "knockform/kysely";
import { CamelCasePlugin } from "kysely";
import { describe, expect, test } from "vitest";
import { onEachDatabase, onPostgres, onSqlite } from "../support/databases.js";
import { using } from "./fixtures.js";

const TAKEN = ["has already been taken"];
const Post = defineModel("post", { title: field.string(), text: field.string() });
const Stop = defineModel("stop", { home: field.boolean(), day: field.date() });
const Trip = defineModel("trip", { stops: hasMany(Stop) });

onEachDatabase(({ open, postgres }) => {
  const indexes = ["(lower(title))", "(lower(cast(title as text)) desc)", "(title) where text <> 'where'"];
  test.each(postgres ? [...indexes, "(title) include (text)"] : indexes)(
    "a unique index on %s marks its own field",
    async (index) => {
      const { db } = await open(
        `create table posts ($id, title varchar(80), text text); create unique index one on posts ${index}`,
      );
      const { save, refuse } = using(db, Post);
      await save({ title: "a", text: "x" });
      expect(await refuse({ title: "a", text: "y" })).toEqual({ title: TAKEN });
    },
  );

  describe("a value that one row of a parent may have", () => {
    const TRIPS = `create table trips ($id);
      create table stops ($id, trip_id integer, home boolean not null check (home in (true, false)), day date not null check (day > '2000-01-01' and day < '2040-01-01'));
      create unique index one_home on stops (trip_id) where home; create unique index one_a_day on stops (trip_id, day)`;
    const day = (at) => `2030-01-${10 + at}`;

    test("moves to an earlier or a later row, and is an error on the field when two have it", async () => {
      const { save, refuse } = using((await open(TRIPS)).db, Trip);
      let record = await save({ stops: [0, 1, 2].map((at) => ({ home: at === 2, day: day(at) })) });
      for (const id of [1, 3, 2]) {
        const stops = record.stops.map((stop) => ({ id: stop.id, home: stop.id === id }));
        record = await save({ stops }, record);
        expect(record.stops).toMatchObject(stops);
      }
      expect(await refuse({ stops: [{ id: 1, home: true }] }, record)).toEqual({ "stops[0].home": TAKEN });
    });

    test("is passed along a chain of rows", async () => {
      const { save } = using((await open(TRIPS)).db, Trip);
      const record = await save({ stops: Array.from({ length: 12 }, (_, at) => ({ home: false, day: day(at) })) });
      const stops = record.stops.map(({ id }, at) => ({ id, day: day(at + 1) }));
      expect((await save({ stops }, record)).stops).toMatchObject(stops);
    });
  });

  test("a table is found under the name that CamelCasePlugin gives it", async () => {
    const { connect } = await open("create table blog_posts ($id, title text, text text)");
    const { save } = using(connect({ plugins: [new CamelCasePlugin()] }), Post, {
      models: { post: { table: "blogPosts" } },
    });
    expect(await save({ title: "a" })).toMatchObject({ id: 1, title: "a" });
  });

  test("keys, versions and scopes find columns that are in camelCase", async () => {
    const { db } = await open(`create table trips ($id, "ownerId" integer, "lockVersion" integer);
      create table stops ($id, "tripId" integer, home boolean, day date)`);
    const { save, refuse } = using(db, Trip);
    const record = await save({ stops: [{ home: true }] }, undefined, { scope: { owner_id: 7 } });
    expect(await save({ stops: [{ home: false }] }, record)).toMatchObject({ ownerId: 7, lockVersion: 1 });
    expect(await refuse({ stops: [{ home: false }] }, record)).toHaveProperty("base");
  });

  describe("a uniqueness rule", () => {
    test.each([true, false])(
      "asks about 3,000 changed rows in a few short queries, with caseSensitive: %s",
      async (caseSensitive) => {
        const { db, queries } = await open(
          "create table orders ($id); create table lines ($id, order_id integer, name text)",
        );
        const Line = defineModel("line", { name: field.string({ uniqueness: { caseSensitive } }) });
        const Order = defineModel("order", { lines: hasMany(Line) });
        const { store, save } = using(db, Order);
        await save({ lines: [{ name: "é3001" }] });
        const record = await save({ lines: Array.from({ length: 3000 }, (_, at) => ({ name: `é${at}` })) });
        const lines = record.lines.map(({ id }, at) => ({ id, name: `é${at + 2}` }));
        let ids = 0;
        const isTaken = (query) => {
          ids += query.except.length;
          return store.isTaken(query);
        };
        queries.length = 0;
        const form = await Order.parse({ order: { lines } }, { record, store: { isTaken } });
        expect(form.errors.toJSON()).toEqual({ "lines[2999].name": TAKEN });
        expect(queries.length).toBeLessThan(15);
        expect(ids).toBeLessThanOrEqual(6000);
      },
    );

    test.each(["scope", "set"])("is held against the owner that %s gives as the record is saved", async (option) => {
      const { db, count } = await open("create table plans ($id, owner_id integer, title text)");
      const Plan = defineModel("plan", {
        ownerId: field.integer(),
        title: field.string({ uniqueness: { scope: "ownerId", message: "is one of yours" } }),
      });
      const { save, refuse } = using(db, Plan);
      const by = (owner_id) => ({ [option]: { owner_id } });
      await save({ title: "a" }, undefined, by(1));
      const other = await save({ title: "a" }, undefined, by(2));
      expect(await refuse({ title: "a", ownerId: 9 }, undefined, by(1))).toEqual({ title: ["is one of yours"] });
      expect(await refuse({ title: "a" }, other, { set: { owner_id: 1 } })).toHaveProperty("title");
      expect(await count("plans")).toBe(2);
    });

    test("is held against the parent that a new row gets", async () => {
      const { db } = await open("create table orders ($id); create table lines ($id, order_id integer, name text)");
      const Line = defineModel("line", {
        orderId: field.integer({ readOnly: true }),
        name: field.string({ uniqueness: { scope: "orderId" } }),
      });
      const { save, parse } = using(db, defineModel("order", { lines: hasMany(Line) }));
      await save({ lines: [{ name: "a" }] });
      const record = await save({ lines: [{ name: "a" }] });
      expect(Object.values((await parse({ lines: [{ name: "a" }] }, record)).errors.toJSON())).toEqual([TAKEN]);
    });
  });
});

onSqlite(({ open }) => {
  test("withSchema chooses an attached database", async () => {
    const { db, count } = await open(`attach ':memory:' as aux; create table posts ($id);
      create table aux.posts ($id, title text, text text); create unique index aux.one on posts (lower(title))`);
    await createSubmissionsTable(db);
    const { store, save, refuse } = using(db.withSchema("aux"), Post);
    await save({ title: "b" }, await save({ title: "a" }));
    expect(await refuse({ title: "B" })).toEqual({ title: TAKEN });
    expect([(await store.list()).total, await count("aux.posts"), await count("main.posts")]).toEqual([1, 1, 0]);
  });
});

onPostgres(({ open }) => {
  test("an error in a view reaches the application, and is not taken for no record", async () => {
    const { db } =
      await open(`create table base ($id, title text, text text, n integer); insert into base (n) values (0);
      create view posts as select *, 1 / n as ratio from base`);
    const { store, save } = using(db, Post);
    for (const ask of [
      () => store.list(),
      () => store.find(1),
      () => store.delete(1),
      () => save({ title: "a" }, { id: 1 }),
    ]) {
      await expect(ask()).rejects.toMatchObject({ code: "22012" });
    }
  });

  test("a value that its column's type refuses matches nothing, and leaves a transaction usable", async () => {
    const { db } = await open(
      "create table hosts ($id, address inet); insert into hosts (address) values ('10.0.0.1')",
    );
    const Host = defineModel("host", { address: field.string({ uniqueness: true }) });
    await db.transaction().execute(async (transaction) => {
      const { store, refuse } = using(transaction, Host);
      const ask = (address) => store.isTaken({ model: "host", where: { address }, except: [], caseSensitive: true });
      expect(await Promise.all(["nope", "10.0.0.1", "10.0.0.2"].map(ask))).toEqual([false, true, false]);
      expect(await store.find(1, { scope: { address: "nope" } })).toBeNull();
      expect((await store.list({ scope: { address: "nope" } })).total).toBe(0);
      expect(await refuse({ address: "nope" })).toEqual({ address: ["is invalid"] });
    });
  });

  test("a serialization failure in the application's transaction reaches it, so that it can start again", async () => {
    const { db, run } = await open(
      "create table posts ($id, title text, text text); insert into posts (title) values ('a')",
    );
    const work = db
      .transaction()
      .setIsolationLevel("repeatable read")
      .execute(async (transaction) => {
        const { store, save } = using(transaction, Post);
        const record = await store.find(1);
        await run("update posts set text = 'z'");
        await expect(store.delete(1)).rejects.toMatchObject({ code: "40001" });
        await save({ title: "b" }, record);
      });
    await expect(work).rejects.toMatchObject({ code: "40001" });
  });

  test.each(['"C"', "loose"])("text is found in a column that collates as %s", async (collation) => {
    const { db } =
      await open(`create collation loose (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
      create table posts ($id, title text collate ${collation}, text text); insert into posts (title) values ('Ärger')`);
    const store = kyselyStore(db, Post);
    for (const title of ["Ärger", "RG"]) expect((await store.list({ filter: { title } })).total).toBe(1);
    expect(await store.isTaken({ model: "post", where: { title: "Ärger" }, except: [], caseSensitive: false })).toBe(
      true,
    );
  });
});
