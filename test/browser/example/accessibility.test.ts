import axe from "axe-core";
import { expect, test } from "vitest";
import { go, inExample, ready } from "./support.js";

const SECTIONS = ["questionnaires", "users", "orders", "categories", "products", "notes"];
const SIZES = [
  { width: 1200, height: 800 },
  { width: 360, height: 700 },
];

async function expectSound(page) {
  await page.evaluate(axe.source);
  for (const size of SIZES) {
    await page.setViewportSize(size);
    const found = await page.evaluate(async () => ({
      violations: (await window.axe.run()).violations.map(({ id, nodes }) => [id, nodes[0].html]),
      scrollsSideways: document.documentElement.scrollWidth > innerWidth,
    }));
    expect(found, `${page.url()} at ${size.width}`).toEqual({ violations: [], scrollsSideways: false });
  }
}

async function clearAll(page) {
  await page.locator("main input[type=text]").first().waitFor();
  for (const control of await page.locator("main input:is([type=text], [type=email]):visible").all())
    await control.fill("");
}

inExample("axe finds nothing, wide or narrow, and the console stays empty", (open) => {
  test("on the home page and an error page", async () => {
    const page = await open("/");
    await expectSound(page);
    await go(page, "/nowhere?locale=de");
    await expectSound(page);
  });

  test.each(SECTIONS)("on every page of %s", async (section) => {
    const page = await open(`/${section}`);
    await expectSound(page);
    for (const path of ["1", "new", "1/edit"]) {
      await go(page, `/${section}/${path}`);
      await expectSound(page);
    }
  });

  test("on the editable list with errors", async () => {
    const page = await open("/products");
    await page.getByRole("textbox", { name: "Name" }).first().fill("");
    await page.getByRole("button", { name: "Save all" }).click();
    await page.getByText("can't be blank").waitFor();
    await expectSound(page);
  });

  test.each(SECTIONS)("on the form of %s with the browser's errors and with the server's", async (section) => {
    const page = await open(`/${section}/1/edit`);
    await clearAll(page);
    await page.locator(".kf-submit").click();
    await page.locator(".kf-summary li").first().waitFor();
    await expectSound(page);

    page.on("dialog", (dialog) => dialog.accept());
    const loaded = page.waitForEvent("load");
    await page.locator(".ko-form").evaluate((form) => form.submit());
    await loaded;
    await ready(page);
    await page.locator(".kf-summary li").first().waitFor();
    await expectSound(page);
  });
});
