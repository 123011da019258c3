/** A process that serves forms of every type, and prints its port. The heap test starts it with little memory. */
import express from "express";
import { defineModel, field, hasMany } from "knockform";
import { forms, resource } from "knockform/express";
import { kyselyStore } from "knockform/kysely";
import { sql } from "kysely";
import { connect } from "../store/connect.js";

const countries = Array.from({ length: 200 }, (_, at) => [`Country number ${at}`, at]);
const required = (count) =>
  Object.fromEntries(Array.from({ length: count }, (_, at) => [`f${at}`, field.string({ presence: true })]));

const Order = defineModel("order", {
  title: field.string({ presence: true }),
  memo: field.text(),
  quoted: field.string({ length: { maximum: 5, message: "%{value} is too long" } }),
  count: field.integer({ numericality: { greaterThan: 0 } }),
  price: field.decimal({ currency: "USD" }),
  weight: field.float(),
  gift: field.boolean(),
  day: field.date(),
  hour: field.time(),
  moment: field.datetime({ timeZone: "UTC" }),
  email: field.string({ email: true }),
  site: field.string({ url: true }),
  code: field.string({ format: { with: /^(\d|x)+$/ } }),
  size: field.string({ options: ["S", "M"] }),
  colours: field.list(field.string({ options: ["red", "green"] })),
  sizes: field.list(field.integer()),
  tags: field.list(field.string({ length: { minimum: 2, message: "%{value} is short" } })),
  names: field.list(field.string({ validate: async () => true })),
  lines: hasMany(
    defineModel("line", { name: field.string({ presence: true }), country: field.integer({ options: countries }) }),
  ),
  usuals: hasMany(defineModel("usual", required(5))),
  wides: hasMany(defineModel("wide", required(60))),
});
const Note = defineModel("note", {
  title: field.string({ uniqueness: { caseSensitive: false } }),
  memo: field.text(),
  amount: field.string(),
  price: field.string(),
  tags: field.list(field.string()),
});

const db = connect(":memory:");
await sql`create table notes (id integer primary key, title text, memo text, amount integer, price numeric(10, 2), tags json)`.execute(
  db,
);
const refuse = async () => Promise.reject(new Error("No order in these tests is valid."));
const app = express().use(
  forms(),
  resource(Order, { store: { find: refuse, list: refuse, save: refuse, delete: refuse } }),
  resource(Note, { store: kyselyStore(db, Note) }),
);
const server = app.listen(0, "127.0.0.1", () => console.log(server.address().port));
