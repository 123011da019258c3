import { addTranslations, defineModel, field, hasMany } from "knockform";
import { expect, test } from "vitest";
import { errorsOf, post, required, single, typed } from "./support.js";

// In the layout of a rails-i18n file, with the lists, nulls, numbers and booleans that one has.
addTranslations({
  ru: {
    date: { month_names: [null, "января"], order: [":day", ":month", ":year"] },
    number: { format: { precision: 3, significant: false } },
    errors: {
      format: "%{attribute}: %{message}",
      messages: {
        blank: "пусто",
        too_short: { one: "%{count} знак", few: "%{count} знака", many: "%{count} знаков", other: "%{count} знака" },
        less_than: "меньше %{count}",
      },
    },
    activerecord: {
      models: { line_item: { one: "Позиция", other: "Позиции" } },
      attributes: { line_item: { unit_name: "Единица" } },
      errors: { models: { line_item: { attributes: { code: { blank: "нужен" } } } } },
    },
  },
});

test.each([
  [21, "21 знак"],
  [3, "3 знака"],
  [11, "11 знаков"],
])("a count of %i picks its plural form", async (minimum, error) => {
  expect(await typed(field.string({ length: { minimum } }), "a", { locale: "ru" })).toEqual({ error });
});

test("a limit is written as the locale writes numbers", async () => {
  const small = field.float({ numericality: { lessThan: 1.5 } });
  expect(await typed(small, "2", { locale: "ru" })).toEqual({ error: "меньше 1,5" });
});

test("labels and messages are found under Rails' keys, without row keys", async () => {
  const Order = defineModel("order", {
    items: hasMany(defineModel("lineItem", { unitName: required, code: required })),
  });
  const { errors } = await post(Order, { "items.7.code": "" }, { locale: "ru" });
  expect(errors.fullMessages()).toEqual(["Позиция 1: Единица: пусто", "Позиция 1: Code: нужен"]);
});

test("a region falls back to its language, and then to English", async () => {
  expect(await typed(required, "", { locale: "ru_kz" })).toEqual({ error: "пусто" });
  expect(await typed(field.integer(), "x", { locale: "ru-KZ" })).toEqual({ error: "is not a number" });
});

test("translations added later take effect, and keep the earlier ones", async () => {
  const Model = defineModel("record", { a: required, b: field.integer() });
  const messages = () => errorsOf(Model, { b: "x" }, { locale: "sv" });
  addTranslations({ sv: { errors: { messages: { blank: "saknas", not_a_number: "" } } } });
  expect(await messages()).toEqual({ a: ["saknas"], b: ["is not a number"] });
  addTranslations({ sv: { errors: { messages: { not_a_number: "är inte ett tal" } } } });
  expect(await messages()).toEqual({ a: ["saknas"], b: ["är inte ett tal"] });
});

const file = (locale) =>
  `\ufeff${JSON.stringify({ [locale]: { errors: { messages: { blank: "må fylles" } } } }, null, 2)}\n`.replaceAll(
    "\n",
    "\r\n",
  );

test.each([
  ["nb", file("nb")],
  ["nn", Buffer.from(file("nn"))],
])("a JSON file with a BOM and CRLF is read: %s", async (locale, content) => {
  addTranslations(content);
  expect(await typed(required, "", { locale })).toEqual({ error: "må fylles" });
});

test.each([
  ["Latin-1", Buffer.from(file("da").slice(1), "latin1"), "UTF-8"],
  ["UTF-16", Buffer.from(file("da"), "utf16le"), "UTF-8"],
  ["YAML", "da:\n  errors:", "Parse YAML first"],
  ["a tree without its locale", { errors: { messages: {} } }, "keyed by locale"],
])("%s is refused with the fix", (_, content, fix) => {
  expect(() => addTranslations(content)).toThrow(fix);
});

test("a posted locale that is none is ignored", async () => {
  expect((await post(single(field.float()), { value: "1.5", _locale: "no such" })).values.value).toBe(1.5);
});
