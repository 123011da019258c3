import { defineModel, defineRule, defineType, field, hasMany } from "knockform";
import { describe, expect, test } from "vitest";
import { formPage, servedPage } from "../support/jsdom-page.js";
import { duration, GIVE_TO_BROWSER } from "../support/own-types.js";
import { startSite } from "../support/site.js";

const percent = defineType("percent", {
  parse: (text) => (/^\d+%$/.test(text) ? Number.parseInt(text, 10) / 100 : new Error("must be like 25%")),
  format: (value) => `${Math.round(value * 100)}%`,
});
const cents = defineType("cents", {
  parse: (text) => String(Math.round(Number(text.replace(",", ".")) * 100)),
  format: (value, { locale }) => (value / 100).toLocaleString(locale, { minimumFractionDigits: 2 }),
});

test.each([
  ["a number", percent, 0.25, "en", "25%", "30%"],
  ["a string whose text depends on the language", cents, "500", "de", "5,00", "500"],
])("a type that the page lacks comes back from Reset as its text: %s", async (_, type, value, locale, text, typed) => {
  const Offer = defineModel("offer", { discount: type() });
  const record = { id: 1, discount: value };
  const page = formPage(Offer.form(record, { locale }));
  const { $form } = page.vm;
  page.type("discount", typed);
  expect($form.dirty()).toBe(true);
  page.form.reset();
  await expect.poll(() => $form.dirty()).toBe(false);
  expect(page.shown("discount")).toEqual([text]);
  const form = await Offer.parse(page.body(), { record, locale });
  expect([form.ok, form.values]).toEqual([true, record]);
});

const Leg = defineModel("leg", { span: duration({ default: 45 }) });
const Trip = defineModel("trip", { span: duration(), legs: hasMany(Leg, { allowDestroy: true }) });

describe.each([
  ["has", GIVE_TO_BROWSER],
  ["lacks", ""],
])("in a page that %s a duration type", (_, script) => {
  async function open() {
    const site = await startSite();
    const trips = await site.resource(Trip, { options: { remote: true } });
    await trips.create({ span: "1:30", legs: [{ span: "0:20" }] });
    const page = await servedPage(site.url("/trips/1/edit"), { script });
    const stored = async () => {
      const { span, legs } = await trips.find();
      return [span, ...legs.map((leg) => leg.span)];
    };
    return { site, trips, page, vm: page.vm, stored };
  }

  test("an added row starts with its default, and Reset after a save shows what was saved", async () => {
    const { page, vm, stored } = await open();
    page.press("add:legs");
    page.type("span", "2");
    expect([await vm.$form.save(), await stored()]).toEqual([true, [120, 20, 45]]);
    for (const control of page.all("[name$='[span]']")) page.type(control, "9:00");
    vm.$form.revert();
    expect(page.shown("span").slice(1)).toEqual(["0:20", "0:45"]);
    expect([await vm.$form.save(), await stored()]).toEqual([true, [120, 20, 45]]);
  });

  test("someone else's changes are merged and offered as text", async () => {
    const { trips, page, vm, stored } = await open();
    await trips.update(1, { span: "3:00", legs: [{ id: 1, span: "0:25" }, { span: "1:05" }] });
    page.type("span", "2:00");
    expect(await vm.$form.save()).toBe(false);
    expect(page.texts("[data-clashes] button")).toEqual(["Keep yours: 2:00", "Use theirs: 3:00"]);
    page.all("[data-clashes] button")[1].click();
    expect(page.shown("span")).toEqual(["3:00", "0:25", "1:05"]);
    page.type("legs_attributes_0_span", "0:30");
    expect([await vm.$form.save(), await stored()]).toEqual([true, [180, 30, 65]]);
  });

  test("a record that the page merges itself leaves an unchanged value as it is shown", async () => {
    const { page, vm } = await open();
    await vm.$form.merge({ id: 1, span: 90, legs: [{ id: 1, span: 20 }] }, 5);
    expect([page.shown("span"), vm.$form.dirty(), "_text" in vm]).toEqual([["1:30", "0:20"], false, false]);
  });
});

test("a form's `model` shows a type that the page lacks as its text", () => {
  const Offer = defineModel("offer", { discount: percent() });
  const page = formPage(Offer.form(), { options: { model: { discount: 0.25 } } });
  expect([page.vm.discount(), page.shown("discount")]).toEqual(["25%", ["25%"]]);
});

test("a rule that does not say what it reads is left to the server while the page lacks a type", () => {
  const check = (_, { record }) => record.discount <= 0.5;
  const Offer = defineModel("offer", {
    discount: percent(),
    price: field.integer({ validate: defineRule("fair", check)() }),
  });
  const page = formPage(Offer.form({ id: 1, discount: 0.25, price: 1 }), {
    script: `ko.form.defineRule("fair", ${check})`,
  });
  expect(page.vm.$form.validate()).toBe(true);
});

test("a rule with `toBrowser` keeps its condition and message in the page", () => {
  const check = (value, { options }) => value % options.step === 0;
  const boxes = defineRule("boxes", check, { toBrowser: ({ step }) => ({ step }) });
  const Order = defineModel("order", {
    boxed: field.boolean(),
    eggs: field.integer({ validate: boxes({ step: 6, message: "come in %{step}s" }), if: { boxed: true } }),
  });
  const { vm } = formPage(Order.form({ id: 1, eggs: 7 }), { script: `ko.form.defineRule("boxes", ${check})` });
  expect(vm.$form.validate()).toBe(true);
  vm.boxed(true);
  expect([vm.$form.validate(), vm.$form.messages()]).toEqual([false, ["Eggs come in 6s"]]);
});
