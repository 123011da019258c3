import { defineModel, field, hasMany, html } from "knockform";
import { expect, it } from "vitest";
import { inChromium } from "../../support/browser.js";
import { inForm, whenBound } from "../../support/site.js";
import { press, saveInPage, sourceOf } from "../core/support.js";
import { follow, goBack, openBeside, recipe } from "./support.js";

const Round = defineModel("round", {
  day: field.date(),
  kind: field.string({ options: ["oral", "written", "mixed"] }),
  note: field.text(),
});
const Quiz = defineModel("quiz", {
  title: field.string({ validate: (title) => title !== "bad" }),
  rounds: hasMany(Round, { allowDestroy: true, orderBy: "position" }),
});
const FIRST = { day: "2026-03-01", kind: "oral", note: "<p>One</p>" };
const SECOND = { day: "2026-03-02", kind: "written", note: "<div>Two</div>" };

const LIBRARIES = ["flatpickr", "tom-select/dist/js/tom-select.complete.js", "trix"].map(sourceOf);
const STYLES = ["flatpickr/dist/flatpickr.css", "tom-select/dist/css/tom-select.css", "trix/dist/trix.css"].map(
  sourceOf,
);

/** Counts starts and stops round the manual's code. */
const COUNTING = `window.counts ??= { started: 0, stopped: 0 };
window.original ??= ko.form.widget;
ko.form.widget = (selector, start) => original(selector, (...given) => {
  const handle = start(...given);
  counts.started++;
  return { ...handle, stop: () => { counts.stopped++; (handle.stop ?? handle)(); } };
});`;

const row = (r) =>
  html`<section>${r.input("day")} ${r.input("kind")} ${r.hiddenField("note", { class: "rich" })} ${r.removeItem()} ${r.moveUp()}</section>`;
const block = (f) => [f.input("title"), f.fieldsFor("rounds", row), f.addItem("rounds"), f.undoRemove()];

/** What the widgets of each row show, and how many are alive in the whole page. */
const stateOf = (page) =>
  page.evaluate(() => ({
    rows: [...document.querySelectorAll("section")].map((section) => {
      const picker = section.querySelector(".flatpickr-input")?._flatpickr;
      const texts = [...section.querySelectorAll(".ts-control .item,trix-editor")].map((each) => each.textContent);
      return [picker?.selectedDates[0]?.getDate() ?? "", ...texts].join();
    }),
    alive: [".flatpickr-calendar", ".ts-wrapper", "trix-editor", "trix-toolbar"].map(
      (each) => document.querySelectorAll(each).length,
    ),
    running: counts.started - counts.stopped,
  }));

const shows = (page, ...rows) =>
  expect.poll(() => stateOf(page)).toEqual({ rows, alive: Array(4).fill(rows.length), running: 3 * rows.length });

const isDirty = (page) => inForm(page, (quiz) => quiz.$form.dirty());

async function editLastRow(page) {
  const section = page.locator("section").last();
  await section.locator(".flatpickr-input").fill("2026-03-20");
  await page.locator("h1").click();
  await section.locator(".ts-control").click();
  await section.locator(".ts-dropdown").getByText("mixed").click();
  await section.locator("trix-editor").click();
  await page.keyboard.press("Control+A");
  await page.keyboard.type("New");
  // Trix writes its input in the next frame.
  await expect.poll(() => section.locator(".rich").inputValue()).toBe(NEW.note);
}

const NEW = { day: "2026-03-20", kind: "mixed", note: "<div>New</div>" };

