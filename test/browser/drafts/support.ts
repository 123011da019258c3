import { defineModel, field, hasMany } from "knockform";
import { expect } from "vitest";
import { startSite, whenBound } from "../../support/site.js";

const Line = defineModel("line", { name: field.string(), count: field.integer() });
const Order = defineModel("order", {
  title: field.string({ presence: true, uniqueness: true }),
  note: field.string(),
  pin: field.password(),
  card: field.string(),
  lines: hasMany(Line, { allowDestroy: true, orderBy: "position" }),
});

const form = (f) => [
  f.errorSummary(),
  ["title", "note", "pin"].map((name) => f.input(name)),
  f.input("card", { autocomplete: "cc-number" }),
  f.fieldsFor("lines", (line) => [line.input("name"), line.input("count"), line.removeItem()]),
  f.addItem("lines"),
  f.submit("Save"),
];

/** Orders with drafts, of which one is stored. `options` are those of `formFor`, and may be changed later. */
export async function startShop(given = {}) {
  const site = await startSite();
  const options = { draft: { user: "ann" }, ...given };
  const orders = await site.resource(Order, { form, options });
  const lines = [
    { name: "A", count: 1 },
    { name: "B", count: 2 },
  ];
  await orders.create({ title: "Old", note: "Note", lines });
  return { site, orders, options };
}

export const draftsIn = (page) => page.evaluate(() => Object.values(localStorage).map((text) => JSON.parse(text)));
export const titlesIn = async (page) => (await draftsIn(page)).map(({ record }) => record.title).sort();
export const title = (page) => page.getByLabel("Title", { exact: true });
export const notices = (page) => page.locator("[data-draft]").count();
export const press = (page, name) => page.getByRole("button", { name }).click();

export async function reload(page) {
  await page.reload();
  await whenBound(page);
}

export async function typeTitle(page, text) {
  await title(page).fill(text);
  await expect.poll(() => titlesIn(page)).toContain(text);
}

export async function newTab(page, site, path) {
  const tab = await page.context().newPage();
  tab.on("pageerror", (error) => page.errors.push(error.message));
  return site.open(tab, path);
}
