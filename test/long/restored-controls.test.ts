import { expect, it } from "vitest";
import { changeEverything, isClean, NO_STORAGE, RECORD, shownRecord, startTrips } from "../browser/edits/restoring.js";
import { inEachBrowser } from "../support/each-browser.js";

const saveInPage = (page) => page.evaluate(() => window.ko.form(document.forms[0]).save());
const away = (page) => page.navigating(() => page.click("#away"));

inEachBrowser(
  "what a browser restores",
  (newPage, browser) => {
    it("overwrites no row after a move, a save and a reload", async () => {
      const { url, records } = await startTrips();
      const page = await newPage();
      await page.goto(url);
      await page.fill(".town", "ONE");
      await page.click(".down");
      expect(await saveInPage(page)).toBe(true);
      await page.reload();
      expect([await page.values(".town"), await page.evaluate(isClean)]).toEqual([["two", "ONE", "three"], true]);
      await saveInPage(page);
      expect((await records.find()).stops.map(({ town }) => town)).toEqual(["two", "ONE", "three"]);
    });

    it.each([
      ["a reload", {}, (page) => page.reload()],
      ["Back without sessionStorage", { first: NO_STORAGE }, (page) => away(page).then(page.back)],
      [
        "Back with autocomplete off",
        { options: { html: { autocomplete: "off" } } },
        (page) => away(page).then(page.back),
      ],
    ])("is no input in any kind of control, after %s", async (_name, given, comeBack) => {
      const { url, records } = await startTrips(given);
      const page = await newPage();
      await page.goto(url);
      await page.fill(".town", "ONE");
      await page.evaluate(changeEverything);
      await comeBack(page);
      expect([await page.evaluate(shownRecord), await page.evaluate(isClean)]).toEqual([RECORD, true]);
      expect([await saveInPage(page), await records.find()]).toMatchObject([true, RECORD]);
    });

    it("gives way to what was typed before a late script came to a reloaded page", async () => {
      // The driver waits for a page to load, so this page loads without the script and is given it afterwards.
      const { site, url } = await startTrips();
      const page = await newPage();
      await page.goto(url);
      await page.fill(".town", "ONE");
      let refused = true;
      site.before.get("/_knockform/:hash/knockform.js", (_req, res, next) => (refused ? res.type("js").end() : next()));
      await page.reload();
      expect((await page.values(".town"))[0]).toBe(browser === "Firefox" ? "ONE" : "one");
      await page.click("#trip_paid");
      await page.fill("#trip_name", "Lochs");
      await page.fill(".town", "THREE", 2);
      refused = false;
      await page.evaluate(() => {
        const { src } = document.querySelector("script[src*='knockform.js']");
        document.body.append(Object.assign(document.createElement("script"), { src: `${src}?again` }));
      });
      await page.waitFor(() => document.querySelector("[data-announcer]"));
      const stops = [...RECORD.stops.slice(0, 2), { town: "THREE", kind: "port" }];
      expect(await page.evaluate(shownRecord)).toEqual({ ...RECORD, name: "Lochs", paid: true, stops });
      expect(await page.evaluate(() => window.ko.form(document.forms[0]).stops()[2].town())).toBe("THREE");
    });
  },
  { pageCache: false },
);

inEachBrowser("a form with autocomplete off that comes out of the page cache", (newPage) => {
  it("shows what was saved, and saves that again", async () => {
    const { url, records } = await startTrips({ options: { html: { autocomplete: "off" } } });
    const page = await newPage();
    await page.goto(url);
    await page.fill("#trip_name", "Lochs");
    await saveInPage(page);
    await away(page);
    expect((await page.back()).cached).toBe(true);
    await page.click("#search");
    expect([await saveInPage(page), await page.values("#trip_name")]).toEqual([true, ["Lochs"]]);
    expect((await records.find()).name).toBe("Lochs");
  });
});
