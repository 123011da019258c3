import { addTranslations, defineModel, defineRule, field, hasMany } from "knockform";
import { describe, expect, test } from "vitest";
import { formPage } from "../support/jsdom-page.js";
import { avoids, duration, GIVE_TO_BROWSER } from "../support/own-types.js";

/** What the browser says of a page, and what the server says of what it posts. */
async function messagesOf(page, model) {
  page.vm.$form.validate();
  return [[...page.vm.$form.messages()], (await model.parse(page.body())).errors.fullMessages()];
}

function typedInto(model, script, texts) {
  const page = formPage(model.form(), { script });
  page.ko.form(page.form);
  for (const [name, text] of Object.entries(texts)) page.type(name, text);
  return page;
}

test("a rule with a RegExp option gives the server's message in an added row", async () => {
  const Member = defineModel("member", { name: field.string({ validate: avoids({ pattern: /^admin/i }) }) });
  const Team = defineModel("team", { members: hasMany(Member) });
  const page = typedInto(Team, GIVE_TO_BROWSER, {});
  page.press("add:members");
  page.type("name", "Admin 1");
  const reserved = ["Member 1: Name is reserved"];
  expect(await messagesOf(page, Team)).toEqual([reserved, reserved]);
});

describe("a rule that is given to the browser", () => {
  const check = (value, { options }) =>
    options.test?.(value) ?? options.key ?? Object.prototype.toString.call(options.deep[0].it);
  const says = defineRule("says", check);
  const script = `ko.form.defineRule("says", ${check})`;
  const modelWith = (options) => defineModel("note", { text: field.string({ validate: says(options) }) });

  test.each([
    [/a/, "[object RegExp]"],
    [new Date(0), "[object Date]"],
  ])("gets %s as it was declared, at any depth", async (it, tag) => {
    const Note = modelWith({ deep: [{ it }] });
    expect(await messagesOf(typedInto(Note, script, {}), Note)).toEqual([[`Text ${tag}`], [`Text ${tag}`]]);
  });

  test.each([
    [new Set(), "[object Set]"],
    [() => {}, "[object Function]"],
    [1n, "[object BigInt]"],
    [Number.POSITIVE_INFINITY, "[object Number]"],
  ])("is left to the server if JSON cannot carry an option: %s", async (it, tag) => {
    const Note = modelWith({ deep: [{ it }] });
    expect(await messagesOf(typedInto(Note, script, {}), Note)).toEqual([[], [`Text ${tag}`]]);
  });

  test.each([
    ["taken", "has already been taken"],
    ["shop.rude", "is rude"],
    ["tooLoud", "is too loud"],
    ["odd", "is odd for a note"],
  ])("words the key %s as the server does", async (key, message) => {
    const own = { models: { note: { attributes: { text: { odd: "is odd for a note" } } } } };
    const messages = { shop: { rude: "is rude" }, too_loud: "is too loud" };
    addTranslations({ en: { errors: { messages }, activerecord: { errors: own } } });
    const Note = modelWith({ key });
    expect(await messagesOf(typedInto(Note, script, {}), Note)).toEqual([[`Text ${message}`], [`Text ${message}`]]);
  });
});

test("a rule that reads a field of a type that the page lacks is left to the server", async () => {
  const Shift = defineModel("shift", {
    span: duration(),
    reason: field.string({ presence: true, unless: { span: 90 } }),
  });
  expect(await messagesOf(typedInto(Shift, "", { span: "1:30" }), Shift)).toEqual([[], []]);
  const blank = ["Reason can't be blank"];
  expect(await messagesOf(typedInto(Shift, GIVE_TO_BROWSER, { span: "2:00" }), Shift)).toEqual([blank, blank]);
});

const OWNERS = [
  ["Ann", 10001],
  ["Bob", 10002],
  ["Cy, Jr", 10003],
];
const DAYS = [
  ["First", "2030-01-01"],
  ["Second", "2030-01-02"],
  ["Third", "2030-01-03"],
];

test.each([
  ["a reference", "en", field.integer({ options: OWNERS }), [10001, 10003, 10002], ["Cy, Jr", "Bob"]],
  ["a reference", "de", field.integer({ options: OWNERS, control: "radio" }), [10001, 10003, 10002], ["Cy, Jr", "Bob"]],
  [
    "a list of dates",
    "en",
    field.list(field.date(), { options: DAYS }),
    [[], ["2030-01-01"], ["2030-01-02", "2030-01-03"]],
    ["First", "Second, Third"],
  ],
])("a conflict on %s shows the labels, in %s", async (_, locale, value, [stored, mine, theirs], labels) => {
  const page = formPage(defineModel("task", { value }).form({ id: 1, value: stored }, { locale }));
  page.vm.value(mine);
  void page.vm.$form.merge({ id: 1, value: theirs }, 2);
  await expect.poll(() => page.texts("[data-clashes] button").map((text) => text.split(/: +/)[1])).toEqual(labels);
});
