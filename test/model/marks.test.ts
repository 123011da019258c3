import { defineModel, field } from "knockform";
import { expect, test, vi } from "vitest";

const LOCALES =
  `af am ar ar-EG as az be bg bn bs ca cs cy da de de-AT de-CH el en en-GB en-IN en-ZA es es-MX et eu fa fi fil
  fr fr-CA fr-CH ga gl gu he hi hr hu hy id is it ja ka kk km kn ko ky lo lt lv mk ml mn mr ms my nb ne nl pa pl ps pt pt-PT
  ro ru si sk sl sq sr sv sw ta te th tr uk ur uz vi zh zh-TW zu`.split(/\s+/);

const Sale = defineModel("sale", {
  count: field.integer(),
  weight: field.decimal(),
  price: field.decimal({ currency: "EUR" }),
  rate: field.float({ currency: "USD" }),
  on: field.date(),
  at: field.datetime({ timeZone: "Asia/Kolkata" }),
});
const NUMBERS = ["0", "7", "-12", "1234", "-12345", "1234567890"];
const VALUES = {
  count: NUMBERS.map(Number),
  weight: [...NUMBERS, "0.001", "-1234.50", "12345678901234567890.123456"],
  price: [...NUMBERS, "-1234.50"],
  rate: [1.5, -1234.125],
  on: ["2030-12-31", "2024-04-01", "0027-03-04"],
  at: ["2030-12-31T18:35:00.000Z", "2024-08-01T06:30:00.000Z", "2024-04-09T15:59:00.000Z"],
};

test.each(LOCALES)("in %s, a description's marks write values as the server's Intl does", async (locale) => {
  const description = JSON.parse(JSON.stringify(Sale.describe({ locale }).description));
  // The page's copy of the modules, so that the server's learns nothing.
  vi.resetModules();
  const { learnMarks } = await import("../../helpers/model/types/marks.js");
  const { display } = await import("../../helpers/model/types/cast.js");
  learnMarks({ ...description, locale: "tlh" });
  for (const each of Sale.fields) {
    const values = VALUES[each.name];
    expect(values.map((value) => display(each, value, "tlh"))).toEqual(
      values.map((value) => Sale.form({ [each.name]: value }, { locale }).display(each.name)),
    );
  }
});

test("a tag that names Latin digits gets no others, in values or in messages", async () => {
  const locale = "ar-EG-u-nu-latn";
  const form = Sale.form(Object.fromEntries(Object.entries(VALUES).map(([name, all]) => [name, all[1]])), { locale });
  const Scan = defineModel("scan", { page: field.file({ size: 2 }) });
  const refused = await Scan.parse({ scan: { page: new File(["large"], "a.txt") } }, { locale });
  const texts = [...Sale.names.map((name) => form.display(name)), ...refused.errors.fullMessages()];
  expect(texts.join(" ")).not.toMatch(/[٠-٩]/);
  expect(Sale.form({ count: 7 }, { locale: "ar-EG" }).display("count")).toBe("٧");
});
