import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { defineModel, field, hasMany, hasOne } from "knockform";
import { pluralName } from "../../../helpers/model/inflect.js";
import { startSite, whenBound } from "../../support/site.js";

export const Choice = defineModel("choice", { label: field.string({ presence: true }) });
export const Question = defineModel("question", {
  text: field.string({ presence: true }),
  choices: hasMany(Choice, { allowDestroy: true, orderBy: "position" }),
});
export const Quiz = defineModel("quiz", {
  title: field.string({ presence: true }),
  size: field.integer(),
  cover: hasOne(defineModel("cover", { caption: field.string({ presence: true }) }), { allowDestroy: true }),
  questions: hasMany(Question, { allowDestroy: true, orderBy: "position" }),
});

export const ABC = { title: "Quiz", questions: [{ text: "a" }, { text: "b" }, { text: "c" }] };
export const QUESTION = "input[name$='[text]']";

export function sourceOf(name) {
  return readFileSync(createRequire(import.meta.url).resolve(name), "utf8");
}

/** Serves a model and opens its form: for a stored `record`, or else for a new one. */
export async function openForm(newPage, model, { record, settings, context, prepare, ...given } = {}) {
  const site = await startSite(settings);
  const records = await site.resource(model, given);
  const base = `/${pluralName(model.name)}`;
  if (record) await records.create(record);
  const page = await newPage(context);
  await prepare?.(site, page);
  await site.open(page, `${base}/${record ? "1/edit" : "new"}`);
  return { site, page, records };
}

export function press(page, name) {
  return page.getByRole("button", { name, exact: true }).click();
}

export function submit(page) {
  return page.locator("input[name=commit]").first().click();
}

/** Saves, and waits for the record's page. */
export async function save(page) {
  await submit(page);
  await page.waitForURL(/\/\d+$/);
  await page.getByRole("link", { name: "Edit" }).waitFor();
}

/** Does something that loads another page with a form. */
export async function reloading(page, action) {
  await Promise.all([page.waitForEvent("load"), action()]);
  await whenBound(page);
}

/** Saves a remote form, and gives the name of the event that ended the attempt. */
export async function saveInPage(page, action = () => submit(page)) {
  const outcome = await page.evaluateHandle(() => ({
    name: new Promise((resolve) => {
      for (const name of ["saved", "failed"]) document.addEventListener(`knockform:${name}`, () => resolve(name));
    }),
  }));
  await action();
  return outcome.evaluate(({ name }) => name);
}

export async function addRow(page, button, text) {
  await press(page, button);
  await page.keyboard.type(text);
}

export function valuesOf(page, selector = QUESTION) {
  return page.locator(selector).evaluateAll((controls) => controls.map(({ value }) => value));
}

export function summaryOf(page) {
  return page.locator("[data-summary]:not([hidden]) li").allTextContents();
}

export function messagesOf(page) {
  return page.locator("[data-error]:not([hidden])").allTextContents();
}

/** The focused element's id, label or text. */
export function focusOf(page) {
  return page.evaluate(() => {
    const { activeElement: element } = document;
    return element.id || element.ariaLabel || (element.matches("[data-summary]") ? "summary" : element.textContent);
  });
}

export function textsOf({ questions }) {
  return questions.map(({ text }) => text);
}

/** Keeps each write that `when` picks from the app, until the test calls the function that it finds in the result. */
export function hold(site, when = () => true) {
  const held = [];
  site.before.use((req, _res, next) => (req.method !== "GET" && when(req) ? held.push(() => next()) : next()));
  return held;
}

/** Answers the next write in place of the app. */
export function answerOnce(site, answer) {
  let used = false;
  site.before.use((req, res, next) => {
    if (used || req.method === "GET") return next();
    used = true;
    answer(req, res, next);
  });
}
