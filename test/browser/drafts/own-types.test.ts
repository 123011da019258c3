import { defineModel, field, hasMany } from "knockform";
import { expect, test } from "vitest";
import { inChromium } from "../../support/browser.js";
import { avoids, duration, GIVE_TO_BROWSER } from "../../support/own-types.js";
import { startSite } from "../../support/site.js";
import { draftsIn, press, reload } from "./support.js";

const Leg = defineModel("leg", {
  name: field.string({ validate: avoids({ pattern: /^admin/i }) }),
  span: duration({ default: 45 }),
});
const Trip = defineModel("trip", { span: duration(), legs: hasMany(Leg) });

inChromium("a draft", (newPage) => {
  test.each([
    ["has", GIVE_TO_BROWSER],
    ["lacks", undefined],
  ])("keeps an application's own type and rule in a page that %s them", async (_, script) => {
    const site = await startSite();
    const trips = await site.resource(Trip, { script, options: { remote: true, draft: { user: "ann" } } });
    await trips.create({ span: "1:30", legs: [{ span: "0:20" }] });
    const page = await site.open(await newPage(), "/trips/1/edit");
    const spans = () => page.getByLabel("Span").evaluateAll((controls) => controls.map(({ value }) => value));
    await page.getByLabel("Span").last().fill("0:25");
    await press(page, "Add leg");
    await page.getByLabel("Name").last().fill("Admin");
    await expect.poll(async () => (await draftsIn(page))[0]?.record.legs[1]?.name).toBe("Admin");
    await trips.update(1, { span: "3:00" });
    await reload(page);
    await expect.poll(spans).toEqual(["3:00", "0:25", "0:45"]);
    await press(page, "Update Trip");
    await page.getByText("is reserved", { exact: true }).waitFor();
    await page.getByLabel("Name").last().fill("Guide");
    await page.getByLabel("Name").last().press("Enter");
    await expect.poll(async () => (await trips.find()).legs.map(({ span }) => Number(span))).toEqual([25, 45]);
  });
});
