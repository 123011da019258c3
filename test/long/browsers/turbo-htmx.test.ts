import { defineModel, field, hasMany, html } from "knockform";
import { describe, expect, it } from "vitest";
import { WAYS } from "../../browser/beside/support.js";
import { inEachBrowser } from "../../support/each-browser.js";
import { hasItsExtras, isSettled } from "../../support/settled.js";
import { startSite } from "../../support/site.js";
import { addTask, SAVE, SUMMARY, shown, stored, TITLE } from "./support.js";

const Task = defineModel("task", { text: field.string() });
/** Only the server knows that the title "Taken" is refused. */
const Plan = defineModel("plan", {
  title: field.string({ validate: (title) => title !== "Taken" }),
  sketch: field.file(),
  tasks: hasMany(Task),
});
const Stepped = Plan.extend({}, { steps: { name: ["title", "sketch"], work: ["tasks"] } });

inEachBrowser("a form beside a library", (newPage) => {
  /** Follows a link to a stored plan's form. The page notes each question in `asked`, and answers yes. */
  async function open(way, model, options = {}) {
    const { sources, wrap } = WAYS[way];
    const site = await startSite({ csp: false });
    const head = [...sources, "window.asked = []; window.confirm = (text) => asked.push(text) > 0"].map(site.script);
    const form = (f) => [f.errorSummary(), f.inputs(), model === Plan && f.submit()];
    const main = (it) => wrap([html`<a id="away" href="/away">Away</a>`, it.formFor(it.form, options, form)]);
    site.page("/away", () => wrap(html`<a id="edit" href="/plans/1/edit">Edit</a>`), { head });
    const plans = await site.resource(model, { main, head, location: () => "/away" });
    await plans.create({ title: "Plan", tasks: [{ text: "one" }] });
    const page = await newPage();
    await page.goto(site.url("/away"));
    await page.waitFor(() => Symbol.for("knockform.turbo-htmx") in window.ko);
    await page.evaluate(() => Reflect.set(window, "neverUnloaded", true));
    async function arrive(selector) {
      await page.waitFor((each) => !!document.querySelector(each), selector);
      await page.waitFor(isSettled);
    }
    async function atForm() {
      await arrive("[data-announcer]");
      await page.waitFor(hasItsExtras);
    }
    await page.click("#edit");
    await atForm();
    const back = () => page.evaluate(() => void setTimeout(() => history.back()));
    async function save() {
      await page.click(SAVE);
      await arrive("#edit");
    }
    const neverUnloaded = () => page.evaluate(() => window.neverUnloaded);
    return { site, plans, page, arrive, atForm, back, save, neverUnloaded };
  }

  describe.each(["Turbo Drive", "a Turbo Frame", "hx-boost"])("with %s", (way) => {
    it("shows the server's error, and then stores each row once, with a file", async () => {
      const { site, plans, page, arrive, atForm, save, neverUnloaded } = await open(way, Plan);
      await addTask(page, "two");
      await page.evaluate(() => document.querySelector("#plan_title").setAttribute("data-before", ""));
      await page.fill(TITLE, "Taken");
      await page.press("Enter");
      await arrive(`${TITLE}:not([data-before])`);
      await atForm();
      expect([await page.texts(SUMMARY), await neverUnloaded()]).toEqual([["Title is invalid"], true]);
      await addTask(page, "three");
      await page.chooseFiles("#plan_sketch", { "a.txt": "Sketch" });
      await page.fill(TITLE, "Mine");
      // A form with a file is sent by `fetch`, and the page that follows may be loaded whole.
      await save();
      expect([await stored(plans), [...site.files.values()]]).toEqual([["Mine", "one", "two", "three"], ["Sketch"]]);
    });
  });

  describe.each(["Turbo Drive", "hx-boost"])("with %s", (way) => {
    it("asks before a link leaves unsaved work, and has it again after Back", async () => {
      const { plans, page, arrive, atForm, back, save, neverUnloaded } = await open(way, Plan, { warnOnLeave: true });
      await addTask(page, "two");
      await page.click("#away");
      await arrive("#edit");
      await back();
      await atForm();
      await expect.poll(() => shown(page)).toEqual(["Plan", "one", "two"]);
      await addTask(page, "three");
      await save();
      expect([await stored(plans), await page.evaluate(() => window.asked.length), await neverUnloaded()]).toEqual([
        ["Plan", "one", "two", "three"],
        1,
        true,
      ]);
    });

    it("goes to the step before on Back, and keeps the answers", async () => {
      const { plans, page, back, save } = await open(way, Stepped);
      await page.fill(TITLE, "Mine");
      await page.click("button[value=next]");
      await addTask(page, "two");
      await back();
      await expect.poll(() => page.values(TITLE)).toEqual(["Mine"]);
      await page.click("button[value=next]");
      await expect.poll(() => page.values(TITLE)).toEqual([]);
      await save();
      expect(await stored(plans)).toEqual(["Mine", "one", "two"]);
    });
  });
});
