import { defineModel, field } from "knockform";
import { visit } from "knockform/testing";
import supertest from "supertest";
import { expect, test } from "vitest";
import { startSite } from "../support/site.js";

const Card = defineModel("card", { bornOn: field.date({ control: "dateParts" }), expiresOn: field.date() });
const form = (f) => [f.input("bornOn"), f.dateSelect("expiresOn", { discardDay: true, endYear: 2090 }), f.submit()];

test.each([true, false])("a date in parts is filled in by its label (JavaScript: %s)", async (javascript) => {
  const site = await startSite();
  const cards = await site.resource(Card, { form });
  const page = await visit(supertest.agent(site.url()), "/cards/new", { javascript });
  await expect(page.fill("Born on", "soon")).rejects.toThrow(/takes a date such as/);
  await page.fill({ "Born on": "2001-02-31", "Expires on": "2090-04" });
  await page.submit();
  expect(page.errors).toEqual({ bornOn: "is not a day in the calendar" });
  expect([page.value("Born on"), page.value("Expires on")]).toEqual(["2001-02-31", "2090-04"]);
  await page.fill("Born on", "2001-02-03");
  await page.submit();
  expect(await cards.find()).toMatchObject({ bornOn: "2001-02-03", expiresOn: "2090-04-01" });
});
