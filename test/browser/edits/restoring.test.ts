import { expect, it } from "vitest";
import { inChromium } from "../../support/browser.js";
import { whenBound } from "../../support/site.js";
import { reloading, save } from "../core/support.js";
import { changeEverything, isClean, NO_STORAGE, RECORD, shownRecord, startTrips } from "./restoring.js";

/** A browser restores controls after the load, and the script answers that from a timer. */
const afterRestoring = (page) =>
  page.evaluate(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done))));

inChromium("what the browser restores after Back", (newPage) => {
  async function editAndLeave(given) {
    const trips = await startTrips(given);
    const page = await trips.site.open(await newPage(), "/trips/1/edit");
    await page.fill("#search", "ferries");
    await page.locator(".town").first().fill("ONE");
    await page.evaluate(changeEverything);
    await page.click("#away");
    await page.waitForURL(/trips$/);
    return { ...trips, page };
  }

  it("is no input, but stays in a control that is no field", async () => {
    const { page, records } = await editAndLeave({ first: NO_STORAGE, cacheControl: "no-store" });
    const stops = [RECORD.stops[1], RECORD.stops[2]];
    await records.update(1, { stops: [{ id: 1, _destroy: true }] });
    await reloading(page, () => page.goBack());
    await afterRestoring(page);
    expect(await page.evaluate(shownRecord)).toEqual({ ...RECORD, stops });
    expect([await page.evaluate(isClean), await page.inputValue("#search")]).toEqual([true, "ferries"]);
    await save(page);
    expect(await records.find()).toMatchObject({ ...RECORD, stops, mail: "preset" });
  });

  it("gives way to what the visitor left", async () => {
    const { page, records } = await editAndLeave();
    await reloading(page, () => page.goBack());
    await afterRestoring(page);
    await page.locator(".destroy").first().uncheck();
    const stops = [{ town: "ONE", kind: "bay" }, ...RECORD.stops.slice(1)];
    const left = { ...RECORD, paid: true, seats: 9, kind: "b", diary: "new", stops };
    expect(await page.evaluate(shownRecord)).toEqual(left);
    await save(page);
    expect(await records.find()).toMatchObject(left);
  });

  it.each(["goBack", "reload"])("does not replace what is typed before the script comes (%s)", async (arrive) => {
    const { page, hold, site } = await editAndLeave({ first: NO_STORAGE });
    if (arrive === "reload") await site.open(page, "/trips/1/edit");
    const release = hold();
    await page[arrive]({ waitUntil: "commit" });
    await page.fill("#trip_name", "Lochs");
    await page.click("#trip_kind_b");
    await page.locator(".town").last().fill("THREE");
    release();
    await whenBound(page);
    await page.waitForLoadState();
    await afterRestoring(page);
    const stops = [...RECORD.stops.slice(0, 2), { town: "THREE", kind: "port" }];
    expect(await page.evaluate(shownRecord)).toEqual({ ...RECORD, name: "Lochs", kind: "b", stops });
    await save(page);
  });
});
