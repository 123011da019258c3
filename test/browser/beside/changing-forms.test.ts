import { randomUUID } from "node:crypto";
import { defineModel, field, hasMany, html } from "knockform";
import { describe, expect, it } from "vitest";
import { inChromium, navigateBy } from "../../support/browser.js";
import { whenBound } from "../../support/site.js";
import { press, summaryOf } from "../core/support.js";
import { follow, goBack, openBeside } from "./support.js";

const EMPLOYERS = [
  { value: 7, label: "Acme" },
  { value: 8, label: "Globex" },
];
const REGIONS = { DE: ["Bavaria", "Hesse"], CA: ["Quebec"] };

const Stop = defineModel("stop", {
  country: field.string({ options: ["CA", "DE"] }),
  region: field.string({ dependsOn: ["country"], options: async (_context, { country }) => REGIONS[country] ?? [] }),
  permit: field.string({ presence: true, when: { country: "DE" } }),
});
const MEMBERS = {
  scan: field.file(),
  employerId: field.integer({
    lookup: {
      search: async (text) => EMPLOYERS.filter(({ label }) => label.includes(text)),
      find: async (ids) => EMPLOYERS.filter(({ value }) => ids.includes(value)),
    },
  }),
  stops: hasMany(Stop, { allowDestroy: true }),
  title: field.string(),
};
const Quiz = defineModel("quiz", MEMBERS, {
  validate: ({ title }) => title !== "bad" || "Title is bad",
  steps: { first: ["scan", "employerId", "stops"], second: ["title"], review: [] },
});

const RECORD = { title: "Trip", stops: [{ country: "CA", region: "Quebec" }] };
const SAVED = {
  title: "good",
  employerId: 8,
  stops: [
    { country: "CA", region: "Quebec", permit: null },
    { country: "DE", region: "Hesse", permit: "P1" },
  ],
};

const last = (page, name) => page.locator(`[name$='[${name}]']:not([type=hidden])`).last();

async function fillFirstStep(page) {
  await page.getByRole("combobox", { name: "Employer" }).fill("Glo");
  await page.getByRole("option", { name: "Globex" }).click();
  await press(page, "Add stop");
  expect(await last(page, "permit").isVisible()).toBe(false);
  await last(page, "country").selectOption("DE");
  await last(page, "region").selectOption("Hesse");
  await last(page, "permit").fill("P1");
}

async function finish(page, title) {
  await page.fill("#quiz_title", title);
  await press(page, "Next");
  await page.getByText("Globex").locator("visible=true").waitFor();
  await press(page, "Save");
}

async function expectFirstStepKeptAndSaved(page, records) {
  await expect.poll(() => page.getByRole("combobox", { name: "Employer" }).inputValue()).toBe("Globex");
  await expect.poll(() => last(page, "region").inputValue()).toBe("Hesse");
  expect(await page.locator("[name$='[permit]']:visible").count()).toBe(1);
  await press(page, "Next");
  await finish(page, "good");
  await page.locator("#end").waitFor();
  expect(await records.find()).toMatchObject(SAVED);
}

/** htmx is told not to add the style element that the policy would refuse. */
const HTMX_CONFIG = html`<meta name="htmx-config" content='{"includeIndicatorStyles":false}'>`;
const MORPHS = html`<meta name="turbo-refresh-method" content="morph">`;

inChromium("steps, conditions, choices and files beside Turbo and htmx, under a strict policy", (newPage) => {
  const open = (way, given) =>
    openBeside(newPage, way, Quiz, {
      record: RECORD,
      settings: { csp: "default-src 'self'" },
      head: HTMX_CONFIG,
      ...given,
    });

  describe.each(["Turbo Drive", "a Turbo Frame", "hx-boost", "hx-patch", "htmx with idiomorph"])("with %s", (way) => {
    it("stores every answer and the file after a failed save", async () => {
      const arrives = /Turbo|boost/.test(way);
      const { site, page, records } = await open(way, arrives ? { path: "/away" } : {});
      if (arrives) await follow(page, "Edit");
      await page.setInputFiles("#quiz_scan", { name: "a.txt", mimeType: "text/plain", buffer: Buffer.from("Scan") });
      await fillFirstStep(page);
      await press(page, "Next");
      await finish(page, "bad");
      await expect.poll(async () => String(await summaryOf(page))).toContain("Title is bad");
      await whenBound(page);
      await press(page, "Back");
      await finish(page, "good");
      await page.locator("#end").waitFor();
      expect(await records.find()).toMatchObject(SAVED);
      expect([...site.files.values()]).toEqual(["Scan"]);
    });
  });

  it.each(["Turbo Drive", "hx-boost"])("has every answer after Back to a later step, with %s", async (way) => {
    const { page, records } = await open(way, { path: "/away" });
    await follow(page, "Edit");
    await fillFirstStep(page);
    await press(page, "Next");
    await page.locator("#quiz_title").waitFor();
    await follow(page, "Away");
    await goBack(page);
    await page.locator("#quiz_title").waitFor();
    await navigateBy(page, "history.back()");
    await last(page, "permit").waitFor();
    await expectFirstStepKeptAndSaved(page, records);
  });

  it("hides what a condition hides in htmx's copy of the page, whose style attributes the policy refuses", async () => {
    const stop = (s) => [s.input("country"), s.when("permit", () => html`<button type="button">Help</button>`)];
    const { page } = await open("hx-boost", { block: (f) => f.fieldsFor("stops", stop) });
    await follow(page, "Away");
    await goBack(page);
    await expect.poll(() => page.getByText("Help").isVisible()).toBe(false);
    await last(page, "country").selectOption("DE");
    await page.getByText("Help").waitFor();
  });

  it.each(["Turbo Drive", "hx-boost"])(
    "fetches a swapped page's extras when each page has its own nonce, with %s",
    async (way) => {
      const prepare = (site) =>
        site.before.use((_req, res, next) => {
          res.locals.cspNonce = randomUUID();
          res.set("Content-Security-Policy", `script-src 'nonce-${res.locals.cspNonce}' ${site.url("/scripts/")}`);
          next();
        });
      const { page } = await open(way, { path: "/away", prepare });
      await follow(page, "Edit");
      await fillFirstStep(page);
      await press(page, "Next");
      await page.locator("#quiz_title").waitFor();
      expect(await page.evaluate("window.neverUnloaded")).toBe(true);
    },
  );

  it("keeps the step, every answer and the file through Turbo's morph", async () => {
    const { site, page, records } = await open("Turbo Drive", { head: MORPHS });
    await page.setInputFiles("#quiz_scan", { name: "a.txt", mimeType: "text/plain", buffer: Buffer.from("Scan") });
    await fillFirstStep(page);
    await press(page, "Next");
    await page.locator("#quiz_title").waitFor();
    await page.evaluate(`new Promise((done) => {
      addEventListener("knockform:bound", () => done());
      Turbo.visit(location.href, { action: "replace" });
    })`);
    await page.locator("#quiz_title").waitFor();
    await press(page, "Back");
    await expectFirstStepKeptAndSaved(page, records);
    expect([...site.files.values()]).toEqual(["Scan"]);
  });
});
