// The forms that every contender is given.
import { fileURLToPath } from "node:url";
import express from "express";
import { etaEngine, forms } from "../../dist/express/index.js";
import { defineModel, field, formFor, hasMany } from "../../dist/index.js";

export const ROW_FIELDS = ["name", "code", "unit", "origin", "note"];
export const FLAT_FIELDS = [...ROW_FIELDS, "street", "city", "region", "country", "phone", "fax", "website"];

const required = (names) => Object.fromEntries(names.map((name) => [name, field.string({ presence: true })]));
const Line = defineModel("line", required(ROW_FIELDS));
const AnnotatedLine = defineModel("line", {
  ...required(ROW_FIELDS),
  note: field.string({ presence: true, when: { "../annotated": true } }),
});

export const Order = defineModel("order", { lines: hasMany(Line, { allowDestroy: true }) });
/** Each row's note applies only while the order is annotated. */
export const AnnotatedOrder = defineModel("order", {
  annotated: field.boolean(),
  lines: hasMany(AnnotatedLine, { allowDestroy: true }),
});
export const Supplier = defineModel("supplier", required(FLAT_FIELDS));

export const labelOf = (name) => name[0].toUpperCase() + name.slice(1);

export function recordOf(names, id) {
  return { id, ...Object.fromEntries(names.map((name) => [name, `${labelOf(name)} ${id} & co`])) };
}

export function orderOf(rows) {
  return { id: 1, lines: Array.from({ length: rows }, (_, index) => recordOf(ROW_FIELDS, index + 1)) };
}

/** An order as a browser posts it. `nameOf` spells a row's field in the contender's own way. */
export function bodyOf({ lines }, nameOf = (index, name) => `order[lines_attributes][${index}][${name}]`) {
  return String(
    new URLSearchParams(lines.flatMap((line, index) => ROW_FIELDS.map((name) => [nameOf(index, name), line[name]]))),
  );
}

export function benchApp() {
  const app = express().engine("eta", etaEngine()).set("view engine", "eta").enable("view cache");
  return app.set("views", fileURLToPath(new URL("views", import.meta.url))).use(forms());
}

const app = benchApp();

/** Renders one of the benchmark's Eta templates through Express. */
export function render(view, locals) {
  return new Promise((resolve, reject) => {
    app.render(view, { formFor, ...locals }, (error, html) => (error ? reject(error) : resolve(html)));
  });
}
