import { defineModel, defineRule, defineType, field, formFor } from "knockform";
import { toJsonSchema } from "knockform/json-schema";
import { describe, expect, test } from "vitest";
import { ruleTypes } from "../../helpers/model/rules/define.js";
import { builtInTypes } from "../../helpers/model/types/define.js";
import { staticPage } from "../support/jsdom-page.js";
import { avoids } from "../support/own-types.js";
import { startSite } from "../support/site.js";

const percent = defineType("percent", {
  parse: (text) => (/^\d+%$/.test(text) ? Number.parseInt(text, 10) / 100 : undefined),
  format: (value) => `${Math.round(value * 100)}%`,
});
const errorsOf = async (model, input) => (await model.parse({ [model.name]: input })).errors.fullMessages();

describe("a type of an application's", () => {
  test("takes back the JSON of a Date that is its value, and no other text that `load` can read", async () => {
    const day = defineType("day", {
      parse: (text) => (/^\d{8}$/.test(text) ? new Date(text.replace(/(....)(..)(..)/, "$1-$2-$3")) : undefined),
      format: (value) => value.toISOString().slice(0, 10).replaceAll("-", ""),
      load: (stored) => new Date(stored),
    });
    const Trip = defineModel("trip", { start: day(), stops: field.list(day()) });
    const values = { start: new Date("2030-01-01"), stops: [new Date("2030-01-02")] };
    expect((await Trip.parse({ trip: JSON.parse(JSON.stringify(values)) })).values).toEqual(values);
    expect(await errorsOf(Trip, { start: "May 5" })).toEqual(["Start is invalid"]);
  });

  test("may have arrays as its values, also in a list", async () => {
    const pair = defineType("pair", {
      parse: (text) => text.split(";").map(Number),
      format: (value) => value.join(";"),
    });
    const Route = defineModel("route", { points: field.list(pair()) });
    const record = {
      id: 1,
      points: [
        [1, 2],
        [3, 4],
      ],
    };
    expect(staticPage(formFor(Route.form(record), (f) => f.inputs())).shown("points")).toEqual(["1;2\n3;4"]);
    for (const input of [
      "route[points]=1;2%0A4;3",
      {
        route: {
          points: [
            [1, 2],
            [4, 3],
          ],
        },
      },
    ]) {
      expect((await Route.parse(input, { record })).values.points).toEqual([
        [1, 2],
        [4, 3],
      ]);
    }
  });

  test("labels its choices with their text", () => {
    const Offer = defineModel("offer", { discount: percent({ options: [0.25, ["Half", 0.5]] }) });
    expect(staticPage(formFor(Offer.form(), (f) => f.inputs())).texts("option")).toEqual(["", "25%", "Half"]);
  });

  test.each(["50%", 0.5])("is compared with the limit %s", async (lessThan) => {
    const Offer = defineModel("offer", { discount: percent({ comparison: { lessThan } }) });
    expect(await errorsOf(Offer, { discount: "25%" })).toEqual([]);
    expect(await errorsOf(Offer, { discount: "75%" })).toEqual(["Discount must be less than 50%"]);
  });

  test("need not be able to format a stored value that the page does not show", () => {
    const fixed = defineType("fixed", { parse: Number, format: (value) => value.toFixed(2) });
    const form = defineModel("item", { name: field.string(), price: fixed() }).form({
      id: 1,
      name: "Pen",
      price: "1.5",
    });
    expect(staticPage(formFor(form, (f) => f.input("name"))).shown("name")).toEqual(["Pen"]);
  });

  test("adds nothing to a JSON reply, unless the request asks for texts", async () => {
    const Offer = defineModel("offer", { discount: percent() });
    const site = await startSite();
    await (await site.resource(Offer)).create({ discount: "25%" });
    const show = async (headers) =>
      (await (await fetch(site.url("/offers/1"), { headers: { accept: "application/json", ...headers } })).json())
        .record;
    const record = await show({});
    expect(Object.keys(toJsonSchema(Offer).properties)).toEqual(expect.arrayContaining(Object.keys(record)));
    expect(await show({ "Knockform-Texts": "de" })).toEqual({ ...record, _text: { de: { discount: "25%" } } });
    expect(await show({ "Knockform-Texts": "no locale" })).toEqual(record);
  });

  test.each([
    [{ secrets: true }, 'Did you mean "secret"?'],
    [{ localized: false }, 'Did you mean "localised"?'],
    [{ format: "x" }, '"format" must be a function'],
    [{ jsonSchema: { type: "string" } }, '"jsonSchema" must be a function'],
    [{ options: { unit: "C" } }, "a function that checks each option"],
    ...["name", "type", "rules", "list", "many", "each", "if"].map((name) => [
      { options: { [name]: () => true } },
      `cannot have an option "${name}"`,
    ]),
  ])("is refused with %j", (parts, message) => {
    expect(() => defineType("wrong", { parse: String, ...parts })).toThrow(message);
  });

  test("may keep data and methods of its own", async () => {
    const price = defineType("price", {
      code: "EUR",
      parser: (text) => Number(text),
      format: undefined,
      parse(text) {
        return `${this.parser(text)} ${this.code}`;
      },
    });
    expect((await defineModel("item", { price: price() }).parse("item[price]=05")).values).toEqual({ price: "5 EUR" });
  });
});

