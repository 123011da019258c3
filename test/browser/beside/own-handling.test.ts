import { field, html } from "knockform";
import { readForm, renderForm } from "knockform/express";
import { expect, it } from "vitest";
import { inChromium } from "../../support/browser.js";
import { whenBound } from "../../support/site.js";
import { ABC, addRow, press, Quiz, summaryOf, textsOf, valuesOf } from "../core/support.js";
import { openBeside } from "./support.js";

const Checked = Quiz.omit("cover").extend({ size: field.integer({ validate: (size) => size !== 13 }) });

const SHOWS_422 = {
  responseHandling: [
    { code: "[23]..|422", swap: true },
    { code: "...", error: true },
  ],
};
const config = (settings) => html`<meta name="htmx-config" content="${JSON.stringify(settings)}">`;
const OWN_LISTENER = `document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  if (detail.xhr.status === 422) Object.assign(detail, { shouldSwap: true, isError: false });
});`;

const REPLACES = { "hx-swap": "outerHTML", "hx-select": "form,#end" };
const PAGES = {
  "appends a success to a list": { attributes: { "hx-target": "h1", "hx-swap": "beforeend", "hx-select": "#end" } },
  "selects only what a success has": { attributes: { "hx-target": "main", "hx-select": "#end" } },
  "follows a success with the address": { attributes: { ...REPLACES, "hx-push-url": "true" } },
  "shows 422 by its settings": { attributes: REPLACES, head: config(SHOWS_422) },
  "shows 422 by a listener": { attributes: REPLACES, script: OWN_LISTENER },
  "swaps the form's contents": { attributes: { "hx-select": "form > *,#end" }, head: config(SHOWS_422) },
};

const summaryHas = (page, text) => expect.poll(async () => String(await summaryOf(page))).toContain(text);

inChromium("a page that tells Turbo or htmx what to do with an answer", (newPage) => {
  const open = (way, given) => openBeside(newPage, way, Checked, { record: ABC, ...given });

  it.each(Object.keys(PAGES))("shows errors in its one form, and then saves, if it %s", async (name) => {
    const { attributes, ...layout } = PAGES[name];
    const options = { html: { "hx-patch": "/quizzes/1", ...attributes } };
    const { page, records } = await open("hx-patch", { options, ...layout });
    await addRow(page, "Add question", "d");
    await page.fill("#quiz_size", "13");
    await page.evaluate(`void (window.settled = new Promise((done) => addEventListener("htmx:afterSettle", done)))`);
    await press(page, "Save");
    await summaryHas(page, "Size is invalid");
    await page.evaluate("settled.then(() => true)");
    await whenBound(page);
    expect([await page.locator("form").count(), await valuesOf(page)]).toEqual([1, [..."abcd"]]);
    expect(new URL(page.url()).pathname).toBe("/quizzes/1/edit");
    await page.fill("#quiz_size", "1");
    await addRow(page, "Add question", "e");
    await press(page, "Save");
    await page.locator("#end").waitFor();
    expect(textsOf(await records.find())).toEqual([..."abcde"]);
  });

  it("keeps what was typed when htmx gets a 422 without the form", async () => {
    const prepare = (site) => site.routes.patch("/quizzes/1", (_req, res) => res.status(422).json({ error: "No" }));
    const { page } = await open("hx-patch", { prepare });
    await addRow(page, "Add question", "d");
    await press(page, "Save");
    await page.locator("[data-summary]:not([hidden])").waitFor();
    expect(await valuesOf(page)).toEqual([..."abcd"]);
  });

  it.each(["Turbo Drive", "hx-patch"])("keeps what was typed when an error page has a form, with %s", async (way) => {
    const prepare = (site) => {
      site.view("error", (it) => it.formFor({}, { as: "newsletter", url: "/news" }, (f) => f.submit()));
      site.routes.all("/quizzes/1", (_req, res) => res.status(500).render("error"));
    };
    const { page } = await open(way, { prepare });
    await addRow(page, "Add question", "d");
    await press(page, "Save");
    await summaryHas(page, "error 500");
    expect(await valuesOf(page)).toEqual([..."abcd"]);
  });

  it.each([400, 403, 422])("shows a form that a route renders for Turbo with its own status %i", async (status) => {
    const prepare = (site) =>
      site.routes.post("/quizzes", async (req, res) => {
        const form = await readForm(req, Checked);
        form.errors.add("title", "is refused");
        res.status(status).render("quizzes/form", { form });
      });
    const { page } = await open("Turbo Drive", { prepare, path: "/quizzes/new", options: { url: "/quizzes" } });
    await page.fill("#quiz_title", "One");
    await press(page, "Save");
    await summaryHas(page, "Title is refused");
  });

  it("tells Turbo's listeners of a success when a frame's save is answered with a new form", async () => {
    const prepare = (site) =>
      site.routes.post("/quizzes", (_req, res) => renderForm(res, "quizzes/form", Checked.form()));
    const script = `addEventListener("turbo:submit-end", ({ detail }) => (window.succeeded = detail.success));`;
    const { page } = await open("a Turbo Frame", {
      prepare,
      script,
      path: "/quizzes/new",
      options: { url: "/quizzes" },
    });
    await page.fill("#quiz_title", "One");
    await press(page, "Save");
    await expect.poll(() => page.inputValue("#quiz_title")).toBe("");
    expect(await page.evaluate("window.succeeded")).toBe(true);
  });
});
