import { defineModel, field, hasMany } from "knockform";
import { expect, test } from "vitest";
import { render } from "./page.js";

const Permit = defineModel("permit", { kinds: field.list(field.string()), main: field.string() });
const groups = (name, as) => (f) =>
  [
    ["oak", "elm"],
    ["cod", "eel"],
  ].map((collection) => f.input(name, { as, collection }));
const saved = async (page, record) => (await Permit.parse(page.body(), { record })).changes.fields;

test("a list in two groups has one box for each value, and unticking one removes it", async () => {
  const record = { id: 1, kinds: ["oak", "cod", "yew"] };
  const page = render(Permit.form(record), groups("kinds", "checkboxes"));
  expect(page.attrs("[type=checkbox]", "value")).toEqual(["oak", "elm", "yew", "cod", "eel"]);
  expect(await saved(page, record)).toEqual({});
  page.one("[value=oak]").checked = false;
  expect(await saved(page, record)).toEqual({ kinds: ["yew", "cod"] });
});

test("each row's groups are settled by themselves", () => {
  const Office = defineModel("office", { permits: hasMany(Permit) });
  const permits = [["cod"], ["cod"], ["yew"]].map((kinds, id) => ({ id, kinds }));
  const page = render(Office.form({ id: 1, permits }), (f) => f.fieldsFor("permits", groups("kinds", "checkboxes")));
  expect(page.attrs(":checked", "value")).toEqual(["cod", "cod", "yew"]);
});

test("a radio button of the first group is not blanked by the second", async () => {
  const record = { id: 1, main: "cod" };
  const page = render(Permit.form(record), groups("main", "radio"));
  expect(await saved(page, record)).toEqual({});
  page.one("[value=elm]").checked = true;
  expect(await saved(page, record)).toEqual({ main: "elm" });
});

test("single boxes leave alone the values that none of them offers", async () => {
  const record = { id: 1, kinds: ["yew", "elm"] };
  const page = render(Permit.form(record), (f) => ["oak", "elm"].map((value) => f.checkBox("kinds", {}, value)));
  expect(await saved(page, record)).toEqual({});
  page.one("[value=elm]").checked = false;
  expect(await saved(page, record)).toEqual({ kinds: ["yew"] });
});
