import { belongsTo, defineModel, field, hasMany, hasOne } from "knockform";
import { expect, test } from "vitest";
import { onEachDatabase } from "../support/databases.js";
import { startSite } from "../support/site.js";
import { using } from "./fixtures.js";

const when = { posted: true };
const Address = defineModel("address", { city: field.string() });
const Parcel = defineModel("parcel", { label: field.string() });

onEachDatabase(({ open }) => {
  test("a save deletes hidden rows, but only lets go of another record that nobody may remove", async () => {
    const Order = defineModel("order", {
      posted: field.boolean(),
      billing: belongsTo(Address, { when }),
      shipping: belongsTo(Address, { when, allowDestroy: true }),
      parcels: hasMany(Parcel, { when }),
      slip: hasOne(defineModel("slip", { code: field.string() }), { when }),
    });
    const { db, run } = await open(`create table addresses ($id, city text);
      create table orders ($id, posted boolean, billing_id integer references addresses, shipping_id integer references addresses);
      create table parcels ($id, order_id integer references orders, label text);
      create table slips ($id, order_id integer references orders, code text)`);
    const { save } = using(db, Order);
    const rows = {
      billing: { city: "Oban" },
      shipping: { city: "Mull" },
      parcels: [{ label: "A" }],
      slip: { code: "S" },
    };
    const saved = await save({ posted: false }, await save({ posted: true, ...rows }));
    expect(saved).toMatchObject({ billing: null, shipping: null, parcels: [], slip: null });
    expect(await run("select city from addresses union all select label from parcels")).toEqual([{ city: "Oban" }]);
  });
});

test("a JSON PATCH of the condition alone clears a file, and answers with what is computed", async () => {
  const Letter = defineModel("letter", {
    posted: field.boolean(),
    scan: field.file({ presence: true, when }),
    fee: field.integer({ compute: ({ posted }) => (posted ? 5 : 1) }),
    double: field.integer({ virtual: true, compute: ({ fee }) => fee * 2 }),
  });
  const site = await startSite();
  const letters = await site.resource(Letter);
  expect(await letters.create({ posted: true, scan: new File(["x"], "scan.txt") })).toMatchObject({
    scan: { name: "scan.txt" },
    fee: 5,
  });
  const reply = await fetch(site.url("/letters/1"), {
    method: "PATCH",
    headers: { "Content-Type": "application/json", Accept: "application/json" },
    body: JSON.stringify({ letter: { posted: false, fee: 99 } }),
  });
  expect((await reply.json()).record).toEqual({ id: 1, posted: false, scan: null, fee: 1, double: 2 });
  expect(await letters.find()).toMatchObject({ scan: null, fee: 1 });
});
