import { defineModel, field } from "knockform";
import { expect, test } from "vitest";
import { onEachDatabase } from "../support/databases.js";
import { using } from "./fixtures.js";

const Book = defineModel("book", {
  title: field.string(),
  pageCount: field.integer(),
  price: field.decimal({ scale: 2 }),
  read: field.boolean(),
  genres: field.list(field.string()),
});
const BOOKS = [
  { title: "100% Über", pageCount: 10, price: "9.5", read: true, genres: ["a", "b"] },
  { title: "a_b \\ [c]*?", pageCount: 9, price: "10", read: false, genres: ["b"] },
  { title: "aXb", pageCount: null, price: "100", read: false },
  { title: "1000 über", pageCount: 9, price: "2", read: true },
];

onEachDatabase(({ open }) => {
  async function shelf() {
    const { db } = await open(
      "create table books ($id, title text, page_count integer, price text, read boolean, genres text)",
    );
    const { store, save } = using(db, Book);
    for (const book of BOOKS) await save(book);
    return { store, ids: async (query?) => (await store.list(query)).records.map(({ id }) => id) };
  }

  test("a list comes in pages, with the total of all of them", async () => {
    const { store, ids } = await shelf();
    expect(await ids()).toEqual([1, 2, 3, 4]);
    expect(await store.list({ page: 2, perPage: 3 })).toMatchObject({ total: 4, records: [{ id: 4 }] });
    expect(await store.list({ page: 1e30, perPage: 3 })).toEqual({ total: 4, records: [] });
    for (const page of [0, -1, Number.NaN]) expect(await ids({ page, perPage: 2 })).toEqual([1, 2]);
    expect(await ids({ perPage: 1e30 })).toEqual([1, 2, 3, 4]);
  });

  test("numbers sort as numbers, nulls as the largest, and ties by id", async () => {
    const { ids } = await shelf();
    expect(await ids({ sort: "pageCount" })).toEqual([2, 4, 1, 3]);
    expect(await ids({ sort: "-pageCount" })).toEqual([3, 1, 4, 2]);
    expect(await ids({ sort: "price" })).toEqual([4, 1, 2, 3]);
    expect(await ids({ sort: "-id" })).toEqual([4, 3, 2, 1]);
    await expect(ids({ sort: "titel" })).rejects.toThrow('Did you mean "title"?');
  });

  test("a text filter matches any part in any case, and wildcards in it stay text", async () => {
    const { ids } = await shelf();
    const cases = {
      ÜBER: [1, 4],
      "0%": [1],
      a_b: [2],
      "\\": [2],
      "[C]": [2],
      "*": [2],
      "?": [2],
      "'": [],
      "\0": [],
      "": [1, 2, 3, 4],
    };
    for (const [title, found] of Object.entries(cases))
      expect([title, await ids({ filter: { title } })]).toEqual([title, found]);
    expect(await ids({ filter: { title: "ü".repeat(60_000) } })).toEqual([]);
  });

  test("other filters match exactly, and the total counts only what matches", async () => {
    const { store, ids } = await shelf();
    expect(await store.list({ filter: { read: false }, perPage: 1 })).toMatchObject({ total: 2, records: [{ id: 2 }] });
    expect(await ids({ filter: { pageCount: 9, read: true, title: undefined } })).toEqual([4]);
    expect(await ids({ filter: { pageCount: null } })).toEqual([3]);
    expect(await ids({ filter: { pageCount: 2 ** 50 } })).toEqual([]);
    expect(await ids({ filter: { price: "10.00" } })).toEqual([2]);
    expect(await ids({ filter: { genres: ["b"] } })).toEqual([1, 2]);
  });
});
