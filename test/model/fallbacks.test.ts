import { addTranslations, defineModel, field } from "knockform";
import { fromJsonSchema } from "knockform/json-schema";
import { afterEach, expect, test, vi } from "vitest";
import { required, typed } from "./support.js";

const messages = (given) => ({ errors: { messages: given } });

addTranslations({
  ...Object.fromEntries(
    ["zh-CN", "zh-TW", "zh-YUE", "nb", "pt-BR", "sr", "pa", "de-CH", "en-GB", "nl-BE", "nl-NL"].map((tag) => [
      tag,
      messages({ blank: `in ${tag}` }),
    ]),
  ),
  sv: messages({ invalid: "är ogiltigt" }),
  ru: { errors: { format: "%{attribute} %{message}", messages: { blank: "своё" } } },
});

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

test.each([
  ...["zh", "zh-Hans", "zh-SG"].map((locale) => [locale, "in zh-CN"]),
  ...["zh-Hant", "zh-Hant-TW", "zh-HK"].map((locale) => [locale, "in zh-TW"]),
  ...["zh-YUE", "yue-HK"].map((locale) => [locale, "in zh-YUE"]),
  ...["no", "no-NO", "nb-u-nu-latn"].map((locale) => [locale, "in nb"]),
  ...["pt", "pt-PT"].map((locale) => [locale, "in pt-BR"]),
  ...["nl", "nl-SR"].map((locale) => [locale, "in nl-NL"]),
  ["sr-Cyrl-BA", "in sr"],
  ...["sr-Latn", "pa-Arab", "pa-PK", "en", "en-AU"].map((locale) => [locale, "can't be blank"]),
])("%s is answered %s", async (locale, error) => {
  expect(await typed(required, "", { locale })).toEqual({ error });
});

test("one region's wording stays out of a language that has its own", async () => {
  expect(await typed(required, "", { locale: "de" })).toEqual({ error: "darf nicht leer sein" });
});

test("a built-in language fills the gaps of an application's catalogue, in its own script only", async () => {
  expect(await typed(field.integer(), "x", { locale: "zh-CN" })).toEqual({ error: "必须是数字" });
  expect(await typed(field.integer(), "x", { locale: "zh-TW" })).toEqual({ error: "is not a number" });
});

test("a Rails locale file keeps its messages, and gets those that Rails lacks", async () => {
  expect(await typed(required, "", { locale: "ru" })).toEqual({ error: "своё" });
  expect(await typed(field.date(), "x", { locale: "ru" })).toEqual({ error: "не является датой (пример: 31.12.2030)" });
});

test("a missing message is said in plainer words, not in English", async () => {
  expect(await typed(field.date(), "x", { locale: "sv" })).toEqual({ error: "är ogiltigt (2030-12-31)" });
});

test("in development, the keys that fall back to English are named once", async () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  const Note = defineModel("note", { title: required });
  vi.stubEnv("NODE_ENV", "production");
  Note.describe({ locale: "nb-SJ" });
  vi.stubEnv("NODE_ENV", "development");
  for (const locale of ["en-GB", "de-AT"]) Note.describe({ locale });
  expect(warn).not.toHaveBeenCalled();
  for (const locale of ["nb", "no", "nb-NO"]) Note.describe({ locale });
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/"nb".* errors\.messages\.too_long, .* knockform\.saved,/)]]);
  expect(warn.mock.calls[0][0]).not.toMatch(/messages\.blank|too_long\.one/);
});

test("a JSON Schema's multipleOf is worded in the visitor's language", async () => {
  const Box = fromJsonSchema("box", { type: "object", properties: { size: { type: "number", multipleOf: 0.5 } } });
  const { errors } = await Box.parse({ box: { size: 0.7 } }, { locale: "de" });
  expect(errors.toJSON()).toEqual({ size: ["muss ein Vielfaches von 0,5 sein"] });
});
