import { defineModel, field, hasMany, html } from "knockform";
import { describe, expect, it } from "vitest";
import { inChromium } from "../support/browser.js";
import { inForm, startSite, whenBound } from "../support/site.js";
import { axeFindings, hasFocus, valuesOf } from "./bindings/support.js";
import { saveInPage } from "./core/support.js";

const press = (page, name) => page.getByRole("button", { name }).last().click();
const group = (page, index) => page.locator("[data-field=on]").nth(index);
const shown = (page, index) => valuesOf(group(page, index).locator("[data-date-part]"));
const errors = (page) => page.locator("[data-error=on]:visible").allTextContents();
const dates = (page) => inForm(page, (trip) => trip.stops().map((stop) => stop.on()));
const YEAR = String(new Date().getFullYear());

async function enter(page, index, parts) {
  for (const [label, text] of Object.entries(parts)) {
    const control = group(page, index).getByLabel(label);
    await control.focus();
    await ((await control.evaluate(({ tagName }) => tagName)) === "SELECT"
      ? control.selectOption(text)
      : control.fill(text));
  }
}

inChromium("a date in parts", (newPage) => {
  describe.each(["dateSelect", "dateParts"])("%s", (control) => {
    const Stop = defineModel("stop", { on: field.date({ control, presence: true }) });
    const Trip = defineModel("trip", { name: field.string(), stops: hasMany(Stop, { allowDestroy: true }) });
    const stored = async (trips) => (await trips.find()).stops.map(({ on }) => on);

    async function open(options = {}, { javaScriptEnabled = true, prepare = undefined } = {}) {
      const site = await startSite({ locale: (req) => req.query.locale });
      await prepare?.(site);
      const main = (it) => html`<a href="?locale=de">Deutsch</a>
        ${it.formFor(it.form, options, (f) => [f.errorSummary(), f.inputs(), f.submit()])}`;
      const trips = await site.resource(Trip, { main, scripts: { extras: ["locale"] } });
      await trips.create({ stops: [{ on: "2030-01-31" }, { on: "1990-03-07" }] });
      const page = await newPage({ javaScriptEnabled });
      await page.goto(site.url("/trips/1/edit"));
      if (javaScriptEnabled) await whenBound(page);
      return { site, page, trips };
    }

    it.each([true, false])("refuses 31 February and half a date, then saves (JavaScript: %s)", async (scripted) => {
      const { site, page, trips } = await open({}, { javaScriptEnabled: scripted });
      await enter(page, 0, { Month: "2" });
      await press(page, "Add stop");
      await enter(page, 2, { Day: "5" });
      await press(page, "Update Trip");
      await expect
        .poll(() => errors(page))
        .toEqual(["is not a day in the calendar", "must have a day, a month and a year"]);
      expect([await shown(page, 0), await shown(page, 2)]).toEqual([
        ["2", "31", "2030"],
        ["", "5", ""],
      ]);
      if (scripted) {
        expect(site.requests).toHaveLength(0);
        expect(await axeFindings(page)).toEqual([]);
        await page.locator("[data-summary] a").first().click();
        expect(await hasFocus(group(page, 0).getByLabel("Month"))).toBe(true);
      }
      await enter(page, 0, { Day: "28" });
      await enter(page, 2, { Month: "6", Year: YEAR });
      await press(page, "Update Trip");
      await page.waitForURL("**/trips/1");
      expect(await stored(trips)).toEqual(["2030-02-28", "1990-03-07", `${YEAR}-06-05`]);
    });

    it("binds the parts to one observable, and says nothing until they are left", async () => {
      const { page } = await open();
      await inForm(page, (trip) => void trip.stops()[0].on("1850-12-24"));
      expect(await shown(page, 0)).toEqual(["12", "24", "1850"]);
      await enter(page, 1, { Month: "2", Day: "30", Year: "1991" });
      expect([await dates(page), await errors(page)]).toEqual([["1850-12-24", null], []]);
      await page.getByLabel("Name").focus();
      await expect.poll(() => errors(page)).toEqual(["is not a day in the calendar"]);
      await enter(page, 1, { Day: "3" });
      expect(await dates(page)).toEqual(["1850-12-24", "1991-02-03"]);
    });

    it("comes back as typed from a draft, and goes back on a reset", async () => {
      const { page } = await open({ draft: { user: "ann" } });
      await enter(page, 0, { Month: "2" });
      await press(page, "Add stop");
      await enter(page, 2, { Day: "5" });
      await page.reload();
      await whenBound(page);
      await expect.poll(() => shown(page, 2)).toEqual(["", "5", ""]);
      expect(await shown(page, 0)).toEqual(["2", "31", "2030"]);
      await page.locator("form.ko-form").evaluate((form) => form.reset());
      await expect.poll(() => shown(page, 0)).toEqual(["1", "31", "2030"]);
    });

    it("comes back as typed after Back, in rows that have moved up", async () => {
      const { site, page } = await open();
      await enter(page, 1, { Day: "" });
      await page.getByRole("button", { name: "Remove" }).first().click();
      await page.goto(site.url("/trips"));
      await page.goBack();
      await whenBound(page);
      await expect.poll(() => valuesOf(page.locator("[data-date-part]"))).toEqual(["3", "", "1990"]);
    });

    it("takes someone else's date in a merge, and keeps the visitor's", async () => {
      const { page, trips } = await open({ remote: true });
      await enter(page, 0, { Day: "2" });
      await trips.update(1, { stops_attributes: [{ id: 2, on: "2011-11-11" }] });
      await press(page, "Update Trip");
      await expect.poll(() => shown(page, 1)).toEqual(["11", "11", "2011"]);
      await inForm(page, (trip) => trip.save());
      await expect.poll(() => stored(trips)).toEqual(["2030-01-02", "2011-11-11"]);
    });

    it("is autosaved only when whole, and follows a live update around half a date", async () => {
      const site = await startSite();
      const trips = await site.resource(Trip, {
        form: (f) => [html`<!-- ko live --><!-- /ko -->`, f.inputs()],
        options: { remote: true, html: { "data-bind": "autosave: { delay: 20 }" } },
        scripts: { extras: ["live", "bindings"] },
        live: true,
      });
      await trips.create({ stops: [{ on: "2030-01-31" }, { on: "1990-03-07" }] });
      const page = await site.open(await newPage(), "/trips/1/edit");
      await enter(page, 0, { Month: "2" });
      await expect.poll(() => page.locator("[data-autosave]").textContent()).toContain("Not saved");
      const trip = { stops_attributes: [{ id: 2, on: "2011-11-11" }] };
      const headers = { "Content-Type": "application/json", Accept: "application/json" };
      await fetch(site.url("/trips/1"), { method: "PATCH", headers, body: JSON.stringify({ trip }) });
      await expect.poll(() => shown(page, 1)).toEqual(["11", "11", "2011"]);
      expect(await shown(page, 0)).toEqual(["2", "31", "2030"]);
      await enter(page, 0, { Day: "28" });
      await expect.poll(() => stored(trips)).toEqual(["2030-02-28", "2011-11-11"]);
    });

    it.each([true, false])("holds up its step, and is reviewed and saved (JavaScript: %s)", async (scripted) => {
      const fields = { on: field.date({ control }), name: field.string() };
      const site = await startSite();
      const visits = await site.resource(defineModel("visit", fields, { steps: { day: ["on"], who: ["name"] } }), {
        form: (f) => f.inputs(),
      });
      const page = await newPage({ javaScriptEnabled: scripted });
      await page.goto(site.url("/visits/new"));
      if (scripted) await whenBound(page);
      await enter(page, 0, { Month: "2", Day: "3" });
      await press(page, "Next");
      await expect.poll(() => errors(page)).toEqual(["must have a day, a month and a year"]);
      await enter(page, 0, { Year: YEAR });
      await press(page, "Next");
      await page.getByText(`Feb 3, ${YEAR}`).waitFor({ state: "attached" });
      await press(page, "Back");
      await group(page, 0).waitFor();
      expect(await shown(page, 0)).toEqual(["2", "3", YEAR]);
      await press(page, "Next");
      await press(page, "Create Visit");
      await expect.poll(async () => (await visits.find())?.on).toBe(`${YEAR}-02-03`);
    });

    it("changes its order and words with the language, and keeps what was typed", async () => {
      const { page } = await open();
      await enter(page, 0, { Month: "2" });
      await page.getByRole("link", { name: "Deutsch" }).click();
      await expect.poll(() => shown(page, 0)).toEqual(["31", "2", "2030"]);
      expect(await shown(page, 1)).toEqual(["7", "3", "1990"]);
      await press(page, "hinzufügen");
      await enter(page, 2, { Tag: "1", Monat: "12", Jahr: YEAR });
      expect(await shown(page, 2)).toEqual(["1", "12", YEAR]);
      expect(await dates(page)).toEqual([null, "1990-03-07", `${YEAR}-12-01`]);
      if (control === "dateSelect")
        expect(await group(page, 1).locator("option:checked").allTextContents()).toContain("März");
    });

    it("is left to the server if its script is empty, and is bound if that comes late", async () => {
      let script = "";
      const prepare = (site) =>
        site.before.get(/dates\.js$/, (req, res, next) => {
          if (req.query.late) return next();
          script = req.path;
          res.type("js").send("");
        });
      const { site, page, trips } = await open({ remote: true }, { prepare });
      await press(page, "Add stop");
      await enter(page, 2, { Month: "6", Day: "31", Year: YEAR });
      await press(page, "Update Trip");
      await expect.poll(() => errors(page)).toEqual(["is not a day in the calendar"]);
      await enter(page, 2, { Day: "30" });
      await saveInPage(page, () => press(page, "Update Trip"));
      await expect.poll(() => stored(trips)).toEqual(["2030-01-31", "1990-03-07", `${YEAR}-06-30`]);
      await enter(page, 0, { Day: "9" });
      await page.addScriptTag({ url: site.url(`${script}?late=1`) });
      expect(await dates(page)).toEqual(["2030-01-09", "1990-03-07", `${YEAR}-06-30`]);
    });
  });

  it("reads a datetime in the zone of its page, though the user's changes meanwhile", async () => {
    const Talk = defineModel("talk", {
      at: field.datetime({ timeZone: ({ zone }) => zone }),
      until: field.datetime({ timeZone: ({ zone }) => zone }),
    });
    let zone = "Asia/Tokyo";
    const site = await startSite({ context: () => ({ zone }) });
    const talks = await site.resource(Talk, { options: { remote: true } });
    await talks.create({ at: "2030-06-01T12:00:00Z" });
    const page = await site.open(await newPage(), "/talks/1/edit");
    zone = "America/Lima";
    await page.getByLabel("Until").fill("2030-06-01T23:00");
    expect(await inForm(page, (talk) => talk.until())).toBe("2030-06-01T14:00:00.000Z");
    expect(await inForm(page, (talk) => talk.save())).toBe(true);
    expect(await talks.find()).toMatchObject({ at: "2030-06-01T12:00:00.000Z", until: "2030-06-01T14:00:00.000Z" });
    expect(await valuesOf(page.locator("[type=datetime-local]"))).toEqual(["2030-06-01T21:00", "2030-06-01T23:00"]);
  });
});
