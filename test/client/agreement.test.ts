import { setImmediate } from "node:timers/promises";
import fc from "fast-check";
import { defineModel, field, formFor, hasMany, hasOne } from "knockform";
import { afterAll, expect, test } from "vitest";
import { everyInput, formPage, staticPage } from "../support/jsdom-page.js";
import { duration, GIVE_TO_BROWSER } from "../support/own-types.js";
import { Cover, lunch, Question, runs, Survey } from "./models.js";

const TEXTS = [
  "",
  " ",
  "a",
  "A",
  "abcd",
  "0",
  "3",
  "-1",
  "1.5",
  "1,5",
  "1,000",
  "2030-02-30",
  "2030-01-31",
  "a@b.c",
  "1:30",
];
const CONTROLS = "input:not([type=hidden],[type=submit]), textarea";

/** Types into a control, or gives the row button that the step presses. */
function act(page, [kind, which, text]) {
  const among = page.all(kind === "press" ? "button[name=_intent]:not([hidden])" : CONTROLS);
  const target = among[which % among.length];
  if (kind === "press") return target;
  if (target) page.type(target, target.type === "checkbox" ? !target.checked : text);
}

const steps = fc.array(fc.tuple(fc.constantFrom("press", "type"), fc.nat(), fc.constantFrom(...TEXTS)), {
  maxLength: 12,
  size: "max",
});

function throughClient(form, script, setUp = GIVE_TO_BROWSER) {
  const page = formPage(form, { script: setUp });
  page.ko.form(page.form);
  for (const step of script) act(page, step)?.click();
  return page;
}

async function throughServer(model, record, script) {
  const render = (form) => staticPage(formFor(form, everyInput));
  let page = render(model.form(record));
  for (const step of script) {
    const button = act(page, step);
    if (!button) continue;
    const edited = await model.parse(`${page.body()}&_intent=${encodeURIComponent(button.value)}`, { record });
    page.close();
    page = render(edited);
  }
  return page;
}

// A page is freed only once its timers have had a turn.
fc.configureGlobal({ asyncAfterEach: () => setImmediate() });
afterAll(() => fc.resetConfigureGlobal());

test("any run of row edits and typing ends the same with and without the script", async () => {
  const models = fc
    .record({ allowDestroy: fc.boolean(), rejectIf: fc.constantFrom(undefined, "allBlank") })
    .map((options) =>
      Survey.extend({
        questions: hasMany(Question, { ...options, orderBy: "position" }),
        cover: hasOne(Cover, options),
      }),
    );
  const property = fc.asyncProperty(
    models,
    fc.constantFrom(lunch(), undefined),
    steps,
    async (model, record, script) => {
      const resultOf = async (page) => {
        const form = await model.parse(page.body(), { record });
        const shown = page.all(CONTROLS).map(({ value }) => value);
        page.close();
        return { shown, values: form.values, errors: form.errors.fullMessages() };
      };
      const client = await resultOf(throughClient(model.form(record), script));
      expect(client).toEqual(await resultOf(await throughServer(model, record, script)));
    },
  );
  await fc.assert(property, runs(25));
});

const ANY = [
  { presence: true },
  { absence: true },
  { presence: { on: "update" } },
  { presence: { if: { flag: true } } },
];
const NUMBER = [{ numericality: { greaterThan: 0 } }, { numericality: { odd: true } }, { comparison: { lessThan: 3 } }];
const TEXT = [
  ...[{ length: { in: [2, 3] } }, { format: /^a+$/i }, { inclusion: ["a", "3"] }, { exclusion: ["", "0"] }],
  ...[
    { email: true },
    { url: true },
    { confirmation: true },
    { numericality: { onlyInteger: true } },
    { default: "a" },
    { avoids: /^a$|\d/i },
  ],
];
const RULES = {
  string: TEXT,
  text: TEXT,
  password: [{ length: { minimum: 2 } }, { confirmation: true }],
  integer: [...NUMBER, { default: 3 }],
  float: NUMBER,
  decimal: [...NUMBER, { scale: 0 }],
  boolean: [{ acceptance: true }, { inclusion: [true, false] }, { default: true }],
  date: [{ comparison: { greaterThan: "2030-06-01" } }],
  duration: [...NUMBER, { inclusion: [90, 180] }, { confirmation: true }, { default: 90 }, { avoids: /^18/ }],
};
const STORED = {
  string: "a",
  text: "abcd",
  integer: 3,
  float: -1,
  decimal: "3",
  boolean: true,
  date: "2030-01-31",
  duration: 90,
};
const TYPES = { ...field, duration };

const fieldsOf = (types) =>
  fc.constantFrom(...types).chain((type) =>
    fc.record({
      type: fc.constant(type),
      rules: fc.subarray([...ANY, ...RULES[type]], { maxLength: 3 }),
      leniency: fc.constantFrom({}, {}, { allowNil: true }, { allowBlank: true }),
      stored: fc.constantFrom(null, STORED[type]),
    }),
  );
const ROW_RULES = [
  { length: { in: [2, 2] } },
  { distinct: "flag" },
  { rejectIf: "allBlank" },
  { atLeastOne: { where: { flag: true } } },
];

/** Calls `compare` with the browser's and the server's messages, for many models and inputs. */
async function compareSides(fields, setUp, count, compare) {
  const cases = [fields, fields, fc.subarray(ROW_RULES), fc.boolean(), fc.constantFrom("en", "de"), steps];
  const property = fc.asyncProperty(...cases, async (own, inner, rowRules, persisted, locale, script) => {
    const members = ({ type, rules, leniency }) => ({
      value: TYPES[type](Object.assign({}, ...rules, leniency)),
      flag: field.boolean(),
    });
    const rows = hasMany(defineModel("row", members(inner)), Object.assign({ allowDestroy: true }, ...rowRules));
    const model = defineModel("record", { ...members(own), rows });
    const record = persisted ? { id: 1, value: own.stored, rows: [{ id: 2, value: inner.stored }] } : undefined;
    const page = throughClient(model.form(record, { locale }), script, setUp);
    const { $form } = page.vm;
    // Saving reads every control, and shows what the browser finds.
    $form.on("before-save", () => false);
    await $form.save();
    const form = await model.parse(page.body(), { record, locale });
    compare([...$form.messages()].sort(), [...new Set(form.errors.fullMessages())].sort());
    page.close();
  });
  await fc.assert(property, runs(count));
}

const ownFields = fieldsOf(["duration", "string"]).map((each) => ({
  ...each,
  rules: [{ avoids: /a|^0$/ }, ...each.rules],
}));

test("both sides find the same errors, for any model and input", () =>
  compareSides(fieldsOf(Object.keys(RULES)), GIVE_TO_BROWSER, 60, (browser, server) =>
    expect(browser).toEqual(server),
  ));

test("both sides find the same errors with an application's own type and rule", () =>
  compareSides(ownFields, GIVE_TO_BROWSER, 15, (browser, server) => expect(browser).toEqual(server)));

test("a page that lacks such a type and rule finds no error that the server does not", () =>
  compareSides(ownFields, "", 15, (browser, server) => expect(server).toEqual(expect.arrayContaining(browser))));
