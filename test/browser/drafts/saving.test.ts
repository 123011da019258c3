import { expect, it } from "vitest";
import { inChromium } from "../../support/browser.js";
import { inForm, whenBound } from "../../support/site.js";
import { holdNextWrite } from "../bindings/support.js";
import { draftsIn, notices, press, reload, startShop, title, titlesIn, typeTitle } from "./support.js";

inChromium("a draft and a save", (newPage) => {
  async function open(options) {
    const shop = await startShop(options);
    return { ...shop, page: await shop.site.open(await newPage(), "/orders/new") };
  }

  it("is cleared by a remote save, but for what was typed during it", async () => {
    const { page, site } = await open({ remote: true });
    const release = holdNextWrite(site);
    await typeTitle(page, "One");
    await press(page, "Save");
    await expect.poll(() => site.requests.length).toBeGreaterThan(0);
    await title(page).fill("Two");
    release();
    await expect.poll(() => draftsIn(page)).toMatchObject([{ owner: { record: "2" }, record: { title: "Two" } }]);
    await press(page, "Save");
    await expect.poll(() => draftsIn(page)).toEqual([]);
  });

  it.each(["just typed", "restored"])("is cleared by a native save when it was %s", async (how) => {
    const { page, site } = await open();
    await title(page).fill("Native");
    if (how === "restored") await reload(page);
    await press(page, "Save");
    await page.waitForURL("**/orders/2");
    await site.open(page, "/orders/new");
    expect([await title(page).inputValue(), await draftsIn(page)]).toEqual(["", []]);
    expect(await page.evaluate(() => document.cookie)).not.toContain("knockform_saved");
  });

  it("does not come back through Back after a native save", async () => {
    const { page, site } = await open();
    await title(page).fill("Done");
    await press(page, "Save");
    await page.waitForURL("**/orders/2");
    await page.goBack();
    await whenBound(page);
    expect(await notices(page)).toBe(0);
    await site.open(page, "/orders/new?next");
    expect([await title(page).inputValue(), await draftsIn(page)]).toEqual(["", []]);
  });

  it.each([
    ["a dead network", (req) => req.socket.destroy()],
    ["a login page", (_req, res) => res.redirect(303, "/orders")],
  ])("outlives a native submit into %s", async (_name, answer) => {
    const { page, site } = await open();
    site.before.post("/orders", answer);
    await title(page).fill("Precious");
    await Promise.all([page.waitForEvent("load"), press(page, "Save")]);
    await site.open(page, "/orders/new");
    expect([await title(page).inputValue(), await notices(page)]).toEqual(["Precious", 1]);
  });

  it("is not saved twice when only the reply was lost", async () => {
    const { page, site, orders } = await open();
    let losing = true;
    site.before.post("/orders", (req, res, next) => {
      if (losing) res.end = () => req.socket.destroy();
      next();
    });
    await title(page).fill("Once");
    await Promise.all([page.waitForEvent("load"), press(page, "Save")]);
    losing = false;
    await site.open(page, "/orders/new");
    await press(page, "Save");
    await page.waitForURL("**/orders/2");
    expect(await orders.count()).toBe(2);
  });

  it("follows a 422 page without a notice, and leaves nothing once that is saved", async () => {
    const { page, site } = await open();
    await press(page, "Add line");
    await inForm(page, (order) => void order.title("Old"));
    await press(page, "Save");
    await page.waitForURL("**/orders");
    await whenBound(page);
    expect([await notices(page), await page.getByLabel("Name").count(), await titlesIn(page)]).toEqual([0, 1, ["Old"]]);
    expect(await page.locator("[data-summary]").textContent()).toContain("already been taken");
    await title(page).fill("Free");
    await reload(page);
    expect(await title(page).inputValue()).toBe("Free");
    await press(page, "Save");
    await page.waitForURL("**/orders/2");
    expect(await draftsIn(await site.open(page, "/orders/new"))).toEqual([]);
  });

  it("lets Back restore the rows once, without a notice", async () => {
    const { page, site } = await open();
    await press(page, "Add line");
    await title(page).fill("Away");
    await page.goto(site.url("/orders"));
    await page.goBack();
    await whenBound(page);
    expect([await title(page).inputValue(), await page.getByLabel("Name").count()]).toEqual(["Away", 1]);
    await typeTitle(page, "Back again");
    expect([await notices(page), await titlesIn(page)]).toEqual([0, ["Back again"]]);
  });
});
