import { defineModel, field, hasMany } from "knockform";
import { createSubmissionsTable } from "knockform/kysely";
import { describe, expect, test } from "vitest";
import { onEachDatabase } from "../support/databases.js";
import { using } from "./fixtures.js";

const Size = defineModel("size", { label: field.string() });
const Product = defineModel("product", { name: field.string(), sizes: hasMany(Size) });
const Stock = defineModel("stock", { products: hasMany(Product, { allowDestroy: true }) });
const ann = { scope: { owner: "ann" } };

onEachDatabase(({ open }) => {
  async function stock(wrapper = { id: "all" }) {
    const database =
      await open(`create table products ($id, owner text, name text unique, lock_version integer not null default 0);
      create table sizes ($id, product_id integer, label text);
      insert into products (owner, name) values ('ann', 'a'), ('ann', 'b'), ('ann', 'c'), ('bob', 'd')`);
    await createSubmissionsTable(database.db);
    const { store, save } = using(database.db, Product);
    const parse = async (products, extra = {}, query = ann) =>
      Stock.parse(
        { stock: { products }, ...extra },
        { record: { ...wrapper, products: (await store.list(query)).records }, store },
      );
    const names = async () =>
      (await database.run("select name from products order by id")).map(({ name }) => name).join("");
    return { ...database, store, save, parse, names };
  }

  describe("a form for several records", () => {
    test("changes, removes and adds them in one save, and leaves the others' versions alone", async () => {
      const { store, parse } = await stock();
      const form = await parse([
        { id: 1, name: "b", sizes: [{ label: "S" }] },
        { id: 2, _destroy: true },
        { id: 3 },
        { name: "e" },
      ]);
      expect((await store.saveAll(form, ann)).products).toMatchObject([
        { id: 1, name: "b", lock_version: 1, sizes: [{ label: "S" }] },
        { id: 3, lock_version: 0 },
        { id: 5, name: "e", owner: "ann" },
      ]);
      expect(form.ids).toEqual({ "products[0].sizes[0]": 1, "products[3]": 5 });
    });

    test("saves none when one is refused, and marks that one", async () => {
      const { store, parse, names } = await stock();
      const form = await parse([
        { id: 1, name: "x" },
        { id: 2, name: "d" },
      ]);
      expect(await store.saveAll(form, ann)).toBeNull();
      expect([form.errors.toJSON(), await names()]).toEqual([
        { "products[1].name": ["has already been taken"] },
        "abcd",
      ]);
    });

    test("is stale only if a record that it changes was saved since", async () => {
      const { store, parse, save, names } = await stock();
      const [late, other] = [
        await parse([
          { id: 1, name: "x" },
          { id: 2, name: "y" },
        ]),
        await parse([{ id: 3, name: "z" }]),
      ];
      await save({ name: "n" }, await store.find(2));
      expect([await store.saveAll(late, ann), late.status]).toEqual([null, 409]);
      await store.saveAll(other, ann);
      expect(await names()).toBe("anzd");
    });

    test("cannot reach a record outside the scope", async () => {
      const { store, parse, names } = await stock();
      expect((await parse([{ id: 4, name: "x" }])).ok).toBe(false);
      const form = await parse([{ id: 4, name: "x" }], {}, {});
      expect([await store.saveAll(form, ann), form.status]).toEqual([null, 409]);
      await store.saveAll(await parse([{ id: 4, _destroy: true }], {}, {}), ann);
      expect(await names()).toBe("abcd");
    });

    test.each([{ id: "all" }, {}])("is stored once when it is sent twice, with the record %o", async (wrapper) => {
      const { store, parse, count } = await stock(wrapper);
      for (const _ of [1, 2]) {
        const form = await parse([{ id: 1, _version: "0", sizes: [{ label: "S" }] }, { name: "e" }], {
          _submission: "s",
        });
        expect((await store.saveAll(form, ann)).products).toHaveLength(4);
        expect(Object.values(form.ids)).toEqual([1, 5]);
      }
      expect([await count("products"), await count("sizes")]).toEqual([5, 1]);
    });

    test("stores each new record that has no value at all", async () => {
      const { store } = using((await open("create table sizes ($id, label text)")).db, Size);
      const form = await defineModel("range", { sizes: hasMany(Size) }).parse({
        range: { sizes: [{ _new: "1" }, { _new: "1" }] },
      });
      expect((await store.saveAll(form)).sizes).toHaveLength(2);
    });

    test("goes to saveAll, and a single record's to save", async () => {
      const { store, parse } = await stock();
      await expect(store.save(await parse([]))).rejects.toThrow("use store.saveAll");
      await expect(store.saveAll(await Product.parse({ product: { name: "x" } }))).rejects.toThrow(
        "hasMany of product",
      );
    });
  });
});
