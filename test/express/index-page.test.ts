import express from "express";
import { defineModel, field, hasMany } from "knockform";
import { forms, resource } from "knockform/express";
import { kyselyStore } from "knockform/kysely";
import supertest from "supertest";
import { expect, test } from "vitest";
import { database, pageOf, submissionOf, textsOf } from "./support.js";

const Book = defineModel("book", {
  title: field.string(),
  author: field.string(),
  price: field.float(),
  due: field.date(),
  shelf: field.string({ options: async () => [{ value: "n", label: "North" }] }),
  remark: field.text(),
  pin: field.password(),
});

async function library({ locale = "en", wrap = (store) => store, ...options } = {}) {
  const { db, run } = await database([
    "create table books (id integer primary key, title, author, price real, due, shelf, remark, pin, owner_id integer)",
  ]);
  await run(`insert into books (title, author, price, due, shelf, remark, pin, owner_id) values
    ('High Tide', 'Ann', 1.5, '2030-01-02', 'n', 'hidden', 'hush', 1), ('Low tide', 'Émile', 1000, null, null, '', '', 1),
    ('100%', 'Tiden', 3, null, null, '', '', 1), ('Tide', 'Other', 4, null, null, '', '', 2)`);
  const given = { filterable: ["title", "author", "price", "due"], scope: () => ({ owner_id: 1 }), ...options };
  const agent = supertest(
    express().use(forms({ locale }), resource(Book, { store: wrap(kyselyStore(db, Book)), ...given })),
  );
  const open = async (path) => pageOf(await agent.get(path).expect(200));
  return { agent, open, titles: async (query) => textsOf(await open(`/books?${query}`), "li a") };
}

test.each([
  ["tide", ["High Tide", "Low tide", "100%"]],
  ["  éMILE tide", ["Low tide"]],
  ["%", ["100%"]],
  ["*", []],
  ["hidden", []],
  ["hush", []],
  ["Other", []],
])("a search for '%s' looks only in the listed texts of the scope", async (q, found) => {
  const { agent, titles } = await library({ searchable: true });
  expect(await titles(new URLSearchParams({ q }))).toEqual(found);
  expect((await agent.get("/books").query({ q }).accept("json")).body.total).toBe(found.length);
});

test("a store that cannot search is asked for the first listed text", async () => {
  const { titles } = await library({ wrap: ({ canSearch, ...store }) => store });
  expect(await titles("q=tide")).toEqual(["High Tide", "Low tide"]);
});

test("without a listed text there is no search", async () => {
  const { open, titles } = await library({ filterable: ["price"] });
  expect((await open("/books")).querySelector("form")).toBeNull();
  expect(await titles("q=hidden")).toHaveLength(3);
});

test("searching, sorting and paging keep each other", async () => {
  const { agent, open } = await library({ sortable: ["title", "price"], perPage: 1 });
  const link = (page, text) => [...page.querySelectorAll("a")].find((each) => each.textContent === text).href;
  const sorted = (page) =>
    [...page.querySelectorAll("[aria-sort]")].map((each) => `${each.textContent} ${each.ariaSort}`);
  const { action, body } = submissionOf(await agent.get("/books?page=2&sort=title&q=x"), { query_q: "tide" });
  expect(`${action}?${body}`).toBe("/books?q=tide&sort=title");
  const second = await open(link(await open(`${action}?${body}`), "Next"));
  expect([textsOf(second, "li a"), sorted(second)]).toEqual([["High Tide"], ["Title ascending"]]);
  expect(link(second, "Price")).toBe("/books?q=tide&sort=price");
  const reversed = await open(link(second, "Title"));
  expect([textsOf(reversed, "li a"), sorted(reversed)]).toEqual([["Low tide"], ["Title descending"]]);
  expect(reversed.querySelector("[type=search]").value).toBe("tide");
});

test("an empty result says so in the visitor's language, and leads back", async () => {
  const page = await (await library({ locale: "de" })).open("/books?q=nichts");
  expect(textsOf(page, "p")).toEqual(["Ihre Suche ergab keine Treffer. Alle anzeigen"]);
  expect(page.querySelector("p a").href).toBe("/books");
});

test("a choice is shown by its label", async () => {
  const { open } = await library({ sortable: ["shelf"] });
  expect(textsOf(await open("/books"), "li:first-child [role=row] > *").slice(0, 2)).toEqual(["High Tide", "North"]);
  expect(textsOf(await open("/books/1"), "dd")).toContain("North");
});

test.each([[[]], [["title"]]])("a page's references cost one query, with sortable: %j", async (sortable) => {
  const asked = [];
  const find = async (ids) => {
    asked.push(ids);
    return ids.flatMap((id) => (id === 9 ? [] : { value: id, label: `<Shop ${id}>` }));
  };
  const Item = defineModel("item", {
    title: field.string(),
    shop_id: field.integer({ lookup: { find, search: () => [] } }),
  });
  const { db } = await database([
    "create table items (id integer primary key, title text, shop_id integer)",
    "insert into items (title, shop_id) values ('a', 1), ('b', 2), ('c', 1), ('d', 9), ('e', null)",
  ]);
  const agent = supertest(express().use(resource(Item, { store: kyselyStore(db, Item), sortable })));
  const labels = textsOf(pageOf(await agent.get("/items")), "li").map((text) => /<.*>/.exec(text)?.[0]);
  expect([labels, asked]).toEqual([["<Shop 1>", "<Shop 2>", "<Shop 1>", undefined, undefined], [[1, 2, 9]]]);
  expect(textsOf(pageOf(await agent.get("/items/2")), "dd")).toEqual(["b", "<Shop 2>"]);
});

test.each([
  ["filter[due]=2030-01-02&filter[_locale]=de&commit=Suchen", "High Tide"],
  ["filter[price]=1.500&filter[_locale]=en&commit=Search", "High Tide"],
  ["filter[price]=1,5", "High Tide"],
  ["filter[price]=1.5", "High Tide"],
  ["filter[price]=1.000&commit=Suchen", "Low tide"],
  ["filter[price]=1.500&filter[_controls][filter.price]=number", "High Tide"],
])("a German search form's %s is a filter", async (query, found) => {
  expect(await (await library({ locale: "de" })).titles(query)).toEqual([found]);
});

test("a record's page leaves out the virtual members that nothing fills", async () => {
  const Item = defineModel("item", {
    title: field.string(),
    note: field.string({ virtual: true }),
    size: field.integer({ virtual: true, compute: ({ title }) => title.length }),
    guests: hasMany(defineModel("guest", { name: field.string() }), { virtual: true }),
  });
  const { db } = await database([
    "create table items (id integer primary key, title text)",
    "insert into items (title) values ('Tide')",
  ]);
  const agent = supertest(express().use(resource(Item, { store: kyselyStore(db, Item) })));
  expect(textsOf(pageOf(await agent.get("/items/1")), "dt, dd")).toEqual(["Title", "Tide", "Size", "4"]);
});
