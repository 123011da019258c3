import { expect, test } from "vitest";
import { errorOf, inExample, press, stored, textOf, valuesOf } from "./support.js";

const cells = (page, name) => page.getByRole("textbox", { name });
const names = (page) => valuesOf(cells(page, "Name"));

inExample("the product list", (open) => {
  test("it pages, sorts and searches", async () => {
    const page = await open("/products");
    await expect.poll(() => names(page)).toHaveLength(8);
    await press(page, "Next");
    await expect.poll(() => names(page)).toEqual(["Sticky notes", "Swivel chair", "Wall calendar", "Whiteboard"]);
    await press(page, "In stock");
    await expect.poll(async () => (await names(page))[0]).toBe("Wall calendar");
    await page.getByRole("searchbox").fill("desk");
    await expect.poll(() => names(page)).toEqual(["Oak desk", "Desk lamp"]);
    await page.getByRole("link", { name: "Open Oak desk" }).click();
    await page.getByRole("heading", { name: "Oak desk" }).waitFor();
  });

  test("without JavaScript it is a paged table", async () => {
    const page = await open("/products", { javaScriptEnabled: false });
    await page.getByRole("link", { name: "Next" }).click();
    await page.getByRole("link", { name: "Edit Whiteboard" }).waitFor();
    expect(await textOf(page)).not.toMatch(/Desk lamp|Save all/);
  });

  test("the focus stays in the list after Remove, Revert, Save all and the last Next", async () => {
    const page = await open("/products");
    const focused = () => page.evaluate(() => document.activeElement.textContent.trim());
    const button = (name) => page.getByRole("button", { name });
    await expect.poll(() => names(page)).toHaveLength(8);
    const [first, second] = await names(page);
    await button(`Remove ${first}`).press("Enter");
    expect(await focused()).toBe(`Remove ${second}`);
    for (const name of ["Revert", "Save all", "Next"]) {
      if (name === "Save all") await cells(page, "Price").first().fill("40.25");
      await button(name).press("Enter");
      await expect.poll(() => button(name).isDisabled()).toBe(true);
      await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done))));
      expect(await focused()).toBe(name);
    }
  });

  test("Save all stores what it can and leaves each error on its row, and Revert drops a change", async () => {
    const page = await open("/products");
    await cells(page, "Price").first().fill("41.5");
    await press(page, "Remove Fountain pen");
    await press(page, "Add a row");
    await cells(page, "Name").last().fill("Whiteboard");
    await cells(page, "Price").last().fill("3");
    await press(page, "Save all");
    // Not the last row for long: the list reloads, and a record from the next page takes the removed one's place.
    const added = cells(page, "Name").nth(7);
    await expect.poll(() => errorOf(added)).toBe("has already been taken");
    await expect.poll(() => stored(page, "/products/1")).toMatchObject({ price: "41.50" });
    await expect.poll(() => stored(page, "/products/3")).toBeUndefined();

    await added.fill("Eraser");
    await press(page, "Save all");
    await page.getByRole("link", { name: "Open Eraser" }).waitFor();

    await cells(page, "Name").first().fill("Oops");
    await press(page, "Revert");
    await expect.poll(async () => (await names(page))[0]).toBe("Desk lamp");
  });
});
