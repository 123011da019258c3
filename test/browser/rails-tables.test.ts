import { defineModel, field } from "knockform";
import { expect, test } from "vitest";
import { inChromium } from "../support/browser.js";
import { castCases, ruleCases } from "../support/rails-cases.js";
import { startSite } from "../support/site.js";

const NOT_A_NUMBER = { code: "not_a_number" };
const euros = field.decimal({ currency: "EUR" });
const london = field.datetime({ timeZone: "Europe/London" });

const TYPED = [
  ["en", field.integer(), " \u00a012\u00a0", { value: 12 }],
  ["en", field.integer(), "10,000", { value: 10_000 }],
  ["en", field.decimal(), "1,234.50", { value: "1234.50" }],
  ["de", field.decimal(), "1.234,50", { value: "1234.50" }],
  ["fr", field.decimal(), "1 234,50", { value: "1234.50" }],
  ["fr", field.decimal(), "1\u202f234,50", { value: "1234.50" }],
  ["de-CH", field.decimal(), "1'234.50", { value: "1234.50" }],
  ["en-IN", field.decimal(), "12,34,567.5", { value: "1234567.5" }],
  ["en", field.float(), "１２３．５", { value: 123.5 }],
  ["en", field.integer(), "−5", { value: -5 }],
  ["en", euros, "€1,234.5", { value: "1234.50" }],
  ["de", euros, "1.234,50\u00a0€", { value: "1234.50" }],
  ["ja", field.decimal({ currency: "JPY" }), "￥500", { value: "500" }],
  ["en", field.date(), "12/31/2030", { value: "2030-12-31" }],
  ["en-GB", field.date(), "1/2/2030", { value: "2030-02-01" }],
  ["de", field.date(), "1.2.2030", { value: "2030-02-01" }],
  ["de", field.date(), " 2030-02-01 ", { value: "2030-02-01" }],
  ["en", field.time(), "2:30 p.m.", { value: "14:30" }],
  ["en", london, "7/15/2030, 2pm", { value: "2030-07-15T13:00:00.000Z" }],
  ["en", field.string({ trim: true }), "\u00a0a ", { value: "a" }],
  ["en", field.decimal(), "1,5", NOT_A_NUMBER],
  ["de", field.decimal(), "1.5", NOT_A_NUMBER],
  ["en", euros, "$5", NOT_A_NUMBER],
  ["en", euros, "1.005", { code: "too_many_decimals" }],
  ["en", field.integer(), "9007199254740993", { code: "too_large" }],
  ["en", field.date(), "2/30/2030", { code: "impossible_date" }],
  ["de", field.date(), "bald", { code: "not_a_date" }],
  ["en", london, "2030-03-31T01:30", { code: "skipped_time" }],
  ["en", field.string(), "a\0", { code: "null_character" }],
];

/** Runs in the page. Text goes into a form's controls, and any other value into its observables. */
function fillIn(inputs) {
  return [...document.forms].map((form, index) => {
    const vm = window.ko.form(form);
    for (const [name, input] of Object.entries(inputs[index])) {
      const control = form.elements[`record[${name}]`];
      if (typeof input !== "string") vm[name](input);
      else {
        control.value = input;
        control.dispatchEvent(new Event("input", { bubbles: true }));
      }
    }
    vm.$form.validate();
    const names = Object.keys(vm.errors).filter((name) => vm.errors[name]());
    const errors = Object.fromEntries(names.map((name) => [name, vm[name].errors()]));
    const body = String(new URLSearchParams(new FormData(form)));
    return { value: vm.value?.(), errors, fullMessages: vm.$form.messages(), body };
  });
}

inChromium("rules and casts in the browser", (newPage) => {
  /** One page with a form for each case. A textarea holds any text, where a number or date input would not. */
  async function run(cases) {
    const site = await startSite();
    site.page("/cases", (it) =>
      cases.map(({ model, input, locale }, index) =>
        it.formFor(model.form(undefined, { locale }), { namespace: `case${index}` }, (f) =>
          Object.keys(input).map((name) => f.textArea(name)),
        ),
      ),
    );
    // West of Greenwich, where a date that passes through a timestamp loses a day.
    const page = await site.open(await newPage({ timezoneId: "America/Sao_Paulo", locale: "tr" }), "/cases");
    const results = await page.evaluate(
      fillIn,
      cases.map(({ input }) => input),
    );
    expect(results).toHaveLength(cases.length);
    return results;
  }

  test("each of Rails' rule cases gives its messages", async () => {
    const results = await run(ruleCases);
    expect(results.map(({ errors, fullMessages }, index) => [ruleCases[index].id, errors, fullMessages])).toEqual(
      ruleCases.map(({ id, path, messages, fullMessages }) => [
        id,
        messages.length ? { [path]: messages } : {},
        fullMessages,
      ]),
    );
  });

  test("each of Rails' cast cases gives its value", async () => {
    const results = await run(castCases.map(({ model, input }) => ({ model, input: { value: input } })));
    expect(results.map(({ value, errors }, index) => [castCases[index].id, value, errors.value ?? []])).toEqual(
      castCases.map(({ id, value, messages }) => [id, value, messages]),
    );
  });

  test("what people type gives the clean value or the server's message", async () => {
    const cases = TYPED.map(([locale, value, text]) => ({
      model: defineModel("record", { value }),
      input: { value: text },
      locale,
    }));
    const results = await run(cases);
    for (const [index, { value, errors, body }] of results.entries()) {
      const [locale, , text, wanted] = TYPED[index];
      const form = await cases[index].model.parse(body, { locale });
      const [error] = form.errors;
      expect(error ? { code: error.code } : { value: form.values.value }, text).toEqual(wanted);
      expect([value, errors], text).toEqual([wanted.value ?? null, form.errors.toJSON()]);
    }
  });
});
