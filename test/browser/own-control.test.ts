import { defineModel, field, hasMany } from "knockform";
import { expect, it } from "vitest";
import "../builder/stars.js";
import { inChromium } from "../support/browser.js";
import { inForm, startSite, whenBound } from "../support/site.js";

const Dish = defineModel("dish", { name: field.string(), rating: field.integer({ control: "stars", presence: true }) });
const Meal = defineModel("meal", { title: field.string(), dishes: hasMany(Dish, { allowDestroy: true }) });

const press = (page, name) => page.getByRole("button", { name }).click();
const rate = (page, row, value) =>
  page.locator("[data-field=rating]").nth(row).getByLabel("★".repeat(value), { exact: true }).check();
const ratings = (page) =>
  page.locator(".star :checked").evaluateAll((inputs) => inputs.map(({ value }) => Number(value)));
const errors = (page) => page.locator("[data-error=rating]:visible").allTextContents();
const stored = async (meals) => (await meals.find()).dishes.map(({ rating }) => rating);

inChromium("a stars control of a user's", (newPage) => {
  async function open(options = {}, javaScriptEnabled = true) {
    const site = await startSite();
    const meals = await site.resource(Meal, { options });
    await meals.create({
      title: "Lunch",
      dishes: [
        { name: "Soup", rating: 2 },
        { name: "Pie", rating: 3 },
      ],
    });
    const page = await newPage({ javaScriptEnabled });
    await page.goto(site.url("/meals/1/edit"));
    if (javaScriptEnabled) await whenBound(page);
    return { page, meals };
  }

  it.each([true, false])("shows an error and saves, in stored and added rows (JavaScript: %s)", async (scripted) => {
    const { page, meals } = await open({}, scripted);
    await rate(page, 0, 5);
    await press(page, "Add dish");
    await page.getByLabel("Name").nth(2).fill("Tea");
    await press(page, "Update Meal");
    await expect.poll(() => errors(page)).toEqual(["can't be blank"]);
    expect(await page.locator("fieldset.kf-invalid [aria-invalid=true]").count()).toBe(5);
    expect(await ratings(page)).toEqual([5, 3]);
    await rate(page, 2, 1);
    await press(page, "Update Meal");
    await page.waitForURL("**/meals/1");
    expect(await stored(meals)).toEqual([5, 3, 1]);
  });

  it("comes back from a draft, and goes back on a reset", async () => {
    const { page } = await open({ draft: { user: "ann" } });
    await rate(page, 1, 1);
    await press(page, "Add dish");
    await rate(page, 2, 4);
    await page.reload();
    await whenBound(page);
    await expect.poll(() => ratings(page)).toEqual([2, 1, 4]);
    await page.locator("form.ko-form").evaluate((form) => form.reset());
    await expect.poll(() => ratings(page)).toEqual([2, 3]);
  });

  it("takes someone else's rating in a merge, and keeps the visitor's", async () => {
    const { page, meals } = await open({ remote: true });
    await rate(page, 0, 5);
    await meals.update(1, { dishes_attributes: [{ id: 2, rating: 1 }] });
    await press(page, "Update Meal");
    await expect.poll(() => ratings(page)).toEqual([5, 1]);
    await inForm(page, (meal) => meal.save());
    await expect.poll(() => stored(meals)).toEqual([5, 1]);
  });
});
