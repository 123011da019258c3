import { belongsTo, defineModel, field, hasMany, hasOne } from "knockform";
import { formSaved, forms, readForm, renderForm, resource } from "knockform/express";
import { kyselyStore } from "knockform/kysely";
import { visit } from "knockform/testing";
import { describe, expect, test } from "vitest";
import { database, etaApp, showingErrors } from "../express/support.js";

describe.each([
  ["without JavaScript", false],
  ["with a remote form", true],
])("%s", (_, javascript) => {
  const view = `<!doctype html><%= it.formFor(it.form, { remote: true, url: it.url }, (f) => { %>
    <%= f.errorSummary() %><%= f.inputs() %><%= f.submit("Save") %><% }) %><%= it.formScripts() %>`;
  const appWith = (routes) => showingErrors(routes(etaApp({ "form.eta": view }).use(forms())));

  test("a page saves twice into rows that are JSON or keyed by name", async () => {
    const { db, run } = await database([
      "create table boats (id integer primary key, stops json, flag json, lock_version integer)",
      "create table settings (boat_id integer, name text, primary key (boat_id, name))",
      `insert into boats values (1, '[{"town":"Oban"}]', null, 0)`,
    ]);
    const Boat = defineModel("boat", {
      stops: hasMany(defineModel("stop", { town: field.string() }), { orderBy: "position" }),
      flag: hasOne(defineModel("flag", { colour: field.string() }), { allowDestroy: true }),
      settings: hasMany(defineModel("setting", { name: field.string() })),
    });
    const store = kyselyStore(db, Boat, { models: { setting: { columns: { id: "name" } } } });
    const location = () => "/boats/1/edit";
    const page = await visit(
      appWith((app) => app.use(resource(Boat, { store, views: ".", location }))),
      location(),
      { javascript },
    );
    await (await page.addRow("stops")).fill("Town", "Mull");
    await (await page.addRow("flag")).fill("Colour", "red");
    await (await page.addRow("settings")).fill("Name", "sail");
    await page.press("Save");
    await page.rows("stops")[1].moveUp();
    await page.fill({ Colour: "blue", Name: "oar" });
    await page.press("Save");
    await page.fill("Name", "mast");
    await page.press("Save");
    expect([page.errors, page.rows("stops").length, page.rows("settings").length]).toEqual([{}, 2, 1]);
    expect(await store.find(1)).toMatchObject({
      stops: [{ town: "Mull" }, { town: "Oban" }],
      flag: { colour: "blue" },
      lock_version: 3,
    });
    expect(await run("select name from settings")).toEqual([{ name: "mast" }]);
  });

  test("a page saves a belongsTo and a field with initial, beside rows that are not stored", async () => {
    const { db, run } = await database([
      "create table addresses (id integer primary key, city text)",
      "create table orders (id integer primary key, billing_id integer, grams integer, lock_version integer)",
      "insert into orders values (1, null, 2000, 0)",
    ]);
    const Order = defineModel("order", {
      kilos: field.integer({ virtual: true, initial: ({ grams }) => grams / 1000 }),
      billing: belongsTo(defineModel("address", { city: field.string() }), { allowDestroy: true }),
      recipients: hasMany(defineModel("recipient", { email: field.string() }), { virtual: true }),
    });
    const told = [];
    const set = (_req, { values }) => {
      told.push(values.recipients.map(({ email }) => email));
      return { grams: values.kilos * 1000 };
    };
    const location = () => "/orders/1/edit";
    const orders = resource(Order, { store: kyselyStore(db, Order), views: ".", location, set });
    const page = await visit(
      appWith((app) => app.use(orders)),
      location(),
      { javascript },
    );
    await (await page.addRow("billing")).fill("City", "Oban");
    await (await page.addRow("recipients")).fill("Email", "a@example.com");
    await page.press("Save");
    await page.fill("City", "Mull");
    await page.press("Save");
    expect([page.errors, page.value("Kilos"), told[0]]).toEqual([{}, "2", ["a@example.com"]]);
    expect(await run("select grams, city from orders join addresses on addresses.id = billing_id")).toEqual([
      { grams: 2000, city: "Mull" },
    ]);
  });

  test("a page for several records saves twice, and does not overwrite someone else's save", async () => {
    const { db, run } = await database([
      "create table products (id integer primary key, name text, lock_version integer)",
      "insert into products values (1, 'a', 0), (2, 'b', 0)",
    ]);
    const Product = defineModel("product", { name: field.string() });
    const Stock = defineModel("stock", { products: hasMany(Product) });
    const store = kyselyStore(db, Product);
    const route = async (req, res) => {
      const record = { id: "all", products: (await store.list()).records };
      const form = req.method === "GET" ? Stock.form(record) : await readForm(req, Stock, { record, store });
      const saved = form.ok && (await store.saveAll(form));
      return saved ? formSaved(res, form, saved, "/stock") : renderForm(res, "form", form, { url: "/stock" });
    };
    const page = await visit(
      appWith((app) => app.all("/stock", route)),
      "/stock",
      { javascript },
    );
    const names = async () => (await run("select name from products")).map(({ name }) => name).join("");
    for (const name of "xy") {
      await page.rows("products")[0].fill("Name", name);
      await page.press("Save");
    }
    expect(await names()).toBe("yb");
    await run("update products set name = 'c', lock_version = 1 where id = 2");
    await page.rows("products")[1].fill("Name", "z");
    await page.press("Save");
    expect(await names()).toBe("yc");
  });
});