describe("a rule of an application's", () => {
  test.each([
    [{ option: {} }, 'Did you mean "options"?'],
    [{ needs: "step" }, '"needs" must be an array'],
    [{ reads: ["other"] }, '"reads" must be a function'],
    [{ toBrowser: false }, '"toBrowser" must be a function'],
    [{ members: "text" }, '"members" must be an array of: value, text'],
    [{ members: ["string"] }, '"members" must be an array of: value, text'],
  ])("is refused with %j", (traits, message) => {
    expect(() => defineRule("wrong", () => true, traits)).toThrow(message);
    expect(() => defineModel("item", { count: field.integer({ wrong: true }) })).toThrow('no option "wrong"');
  });

  test("takes its shorthand in `validate`", async () => {
    const Post = defineModel("post", { title: field.string({ validate: avoids(/spam/) }) });
    expect(await errorsOf(Post, { title: "spam" })).toEqual(["Title is reserved"]);
  });

  test("can name its options in its message", async () => {
    const steps = defineRule(
      "steps",
      (value, { options }) => value % options.step === 0 || "must be in steps of %{step}",
    );
    const Order = defineModel("order", { eggs: field.integer({ validate: steps({ step: 6 }) }) });
    expect(await errorsOf(Order, { eggs: 7 })).toEqual(["Eggs must be in steps of 6"]);
  });

  test("wins over a later built-in of its name", async () => {
    const order = () => defineModel("order", { eggs: field.integer({ dozens: true }) });
    defineRule("knockform.dozens", () => "is the library's");
    const before = order();
    defineRule("dozens", () => "is the application's");
    expect([await errorsOf(before, { eggs: 1 }), await errorsOf(order(), { eggs: 1 })]).toEqual([
      ["Eggs is the library's"],
      ["Eggs is the application's"],
    ]);
  });
});

test("built-ins take no name from applications but those that the first release took", () => {
  const unprefixed = (names) =>
    names
      .filter((name) => !name.startsWith("knockform."))
      .sort()
      .join(" ");
  expect(unprefixed([...builtInTypes])).toBe(
    "boolean date datetime decimal file float integer password string text time",
  );
  expect(unprefixed([...ruleTypes].flatMap(([name, { builtIn }]) => (builtIn ? name : [])))).toBe(
    "absence accept acceptance allOrNone atLeastOne comparison confirmation confirms distinct email exclusion format " +
      "inclusion length numericality offered presence size uniqueness url",
  );
});
