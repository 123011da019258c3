import { belongsTo, defineModel, field, hasMany, hasOne } from "knockform";
import { describe, expect, test } from "vitest";
import { onEachDatabase } from "../support/databases.js";
import { using } from "./fixtures.js";

const OUT_OF_REACH = ["This was not saved, because the record could not be found with these values."];
const removable = { allowDestroy: true };
const Setting = defineModel("setting", { name: field.string(), value: field.string() });

onEachDatabase(({ open }) => {
  describe("a belongsTo whose key the server decides", () => {
    const Customer = defineModel("customer", { name: field.string() });
    const Order = defineModel("order", { customer: belongsTo(Customer, removable) });
    const SHOP = `create table customers ($id, name text); create table orders ($id, customer_id integer);
      insert into customers (name) values ('Ann'); insert into orders (customer_id) values (1)`;

    test.each(["scope", "set"])("can be edited, but cannot change the key that %s gives", async (option) => {
      const { db, run } = await open(SHOP);
      const { store, save, refuse } = using(db, Order);
      const [record, options] = [await store.find(1), { [option]: { customer_id: 1 } }];
      for (const [customer, stored] of [
        [{ name: "Bob" }, undefined],
        [{ name: "Bob", _new: true }, record],
        [{ id: 1, _destroy: true }, record],
      ]) {
        expect(await refuse({ customer }, stored, options)).toEqual({ base: OUT_OF_REACH });
      }
      await save({ customer: { id: 1, name: "Anne" } }, record, options);
      expect(await run("select name from orders join customers on customers.id = customer_id")).toEqual([
        { name: "Anne" },
      ]);
    });

    test("cannot take a row away from its parent", async () => {
      const { db } = await open(SHOP);
      const { store, refuse } = using(db, Customer.extend({ orders: hasMany(Order) }));
      expect(await refuse({ orders: [{ id: 1, customer: { name: "Bob" } }] }, await store.find(1))).toEqual({
        "orders[0].base": OUT_OF_REACH,
      });
    });
  });

  test.each(["cascade", "set null"])(
    "a belongsTo that is let go stays if a key with on delete %s has it",
    async (action) => {
      const { db, run } = await open(`create table addresses ($id, city text);
      create table phones ($id, address_id integer references addresses on delete cascade);
      create table users (address_id integer references addresses on delete ${action});
      create table orders ($id, billing_id integer, shipping_id integer);
      insert into addresses (city) values ('Oban'), ('Mull'); insert into phones (address_id) values (2);
      insert into users values (1); insert into orders (billing_id, shipping_id) values (1, 2)`);
      const Address = defineModel("address", { city: field.string(), phones: hasMany(defineModel("phone", {})) });
      const Order = defineModel("order", {
        billing: belongsTo(Address, removable),
        shipping: belongsTo(Address, removable),
      });
      const { store, save } = using(db, Order);
      expect(await save({ billing: null, shipping: null }, await store.find(1))).toMatchObject({ billing_id: null });
      expect([await run("select * from users"), await run("select city from addresses")]).toEqual([
        [{ address_id: 1 }],
        [{ city: "Oban" }],
      ]);
    },
  );

  describe("rows with a field for their foreign key", () => {
    async function post(key, rule = { scope: "postId" }) {
      const database =
        await open(`create table posts ($id); create table labels ($id, post_id integer, kind text, name text);
        insert into posts default values; insert into posts default values;
        insert into labels (post_id, kind, name) values (1, 'tag', 'mine'), (2, 'tag', 'theirs'), (1, 'flag', 'other')`);
      const Label = defineModel("label", { postId: field.integer(key), name: field.string({ uniqueness: rule }) });
      const foreignKeys = { labels: { where: { kind: "tag" } } };
      const all = using(database.db, defineModel("post", { labels: hasMany(Label) }), {
        models: { post: { foreignKeys } },
      });
      return { ...database, ...all, record: await all.store.find(1) };
    }

    test("move to another parent only if the field offers it", async () => {
      const [free, offered] = [await post({}), await post({ options: [1, 2] })];
      const move = { labels: [{ id: 1, postId: 2 }] };
      expect(await free.refuse(move, free.record)).toEqual({ "labels[0].base": OUT_OF_REACH });
      expect((await offered.parse({ labels: [{ id: 1, postId: 2, name: "theirs" }] }, offered.record)).ok).toBe(false);
      expect((await offered.save(move, offered.record)).labels).toEqual([]);
    });

    test("are unique within their real parent, and tell nothing of one that is posted", async () => {
      const { parse, record } = await post({});
      const passes = async (name, parent) => (await parse({ labels: [{ postId: 2, name }] }, parent)).ok;
      expect([await passes("theirs", record), await passes("theirs"), await passes("mine", record)]).toEqual([
        true,
        true,
        false,
      ]);
    });

    test("are unique among the rows that meet their association's condition", async () => {
      const { parse, save, record } = await post({}, true);
      expect((await parse({ labels: [{ name: "theirs" }] }, record)).ok).toBe(false);
      expect((await save({ labels: [{ name: "other" }] }, record)).labels).toHaveLength(2);
    });
  });

  test("an empty array in a hasOne's column is no row", async () => {
    const { db } = await open("create table boats ($id, setting json); insert into boats (setting) values ('[]')");
    const { store } = using(db, defineModel("boat", { setting: hasOne(Setting) }));
    expect(await store.find(1)).toEqual({ id: 1, setting: null });
  });

  test("a field cannot mark a row as deleted, or add one that is", async () => {
    const { db, run } = await open(`create table teams ($id); create table members ($id, team_id integer, status text);
      insert into teams default values; insert into members (team_id, status) values (1, 'on')`);
    const Team = defineModel("team", { members: hasMany(defineModel("member", { status: field.string() })) });
    const { store, refuse } = using(db, Team, { models: { member: { softDelete: { status: "gone" } } } });
    expect(await refuse({ members: [{ id: 1, status: "gone" }, { status: "gone" }] }, await store.find(1))).toEqual({
      "members[0].base": OUT_OF_REACH,
      "members[1].base": OUT_OF_REACH,
    });
    expect(await run("select status from members")).toEqual([{ status: "on" }]);
  });

  describe("rows in JSON whose id is their name", () => {
    async function boat(settings) {
      const { db } = await open(`create table boats ($id, settings json);
        insert into boats (settings) values ('${JSON.stringify(settings)}')`);
      const Boat = defineModel("boat", { settings: hasMany(Setting, removable) });
      const all = using(db, Boat, { models: { setting: { columns: { id: "name" } } } });
      return { ...all, record: await all.store.find(1) };
    }

    test("report a new name as the new id, and may swap names", async () => {
      const { store, parse, record } = await boat([{ name: "a", value: "1" }, { name: "b" }]);
      const settings = [
        { id: "a", name: "b" },
        { id: "b", name: "a" },
      ];
      const form = await parse({ settings }, record);
      expect((await store.save(form)).settings).toMatchObject([{ id: "b", value: "1" }, { id: "a" }]);
      expect(form.ids).toEqual({ "settings[0]": "b", "settings[1]": "a" });
    });

    test("refuse a name that is blank or taken", async () => {
      const { refuse, record } = await boat([{ name: "a" }]);
      expect(await refuse({ settings: [{ id: "a" }, { name: "a" }, { value: "1" }] }, record)).toEqual({
        "settings[1].name": ["has already been taken"],
        "settings[2].name": ["can't be blank"],
      });
    });

    test("keep stored names that are twins or blank when another row changes", async () => {
      const { save, record } = await boat([{ name: "a" }, { name: "a" }, { name: "" }]);
      const { settings } = await save({ settings: [{ id: "a", value: "1" }] }, record);
      expect(settings.map(({ name }) => name)).toEqual(["a", "a", ""]);
    });
  });

  test("rows of one name under two parents each have their own version", async () => {
    const { db, run } = await open(`create table fleets ($id); create table boats ($id, fleet_id integer);
      create table settings (boat_id integer, name text, value text, lock_version integer, primary key (boat_id, name));
      insert into fleets default values; insert into boats (fleet_id) values (1), (1);
      insert into settings values (1, 'sail', 'a', 0), (2, 'sail', 'b', 1)`);
    const Fleet = defineModel("fleet", { boats: hasMany(defineModel("boat", { settings: hasMany(Setting) })) });
    const { store, parse, save } = using(db, Fleet, { models: { setting: { columns: { id: "name" } } } });
    const edit = (value) => ({ boats: [{ id: 1, settings: [{ id: "sail", value }] }] });
    const record = await store.find(1);
    const late = await parse(edit("late"), record);
    await save(edit("first"), record);
    expect([await store.save(late), late.status]).toEqual([null, 409]);
    const _versions = JSON.stringify({ "boats 1 settings sail": "0", "boats 2 settings sail": "1" });
    expect((await parse(edit("later"), await store.find(1), { _versions })).status).toBe(409);
    expect(await run("select value from settings order by boat_id")).toEqual([{ value: "first" }, { value: "b" }]);
  });

  test("the first save of a record whose timestamp version is NULL makes other forms stale", async () => {
    const { db } = await open(`create table notes ($id, text text, changed_at timestamp);
      insert into notes (text) values ('a')`);
    const Note = defineModel("note", { text: field.string() }, { version: "changed_at" });
    const { store, parse, save } = using(db, Note);
    const record = await store.find(1);
    const _version = Note.form(record).version;
    const late = await parse({ text: "late" }, record, { _version });
    await save({ text: "first" }, record);
    expect([await store.save(late), late.status]).toEqual([null, 409]);
    expect((await parse({ text: "later" }, await store.find(1), { _version })).status).toBe(409);
  });
});