inChromium("Tom Select, flatpickr and Trix, as the manual starts them", (newPage) => {
  const open = (way, given) =>
    openBeside(newPage, way, Quiz, {
      record: { title: "Quiz", rounds: [FIRST, SECOND] },
      sources: LIBRARIES,
      head: [
        ...STYLES.map((css) => html`<link rel="stylesheet" href="data:text/css,${encodeURIComponent(css)}">`),
        given?.meta,
      ],
      scripts: { extras: ["widgets", "locale"] },
      script: `{ ${COUNTING} ${recipe("js", "flatpickr")} }`,
      block,
      ...given?.layout,
    });

  it("start once in stored, added, moved and restored rows, and follow their fields both ways", async () => {
    const { page, records } = await open("no library", { layout: { options: { remote: true } } });
    await shows(page, "1,oral,One", "2,written,Two");
    expect(await isDirty(page)).toBe(false);
    await press(page, "Add round");
    await editLastRow(page);
    await page.locator("[value^='up:']").last().click();
    await shows(page, "1,oral,One", "20,mixed,New", "2,written,Two");
    expect(await page.evaluate("counts.started")).toBe(9);
    await press(page, "Remove (Round 2)");
    await shows(page, "1,oral,One", "2,written,Two");
    await inForm(page, (quiz) => void quiz.$form.undo());
    await inForm(page, (quiz) => void quiz.rounds()[2].day("2026-03-09").kind("oral").note("<div>Set</div>"));
    await shows(page, "1,oral,One", "20,mixed,New", "9,oral,Set");
    expect(await saveInPage(page)).toBe("saved");
    expect((await records.find()).rounds).toMatchObject([
      FIRST,
      NEW,
      { day: "2026-03-09", kind: "oral", note: "<div>Set</div>" },
    ]);
    await inForm(page, (quiz) => void quiz.rounds()[0].day(null).kind("mixed").note(null));
    await shows(page, ",mixed,", "20,mixed,New", "9,oral,Set");
    await page.evaluate("document.forms[0].reset()");
    await shows(page, "1,oral,One", "20,mixed,New", "9,oral,Set");
    await page.evaluate("document.forms[0].remove()");
    await shows(page);
  });

  it.each(["no library", "Turbo Drive", "hx-boost"])("are there once after Back, with %s", async (way) => {
    const { page, records } = await open(way);
    await editLastRow(page);
    await press(page, "Add round");
    await editLastRow(page);
    await follow(page, "Away");
    await goBack(page);
    await shows(page, "1,oral,One", "20,mixed,New", "20,mixed,New");
    await press(page, "Save");
    await page.locator("#end").waitFor();
    expect((await records.find()).rounds).toMatchObject([FIRST, NEW, NEW]);
  });

  it.each(["hx-patch", "htmx with idiomorph", "a Turbo Frame"])(
    "are there once in a page of errors, with %s",
    async (way) => {
      const { page } = await open(way);
      await editLastRow(page);
      await page.fill("#quiz_title", "bad");
      await press(page, "Save");
      await expect.poll(() => page.evaluate("counts.started")).toBe(12);
      await shows(page, "1,oral,One", "20,mixed,New");
      expect(await page.locator("select.ts-hidden-accessible").count()).toBe(2);
    },
  );

  it("keep unsaved work and show the news after Turbo's morph", async () => {
    const { page, records } = await open("Turbo Drive", {
      meta: html`<meta name="turbo-refresh-method" content="morph">`,
    });
    await editLastRow(page);
    await records.update(1, { rounds: [{ id: 1, day: "2026-03-05", kind: "mixed" }] });
    await page.evaluate(`Turbo.visit(location.href, { action: "replace" })`);
    await shows(page, "5,mixed,One", "20,mixed,New");
  });

  it("show the news after a morph that no event announces", async () => {
    const { page, records } = await open("htmx with idiomorph");
    await records.update(1, { rounds: [{ id: 1, day: "2026-03-05", kind: "mixed" }] });
    await page.evaluate(async () => {
      const fresh = new DOMParser().parseFromString(await (await fetch(location.href)).text(), "text/html");
      Idiomorph.morph(document.forms[0], fresh.forms[0]);
    });
    await shows(page, "5,mixed,One", "2,written,Two");
    expect(await isDirty(page)).toBe(false);
  });

  it("give the focus in a new row to the widget of a hidden select", async () => {
    const { page } = await open("no library", {
      layout: { block: (f) => [f.fieldsFor("rounds", (r) => r.input("kind")), f.addItem("rounds")] },
    });
    await press(page, "Add round");
    await page.locator(".ts-control input:focus").waitFor();
  });

  const Changing = defineModel(
    "quiz",
    {
      title: field.string(),
      hasRounds: field.boolean(),
      day: field.date({ when: { hasRounds: true } }),
      kind: field.string({ options: ["oral", "written", "mixed"], presence: true, when: { hasRounds: true } }),
      note: field.text({ when: { hasRounds: true } }),
    },
    { steps: { first: ["title"], second: ["hasRounds", "day", "kind", "note"] } },
  );
  const steps = (f) => [
    f.step("first"),
    f.step("second", () => [
      f.input("hasRounds"),
      html`<section>${f.label("day")}${f.dateField("day")} ${f.label("kind")}${f.select("kind")} ${f.hiddenField("note", { class: "rich" })}</section>`,
    ]),
    f.stepButtons(),
  ];

  it("work in a later step, and hide with a member whose condition does not hold", async () => {
    const { page, records } = await openBeside(newPage, "no library", Changing, {
      record: { title: "Quiz" },
      sources: LIBRARIES,
      head: STYLES.map((css) => html`<link rel="stylesheet" href="data:text/css,${encodeURIComponent(css)}">`),
      scripts: { extras: ["widgets"] },
      script: `{ ${COUNTING} ${recipe("js", "flatpickr")} }`,
      block: steps,
    });
    const visible = () =>
      page.locator(".flatpickr-input,.ts-wrapper,trix-editor,trix-toolbar").locator("visible=true").count();
    await press(page, "Next");
    await page.getByLabel("Has rounds").waitFor();
    expect(await visible()).toBe(0);
    await page.getByLabel("Has rounds").check();
    await expect.poll(visible).toBe(4);
    await editLastRow(page);
    await page.getByLabel("Has rounds").uncheck();
    await expect.poll(visible).toBe(0);
    await page.getByLabel("Has rounds").check();
    await shows(page, "20,mixed,New");
    await press(page, "Save");
    await page.locator("#end").waitFor();
    expect(await records.find()).toMatchObject(NEW);
  });

  it("offer the choices that another field has led to, also after Back", async () => {
    const REGIONS = { DE: ["Bavaria", "Hesse"], CA: ["Quebec"] };
    const Placed = defineModel("quiz", {
      country: field.string({ options: ["CA", "DE"] }),
      region: field.string({ dependsOn: ["country"], options: (_context, { country }) => REGIONS[country] ?? [] }),
    });
    const { page, records } = await openBeside(newPage, "Turbo Drive", Placed, {
      record: { country: "CA", region: "Quebec" },
      sources: LIBRARIES,
      head: STYLES.map((css) => html`<link rel="stylesheet" href="data:text/css,${encodeURIComponent(css)}">`),
      scripts: { extras: ["widgets"] },
      script: recipe("js", "flatpickr"),
    });
    const offered = () => page.$eval("#quiz_region", ({ tomselect }) => Object.keys(tomselect?.options ?? {}));
    async function choose(index, text) {
      await page.locator(".ts-control").nth(index).click();
      await page.locator(".ts-dropdown").getByText(text, { exact: true }).click();
    }
    await choose(0, "DE");
    await expect.poll(offered).toEqual(REGIONS.DE);
    await choose(1, "Hesse");
    await follow(page, "Away");
    await goBack(page);
    await expect.poll(() => page.locator(".ts-control .item").allTextContents()).toEqual(["DE", "Hesse"]);
    await expect.poll(async () => (await offered()).sort()).toEqual(REGIONS.DE);
    await press(page, "Save");
    await page.locator("#end").waitFor();
    expect(await records.find()).toMatchObject({ country: "DE", region: "Hesse" });
  });

  it("start again in another language, with what was entered", async () => {
    const { page } = await open("no library", { layout: { settings: { locale: (req) => req.query.locale ?? "en" } } });
    await editLastRow(page);
    expect(await page.evaluate(`ko.form.switchLocale("?locale=de")`)).toBe(true);
    await whenBound(page);
    await shows(page, "1,oral,One", "20,mixed,New");
    expect(await inForm(page, (quiz) => quiz.rounds().map((round) => round.$form.dirty()))).toEqual([false, true]);
  });

  it("leave the form and the other widgets working when one throws", async () => {
    const script = `ko.form.widget("#quiz_title", () => { throw new Error("Broken"); }); ${COUNTING} ${recipe("js", "flatpickr")}`;
    const { page } = await open("no library", { layout: { script } });
    await shows(page, "1,oral,One", "2,written,Two");
    await expect.poll(() => page.errors.splice(0)).toEqual(["Broken"]);
  });
});
