import { defineModel, field, formFor, hasMany, hasOne, html } from "knockform";
import { expect, test } from "vitest";
import { formPage } from "../support/jsdom-page.js";
import { render } from "./page.js";

const Category = defineModel("category", { name: field.string(), children: hasMany(() => Category) });

const levels = (heading) => {
  const level = (depth) => (f) =>
    html`<section><b>${heading(depth)}</b>${f.input("name")}${f.fieldsFor("children", level(depth + 1))}${f.addItem("children")}</section>`;
  return level(0);
};

/** Adds a row to the deepest row, some times over. */
function deepen(page, times) {
  for (let count = 0; count < times; count++) page.all("section").at(-1).querySelector("button").click();
}

test("a row added at any depth gets the markup of that depth, under stored rows and added ones", () => {
  const stored = { id: 1, children: [{ id: 2, children: [{ id: 3 }] }] };
  const page = formPage(Category.form(stored), { block: levels((depth) => depth) });
  page.vm;
  deepen(page, 10);
  expect(page.texts("b")).toEqual(Array.from({ length: 13 }, (_, depth) => String(depth)));
  const names = page.all("[type=text]").map(({ name }) => name.split("children_attributes").length - 1);
  expect(names).toEqual(page.texts("b").map(Number));
});

test("levels that look alike share a template, also where a later one differs", () => {
  const block = levels((depth) => (depth === 4 ? "four" : "other"));
  const page = formPage(Category.form(), { block });
  page.vm;
  deepen(page, 7);
  expect(page.texts("b")).toEqual(["other", "other", "other", "other", "four", "other", "other", "other"]);
  expect(page.all("template")).toHaveLength(5);
});

test("a new function for each level renders as one function does, if the depth changes nothing", () => {
  const row = (next) => (f) => html`${f.input("name")}${f.fieldsFor("children", next())}`;
  const fresh = () => row(fresh);
  const same = row(() => same);
  const form = Category.form({ children: [{ children: [{ name: "c" }] }] });
  const markup = (block) => String(formFor(form, { method: "get" }, (f) => [block(f), f.fieldsFor("children", block)]));
  expect(markup(fresh())).toBe(markup(same));
});

test("a block that knows only some levels gives the deeper ones its last", () => {
  const page = formPage(Category.form(), { block: levels((depth) => ["a", "b", "c"][depth].toUpperCase()) });
  page.vm;
  deepen(page, 4);
  expect(page.texts("b")).toEqual(["A", "B", "C", "C", "C"]);
});

test("a tree with two branches has each depth's markup in both, from few templates", () => {
  const Node = defineModel("node", { name: field.string(), left: hasOne(() => Node), right: hasOne(() => Node) });
  const level = (depth) => (f) =>
    html`<section><b>${depth}</b>${["left", "right"].map((side) => [f.fieldsFor(side, level(depth + 1)), f.addItem(side)])}</section>`;
  const page = formPage(Node.form(), { block: level(0) });
  page.vm;
  let path = "";
  for (const side of ["right", "left", "left", "right", "left", "right"]) {
    path += path ? `.${side}` : side;
    page.press(`add:${path}`);
  }
  expect(page.texts("b")).toEqual(["0", "1", "2", "3", "4", "5", "6"]);
  expect(page.all("template").length).toBeLessThan(150);
});

test("a level can name a control of the level above it", () => {
  const level = (above) => (f) =>
    html`<section>${f.textField("name", { "data-above": above })}${f.fieldsFor("children", level(f.fieldId("name")))}${f.addItem("children")}</section>`;
  const page = formPage(Category.form(), { block: level("") });
  page.vm;
  deepen(page, 4);
  const inputs = page.all("[type=text]");
  expect(inputs.slice(1).map((input) => input.dataset.above)).toEqual(inputs.slice(0, -1).map(({ id }) => id));
});

test("a plain object's tree has each depth's markup too", () => {
  const page = render(
    { children: [{ children: [{}] }] },
    { as: "category" },
    levels((depth) => depth),
  );
  expect(
    page
      .all("template")
      .slice(0, 4)
      .map(({ content }) => content.querySelector("b").textContent),
  ).toEqual(["1", "2", "3", "4"]);
});
