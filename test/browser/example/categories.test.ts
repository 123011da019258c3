import { expect, test } from "vitest";
import { inExample, press, stored, summaryOf } from "./support.js";

const outline = ({ name, children }) => (children.length ? `${name}(${children.map(outline)})` : name);

inExample("the category tree", (open) => {
  test.each([true, false])(
    "it grows to any depth, with errors on their node (JavaScript: %s)",
    async (javaScriptEnabled) => {
      const page = await open("/categories/new", { javaScriptEnabled });
      await page.getByLabel("Name").fill("Root");
      const add = async (parent, name) => {
        await press(page, parent ? `Add subcategory (${parent})` : "Add subcategory");
        await page.getByLabel("Name").last().fill(name);
      };
      await add("", "A");
      await add("", "B");
      await add("Category 2", "C");
      await add("Category 2, Category 1", "");
      await press(page, "Move up (Category 2)");
      await press(page, "Create Category");
      await expect.poll(() => summaryOf(page)).toEqual(["Category 1, Category 1, Category 1: Name can't be blank"]);

      await page.locator("[aria-invalid=true]").fill("D");
      await press(page, "Create Category");
      await page.getByText("Category was created.").waitFor();
      expect(outline(await stored(page, page.url()))).toBe("Root(B(C(D)),A)");
    },
  );

  test("leaving with changes asks first, and undo brings back a whole branch", async () => {
    const page = await open("/categories/1/edit");
    await press(page, "Remove (Category 1)");
    const asked = page.waitForEvent("dialog").then((dialog) => dialog.dismiss().then(() => dialog.type()));
    await page.getByRole("link", { name: "Cancel" }).click({ noWaitAfter: true });
    expect(await asked).toBe("beforeunload");

    await press(page, "Undo remove");
    await press(page, "Update Category");
    await page.getByText("Category was updated.").waitFor();
    expect(outline(await stored(page, "/categories/1"))).toBe("Furniture(Desks(Standing desks,Corner desks),Chairs)");
  });
});
