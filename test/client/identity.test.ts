import { defineModel, field, hasMany, hasOne } from "knockform";
import { expect, test } from "vitest";
import { formPage } from "../support/jsdom-page.js";

const Part = defineModel("part", { text: field.string() });
const Kit = defineModel("kit", { parts: hasMany(Part), box: hasOne(Part, { allowDestroy: true }) });
const posted = async (page, record) => (await Kit.parse(page.body(), { record })).values;

test("rows that replace the JSON's post their own ids", async () => {
  const record = { id: 1, parts: ["a", "b"].map((text, at) => ({ id: at + 1, text })) };
  const parts = record.parts.toReversed();
  const page = formPage(Kit.form(record), { options: { model: { id: 1, parts } } });
  expect(page.vm.parts().length).toBe(2);
  expect((await posted(page, record)).parts).toEqual(parts);
});

test("a stored hasOne that has no id can be removed, with the script and without", async () => {
  const record = { id: 1, box: { text: "tin" } };
  const page = formPage(Kit.form(record));
  const edited = await Kit.parse(`${page.body()}&_intent=remove:box`, { record });
  expect((await posted(formPage(edited), record)).box).toBeNull();
  page.vm.box(null);
  expect((await posted(page, record)).box).toBeNull();
  page.vm.box({ text: "jar" });
  expect((await posted(page, record)).box).toEqual({ text: "jar" });
});
