import { test } from "vitest";
import { navigateBy } from "../../support/browser.js";
import { expectSound, go, inExample, ready } from "./support.js";

const SECTIONS = ["questionnaires", "users", "orders", "categories", "products", "notes"];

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

  test.each(["applications", ...SECTIONS])("on every page of %s", async (section) => {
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
    await navigateBy(page, `document.querySelector(".ko-form").submit()`);
    await loaded;
    await ready(page);
    await page.locator(".kf-summary li").first().waitFor();
    await expectSound(page);
  });
});
