import { belongsTo, defineModel, field } from "knockform";
import { kyselyStore } from "knockform/kysely";
import { describe, expect, test } from "vitest";
import { onEachDatabase } from "../support/databases.js";
import { using } from "./fixtures.js";

const Address = defineModel("address", { city: field.string(), street: field.string() });
const Order = defineModel("order", {
  billing: belongsTo(Address, { allowDestroy: true }),
  shipping: belongsTo(Address, { allowDestroy: true }),
});

onEachDatabase(({ open }) => {
  async function orders() {
    const database =
      await open(`create table addresses ($id, city text, street text); create table parcels (address_id integer references addresses);
      create table orders ($id, billing_id integer not null references addresses, send_to integer references addresses)`);
    const stored = using(database.db, Order, { models: { order: { foreignKeys: { shipping: "send_to" } } } });
    const record = await stored.save({ billing: { city: "Oban" }, shipping: { city: "Mull" } });
    const cities = async () => (await database.run("select city from addresses order by city")).map(({ city }) => city);
    return { ...database, ...stored, record, cities };
  }

  describe("a belongsTo", () => {
    test("is created before its record, and changed in place", async () => {
      const { save, record, cities } = await orders();
      expect(record).toMatchObject({
        billing_id: record.billing.id,
        send_to: record.shipping.id,
        shipping: { city: "Mull" },
      });
      expect((await save({ billing: { city: "Iona" } }, record)).billing).toEqual({ ...record.billing, city: "Iona" });
      expect(await cities()).toEqual(["Iona", "Mull"]);
    });

    test("is replaced, removed and added again", async () => {
      const { save, record, cities } = await orders();
      const changed = await save(
        { billing: { _new: "1", city: "Iona" }, shipping: { id: record.shipping.id, _destroy: true } },
        record,
      );
      expect([changed.billing.city, changed.shipping, await cities()]).toEqual(["Iona", null, ["Iona"]]);
      expect((await save({ shipping: { city: "Coll" } }, changed)).shipping.city).toBe("Coll");
    });

    test("stays when its record is deleted, and when another record points at it", async () => {
      const { store, save, run, record, cities } = await orders();
      await run(`insert into orders (billing_id) values (${record.shipping.id})`);
      expect((await save({ shipping: { id: record.shipping.id, _destroy: true } }, record)).shipping).toBeNull();
      await store.delete(record.id);
      expect(await cities()).toEqual(["Mull", "Oban"]);
    });

    test("comes back with an error if its key cannot be empty, or another table refers to it", async () => {
      const { store, refuse, run, record } = await orders();
      await run(`insert into parcels values (${record.shipping.id})`);
      const removing = (name) => refuse({ [name]: { id: record[name].id, _destroy: true } }, record);
      expect(await removing("billing")).toEqual({ billing: ["can't be blank"] });
      expect(await removing("shipping")).toEqual({ shipping: ["is still in use and cannot be removed"] });
      expect(await store.find(record.id)).toEqual(record);
    });

    test("that is in the form twice takes the changes of both, unless they differ", async () => {
      const { store, save, refuse, run } = await orders();
      await run("update orders set send_to = billing_id");
      const record = await save({ billing: { city: "Iona" }, shipping: { street: "Quay" } }, await store.find(1));
      expect(record.billing).toMatchObject({ city: "Iona", street: "Quay" });
      expect(await refuse({ billing: { city: "A" }, shipping: { city: "B" } }, record)).toHaveProperty([
        "shipping.city",
      ]);
    });

    test("cannot be pointed at another row by the visitor", async () => {
      const { db, parse, record } = await orders();
      expect((await parse({ billing: { id: record.shipping.id, city: "Mine" } }, record)).ok).toBe(false);
      const Open = Order.omit("shipping").extend({ billingId: field.integer() });
      await expect(kyselyStore(db, Open).list()).rejects.toThrow("a visitor could point order.billing at any row");
    });

    test("may be of the record's own model", async () => {
      const { db } = await open("create table people ($id, name text, manager_id integer references people)");
      const Person = defineModel("person", { name: field.string(), manager: belongsTo(() => Person) });
      const values = { name: "a", manager: { name: "b", manager: { name: "c", manager: null } } };
      expect(await using(db, Person).save(values)).toMatchObject(values);
    });
  });
});
