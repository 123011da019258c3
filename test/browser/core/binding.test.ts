import { html } from "knockform";
import { expect, it } from "vitest";
import { inChromium } from "../../support/browser.js";
import { inForm, startSite, whenBound } from "../../support/site.js";
import {
  ABC,
  addRow,
  openForm,
  press,
  QUESTION,
  Quiz,
  save,
  saveInPage,
  sourceOf,
  submit,
  summaryOf,
  textsOf,
  valuesOf,
} from "./support.js";

const block = (f) => [f.errorSummary(), f.inputs(), f.submit()];
const EVENTS = `window.heard = [];
  addEventListener("knockform:bound", ({ target }) => {
    heard.push("bound");
    target.addEventListener("knockform:disposed", () => heard.push("disposed"), { once: true });
  });`;

inChromium("binding a form", (newPage) => {
  it("happens when one arrives, and is undone when it goes", async () => {
    const site = await startSite();
    const quizzes = await site.resource(Quiz);
    site.page("/", () => html`<div id="slot"></div>`, { script: EVENTS });
    site.routes.get("/fragment", (_req, res) => res.send(String(res.locals.formFor(Quiz.form(), block))));
    const page = await newPage();
    await page.goto(site.url("/"));
    for (const _ of [1, 2])
      await page.evaluate(`fetch("/fragment").then(async (reply) => { slot.innerHTML = await reply.text(); })`);
    expect(await page.evaluate("heard")).toEqual(["bound", "disposed", "bound"]);
    await page.fill("#quiz_title", "Late");
    await addRow(page, "Add question", "a");
    await save(page);
    expect(textsOf(await quizzes.find())).toEqual(["a"]);
  });

  const MOVES = {
    moved: ["document.body.append(document.forms[0])", ["bound"]],
    "put back later": [
      "{ const form = document.forms[0]; form.remove(); Promise.resolve().then(() => document.body.append(form)); }",
      ["bound", "disposed", "bound"],
    ],
    "copied for a history cache": [
      `document.dispatchEvent(new Event("turbo:before-cache")); document.forms[0].replaceWith(document.forms[0].cloneNode(true))`,
      ["bound", "disposed", "bound"],
    ],
  };
  it.each(Object.keys(MOVES))("keeps the visitor's work in one that is %s", async (name) => {
    const { page, records } = await openForm(newPage, Quiz, { record: ABC, script: EVENTS });
    await addRow(page, "Add question", "d");
    await press(page, "Remove (Question 1)");
    await page.fill("#quiz_size", "x");
    await page.evaluate(MOVES[name][0]);
    expect([await page.evaluate("heard"), await page.locator("[data-announcer]").count()]).toEqual([MOVES[name][1], 1]);
    await page.locator(QUESTION).nth(1).fill("C");
    await addRow(page, "Add question", "e");
    await submit(page);
    expect(await summaryOf(page)).toEqual(["Size is not a number"]);
    await page.fill("#quiz_size", "1");
    await save(page);
    expect(textsOf(await records.find())).toEqual([..."bCde"]);
  });

  it("works with a script that comes late, and twice", async () => {
    const site = await startSite();
    const main = (it) => html`${it.formFor(Quiz.form(ABC), block)}<template id="tags">${it.formScripts()}</template>`;
    site.page("/", main, { scripts: false, script: EVENTS });
    const page = await newPage();
    await page.goto(site.url("/"));
    const url = await page.evaluate(`tags.content.querySelector("script").getAttribute("src")`);
    for (const _ of [1, 2]) await page.addScriptTag({ url });
    await whenBound(page);
    await addRow(page, "Add question", "d");
    expect([await page.evaluate("heard"), await valuesOf(page)]).toEqual([["bound"], [..."abcd"]]);
  });

  it("reads the form element's own bindings", async () => {
    const options = { html: { "data-bind": "css: { changed: $form.dirty }, let: { unit: 'cm' }, submit: $form.save" } };
    const form = (f) => html`${block(f)}<i data-bind="text: unit"></i>`;
    const { site, page } = await openForm(newPage, Quiz, { options, form });
    await page.fill("#quiz_title", "T");
    expect(await page.textContent("form.changed i")).toBe("cm");
    expect(await saveInPage(page)).toBe("saved");
    expect([await page.getAttribute("form", "class"), site.requests.length]).toEqual(["ko-form", 1]);
  });

  it("leaves a form with a broken binding as plain HTML, and binds the others", async () => {
    const site = await startSite();
    await site.resource(Quiz);
    const broken = (f) => html`<i data-bind="text: missing"></i>${block(f)}`;
    site.page("/", (it) => [it.formFor(Quiz.form(), broken), it.formFor(Quiz.form(), block)]);
    const page = await newPage();
    await page.goto(site.url("/"));
    await expect.poll(() => page.errors).toEqual([expect.stringContaining("missing")]);
    page.errors.length = 0;
    expect(await page.locator("form + form [data-announcer]").count()).toBe(1);
    await submit(page);
    await expect.poll(() => site.requests.length).toBe(1);
  });

  it.each(["script-src 'self'", "default-src 'self'; require-trusted-types-for 'script'; trusted-types knockout"])(
    "breaks no part of the policy %s",
    async (csp) => {
      const prepare = (_site, page) =>
        page.addInitScript(
          `window.broken = []; addEventListener("securitypolicyviolation", (event) => broken.push(event.violatedDirective))`,
        );
      const { page } = await openForm(newPage, Quiz, {
        record: ABC,
        settings: { csp },
        prepare,
        options: { remote: true },
      });
      await press(page, "Add question");
      await submit(page);
      await page.evaluate(MOVES["put back later"][0]);
      await page.locator(QUESTION).last().fill("d");
      expect([await saveInPage(page), await page.evaluate("broken")]).toEqual(["saved", []]);
    },
  );

  async function withOwnKnockout(script, options = {}) {
    const site = await startSite({ csp: "script-src 'self' 'unsafe-eval'" });
    const main = (
      it,
    ) => html`<input id="own" data-bind="value: count"><b data-bind="text: (() => typeof count())()"></b>
      ${it.formFor(Quiz.form(ABC), options, block)}`;
    const head = site.script(`${sourceOf("knockout")}; window.own = ko; window.before = { ...ko.bindingHandlers };`);
    site.page("/", main, { head, scripts: { knockout: false }, script });
    return site.open(await newPage(), "/");
  }

  it.each([
    ["at once", "ko.applyBindings({ count: ko.observable(1) })"],
    [
      "later",
      `addEventListener("knockform:bound", () => setTimeout(() => ko.applyBindings({ count: ko.observable(1) })))`,
    ],
    ["with deferred updates", "ko.options.deferUpdates = true; ko.applyBindings({ count: ko.observable(1) })"],
  ])("uses the page's Knockout, which binds the rest %s and is left as it was", async (_when, script) => {
    const page = await withOwnKnockout(script);
    await page.locator("b", { hasText: "number" }).waitFor();
    await page.fill("#own", "2");
    await addRow(page, "Add question", "d");
    await page.locator("b", { hasText: "string" }).waitFor();
    expect(await inForm(page, (quiz) => quiz.questions().map((row) => row.text()))).toEqual([..."abcd"]);
    expect(
      await page.evaluate("own === ko && Object.keys(before).every((key) => before[key] === ko.bindingHandlers[key])"),
    ).toBe(true);
  });

  it("takes the page's viewmodel after the page has cleaned the form", async () => {
    const page = await withOwnKnockout("");
    await page.evaluate(
      `window.mine = { title: ko.observable() }; ko.cleanNode(document.forms[0]); ko.applyBindings(mine, document.forms[0]);`,
    );
    await page.evaluate(`mine.title("Mine")`);
    expect(await page.inputValue("#quiz_title")).toBe("Mine");
    await addRow(page, "Add question", "d");
    expect(await page.evaluate("mine.questions().map((row) => row.text())")).toEqual([..."abcd"]);
  });
});
