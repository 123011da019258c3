import { setTimeout as pause } from "node:timers/promises";
import { defineModel, field, hasMany } from "knockform";
import { readQuery, renderForm } from "knockform/express";
import { visit } from "knockform/testing";
import { describe, expect, test } from "vitest";
import { startSite } from "../support/site.js";

const slowly = (value) => pause(30, value);
const REGIONS = { CA: ["Ontario", "Quebec"], DE: ["Bavaria", "Saxony"] };
const EMPLOYERS = [
  ["Acme", 1],
  ["Globex", 2],
];
const lookup = {
  search: (text) => slowly(EMPLOYERS.filter(([name]) => name.startsWith(text))),
  find: (ids) => slowly(EMPLOYERS.filter(([, id]) => ids.includes(id))),
};
const region = () =>
  field.string({ dependsOn: ["country"], options: (_context, { country }) => slowly(REGIONS[country] ?? []) });

const Stop = defineModel("stop", { place: field.string({ presence: true }) });
const Trip = defineModel("trip", {
  needsVisa: field.boolean(),
  years: field.integer({ when: { needsVisa: true } }),
  scan: field.file({ when: { needsVisa: true } }),
  stops: hasMany(Stop, { allowDestroy: true, when: { needsVisa: true } }),
  fee: field.integer({ compute: ({ years }) => 20 + 10 * (years ?? 0) }),
});

const Application = defineModel(
  "application",
  {
    name: field.string({ presence: true }),
    bornOn: field.date(),
    photo: field.file({ presence: true }),
    country: field.string(),
    region: region(),
    employerId: field.integer({ lookup }),
    stops: hasMany(Stop),
  },
  { steps: { about: ["name", "bornOn", "photo"], work: ["country", "region", "employerId", "stops"], review: [] } },
);

async function open(model, javascript, given) {
  const site = await startSite();
  const records = await site.resource(model, given);
  return { site, records, page: await visit(site.app, `/${model.name}s/new`, { javascript }) };
}

test("what a condition hides cannot be used until it shows", async () => {
  const { page } = await open(Trip, true);
  await expect(page.fill("Years", 2)).rejects.toThrow('"Years" is hidden');
  await expect(page.attach("Scan", new File(["a"], "a.txt"))).rejects.toThrow('"Scan" is hidden');
  await expect(page.addRow("stops")).rejects.toThrow("is hidden");
  await page.fill({ "Needs visa": true, Years: 2 });
  const stop = await page.addRow("stops");
  await page.fill("Needs visa", false);
  await expect(stop.fill("Place", "Oslo")).rejects.toThrow('"Place" is hidden');
  await expect(stop.remove()).rejects.toThrow("is hidden");
  expect(stop.text).toBe("");
});

test("filling in a field waits for the value that the server computes from it", async () => {
  const { page } = await open(Trip, true);
  await page.fill({ "Needs visa": true, Years: 2 });
  expect([page.value("Fee"), page.status]).toEqual(["40", 200]);
});

describe.each([false, true])("javascript: %s", (javascript) => {
  test("a computed value can be read and not filled in", async () => {
    const { page, records } = await open(Trip, javascript);
    await expect(page.fill("Fee", 1)).rejects.toThrow('"Fee" is read-only');
    await page.fill({ "Needs visa": true, Years: 3 });
    await page.addRow("stops");
    expect(page.value("Fee")).toBe("50");
    await page.fill("Place", "Oslo");
    await page.submit();
    expect(await records.find()).toMatchObject({ years: 3, fee: 50, stops: [{ place: "Oslo" }] });
  });

  test("a form in steps is filled in one step at a time, with a date, a file, dependent choices and a lookup", async () => {
    const form = (f) => [
      f.errorSummary(),
      f.step("about", () => [
        f.input("name"),
        f.input("bornOn", { as: "dateSelect", startYear: 1990 }),
        f.input("photo"),
      ]),
      ["work", "review"].map((name) => f.step(name, name === "review" ? () => f.review() : undefined)),
      f.stepButtons(),
    ];
    const { page, records, site } = await open(Application, javascript, { form });
    await expect(page.fill("Country", "DE")).rejects.toThrow('"Country" is hidden');
    await expect(page.addRow("stops")).rejects.toThrow("is hidden");
    await page.fill("Born on", "1999-02-03");
    await page.attach("Photo", new File(["smile"], "me.txt"));
    await page.submit();
    expect(page.errors).toEqual({ name: "can't be blank" });
    expect(page.value("Born on")).toBe("1999-02-03");
    if (javascript) expect(page.value("Photo")).toEqual(["me.txt"]);
    else expect(page.value("Remove me.txt")).toBe(false);
    await page.fill("Name", "Tide");
    await page.press("Next");
    await expect(page.fill("Name", "Wave")).rejects.toThrow('"Name" is hidden');
    await page.fill("Country", "DE");
    if (!javascript) await page.press(page.document.querySelector("[data-for] button").textContent);
    await page.fill({ Region: "Saxony", Employer: "Globex" });
    await page.submit();
    expect(page.text).toMatch(/Tide.*me\.txt.*Saxony.*Globex/);
    await page.submit();
    const saved = await records.find();
    expect(saved).toMatchObject({ name: "Tide", bornOn: "1999-02-03", region: "Saxony", employerId: 2 });
    expect(site.files.get(saved.photo.url)).toBe("smile");
  });

  test("a search form asks for choices and leads to its query", async () => {
    const Search = defineModel("search", { country: field.string(), region: region() });
    const site = await startSite();
    site.view("search", (it) =>
      it.formFor(it.form, { method: "get", as: false, url: "/find" }, (f) => [f.inputs(), f.submit()]),
    );
    site.routes.get("/find", async (req, res) =>
      renderForm(res, "search", await readQuery(req, Search, { as: false })),
    );
    const page = await visit(site.app, "/find", { javascript });
    await page.fill("Country", "CA");
    if (!javascript) await page.submit();
    await page.fill("Region", "Quebec");
    await page.submit();
    expect([page.path, page.value("Region")]).toEqual(["/find?country=CA&region=Quebec", "Quebec"]);
  });

  test("only the script asks a button's question", async () => {
    const form = (f) => [f.inputs(), f.submit("Send", { confirm: "Sure?" })];
    const { page, records } = await open(Stop, javascript, { form });
    await page.fill("Place", "Oslo");
    await page.press("Send", { confirm: false });
    expect(await records.count()).toBe(javascript ? 0 : 1);
  });
});

test("one of several buttons for choices is pressed by its field's label", async () => {
  const Move = defineModel("move", { country: field.string(), from: region(), to: region() });
  const { page } = await open(Move, false);
  await page.fill("Country", "DE");
  await page.press("To");
  await page.fill("To", "Saxony");
  expect([page.status, page.value("To")]).toEqual([200, "Saxony"]);
});
