import { defineModel, field, hasMany, html } from "knockform";
import { expect } from "vitest";
import { startSite } from "../../support/site.js";

const Task = defineModel("task", { text: field.string({ presence: true }), done: field.boolean() });

/** Only the server knows that the title "Taken" is refused. */
const Plan = defineModel("plan", {
  title: field.string({ presence: true, validate: (title) => title !== "Taken" }),
  days: field.integer(),
  sketch: field.file(),
  tasks: hasMany(Task, { allowDestroy: true, orderBy: "position" }),
});

export const TITLE = "#plan_title";
export const DAYS = "#plan_days";
export const TASK = "input[name$='[text]']";
export const DONE = "[type=checkbox][name$='[done]']";
export const SAVE = "input[name=commit]";
export const SUMMARY = "[data-summary] li";

export const AUTOSAVE = { remote: true, html: { "data-bind": "autosave: { delay: 50 }" } };
export const DRAFT = { draft: { user: 1 } };

/** A plan is written as its title and then its tasks, with a tick after those that are done. */
export const START = ["Plan", "one", "two", "three"];

/** What `rearrange` makes of `START`. */
export const REARRANGED = ["Plan", "three", "ONE ✓", "four"];

const form = (f) => [
  f.errorSummary(),
  f.inputs(),
  f.undoRemove({ id: "undo" }),
  f.submit(),
  html`<a id="away" href="/plans">Away</a>`,
];

/**
 * Serves plans, and opens the form of one that is stored as `START`, or with `isNew` that of a new one. `options` are
 * those of `formFor`, and every reply has the `headers`.
 */
export async function openPlan(newPage, { isNew = false, options = {}, headers = {} } = {}) {
  const site = await startSite();
  site.before.use((_req, res, next) => res.set(headers) && next());
  const plans = await site.resource(Plan, { form, options, scripts: { extras: ["bindings"] } });
  const [title, ...texts] = START;
  if (!isNew) await plans.create({ title, tasks: texts.map((text) => ({ text, done: false })) });
  const page = await newPage();
  await page.goto(site.url(isNew ? "/plans/new" : "/plans/1/edit"));
  return { site, plans, page };
}

function written({ title, tasks }) {
  return [title, ...tasks.map(({ text, done }) => (done ? `${text} ✓` : text))];
}

export async function stored(plans) {
  return written(await plans.find());
}

export async function shown(page) {
  const [title, ...texts] = await page.values(`${TITLE}, ${TASK}`);
  const ticks = await page.evaluate(
    (boxes) => [...document.querySelectorAll(boxes)].filter((box) => box.checkVisibility()).map((box) => box.checked),
    DONE,
  );
  return written({ title, tasks: texts.map((text, index) => ({ text, done: ticks[index] })) });
}

/** Presses "add", or a task's "up", "down" or "remove". */
export function pressRowButton(page, action, index = 0) {
  return page.click(`button[value^='${action}:']`, index);
}

export async function addTask(page, text) {
  await pressRowButton(page, "add");
  await page.type(text);
}

/** Edits, removes, moves and adds a task, so that no task is where the page first had it. */
export async function rearrange(page) {
  await page.fill(TASK, "ONE");
  await page.click(DONE);
  await pressRowButton(page, "remove", 1);
  await pressRowButton(page, "down");
  await addTask(page, "four");
}

/** Presses Save, and expects the record's page with its notice. */
export async function save(page) {
  await page.navigating(() => page.click(SAVE));
  const outcome = await page.texts(`.kf-notice, ${SUMMARY}, [data-clashes]`);
  expect(outcome).toEqual([expect.stringMatching(/^Plan was (created|updated)/)]);
}

/** Presses Save on a remote form, and gives the name of the event that ended the attempt. */
export async function saveInPage(page) {
  await page.evaluate(() => {
    window.outcome = undefined;
    for (const name of ["saved", "failed"])
      document.addEventListener(`knockform:${name}`, () => Reflect.set(window, "outcome", name));
  });
  await page.click(SAVE);
  return page.waitFor(() => window.outcome);
}

/** Waits until autosave has stored a plan, and the page says so. */
export async function expectAutosaved(page, plans, plan) {
  await expect.poll(() => stored(plans)).toEqual(plan);
  await page.waitFor(() => document.querySelector("[data-autosave=saved]") !== null);
}

export function goAway(page) {
  return page.navigating(() => page.click("#away"));
}
