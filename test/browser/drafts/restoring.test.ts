import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { inChromium } from "../../support/browser.js";
import { inForm, whenBound } from "../../support/site.js";
import { axeFindings, hasFocus, valuesOf } from "../bindings/support.js";
import { draftsIn, newTab, notices, press, reload, startShop, title, titlesIn, typeTitle } from "./support.js";

const FORMAT_1 = JSON.parse(readFileSync(new URL("format-1.json", import.meta.url), "utf8"));
const lines = (page) => valuesOf(page.locator("[name*=lines_attributes]:visible"));

inChromium("restoring a draft", (newPage) => {
  async function open(path = "/orders/1/edit", options = {}) {
    const shop = await startShop(options);
    return { ...shop, page: await shop.site.open(await newPage(), path) };
  }

  async function plant(page, draft) {
    await page.evaluate((text) => localStorage.setItem("knockform:draft:12345", text), JSON.stringify(draft));
    await reload(page);
  }

  it("brings back text, added and removed rows and bad input after a reload, and saves them", async () => {
    const { page, orders } = await open();
    await title(page).fill("</script> ünï");
    await press(page, "Remove (Line 1)");
    await press(page, "Add line");
    await page.keyboard.type("C");
    await page.getByLabel("Count").last().fill("3x");
    await reload(page);
    expect([await title(page).inputValue(), await lines(page)]).toEqual(["</script> ünï", ["B", "2", "C", "3x"]]);
    expect(await page.locator("[data-draft]").textContent()).toMatch(/^Your unsaved changes from .*\d.* were restored/);
    expect(await axeFindings(page)).toEqual([]);
    await page.getByLabel("Count").last().fill("3");
    await press(page, "Save");
    await page.waitForURL("**/orders/1");
    expect((await orders.find()).lines).toMatchObject([{ id: 2 }, { name: "C", count: 3 }]);
  });

  it("brings back a new record in another tab after a crash", async () => {
    const { page, site } = await open("/orders/new");
    await press(page, "Add line");
    await page.keyboard.type("Row");
    await typeTitle(page, "Typed");
    const debuggerSession = await page.context().newCDPSession(page);
    debuggerSession.send("Page.crash").catch(() => {});
    await page.waitForEvent("crash");
    const tab = await newTab(page, site, "/orders/new");
    expect([await title(tab).inputValue(), await lines(tab)]).toEqual(["Typed", ["Row", ""]]);
  });

  it("discards on request, for good", async () => {
    const { page } = await open();
    await press(page, "Add line");
    await title(page).fill("Unwanted");
    await reload(page);
    await press(page, "Discard them");
    expect([await title(page).inputValue(), await lines(page)]).toEqual(["Old", ["A", "1", "B", "2"]]);
    expect([await notices(page), await hasFocus(title(page))]).toEqual([0, true]);
    await reload(page);
    expect(await draftsIn(page)).toEqual([]);
  });

  it("merges with what was saved since, and asks about a clash until it is answered", async () => {
    const { page, orders } = await open();
    await typeTitle(page, "Mine");
    await orders.update(1, { title: "Theirs", note: "Their note", lines: [{ name: "Their line" }] });
    await reload(page);
    await page.getByLabel("Name").first().fill("A2");
    await reload(page);
    expect(await page.getByLabel("Note").inputValue()).toBe("Their note");
    expect(await lines(page)).toEqual(["A2", "1", "B", "2", "Their line", ""]);
    await press(page, "Keep yours: Mine");
    await reload(page);
    expect([await title(page).inputValue(), await page.locator("[data-clashes]").count()]).toEqual(["Mine", 0]);
  });

  it("keeps what was typed before the script ran", async () => {
    const { page, site } = await open();
    await typeTitle(page, "Drafted");
    let release;
    const held = new Promise((resolve) => (release = resolve));
    await page.route("**/knockform.js", (route) => held.then(() => route.continue()));
    await page.goto(site.url("/orders/1/edit?again"), { waitUntil: "commit" });
    await page.getByLabel("Note").fill("Early");
    release();
    await whenBound(page);
    expect(await inForm(page, (order) => [order.title(), order.note()])).toEqual(["Drafted", "Early"]);
  });

  it("is for one user and one record", async () => {
    const { page, site, orders, options } = await open();
    await typeTitle(page, "Ann's");
    await orders.create({ title: "Second" });
    for (const path of ["/orders/new", "/orders/2/edit"]) expect(await notices(await site.open(page, path))).toBe(0);
    options.draft = { user: "bob" };
    await site.open(page, "/orders/1/edit");
    expect(await title(page).inputValue()).toBe("Old");
    await typeTitle(page, "Bob's");
    await page.evaluate(() => ko.form.clearDrafts("bob"));
    expect(await titlesIn(page)).toEqual(["Ann's"]);
    await page.evaluate(() => ko.form.clearDrafts());
    expect(await titlesIn(page)).toEqual([]);
  });

  it("is not kept for a page that names no user", async () => {
    const { page } = await open(undefined, { draft: { user: undefined } });
    await title(page).fill("Anyone's");
    await reload(page);
    expect(await draftsIn(page)).toEqual([]);
  });

  it("holds no password and no card number", async () => {
    const { page } = await open();
    await page.getByLabel("Pin").fill("s3cret");
    await page.getByLabel("Card").fill("4111-1111");
    await reload(page);
    expect(await draftsIn(page)).toEqual([]);
    await page.getByLabel("Pin").fill("s3cret");
    await page.getByLabel("Card").fill("4111-1111");
    await typeTitle(page, "Open");
    expect(JSON.stringify(await draftsIn(page))).not.toMatch(/s3cret|4111-/);
  });

  it("expires", async () => {
    const { page } = await open(undefined, { draft: { user: 1, expiresIn: 3600 } });
    await typeTitle(page, "Fading");
    await page.clock.setFixedTime(Date.now() + 3_000_000);
    await reload(page);
    expect(await title(page).inputValue()).toBe("Fading");
    await page.clock.setFixedTime(Date.now() + 3_601_000);
    await reload(page);
    expect([await title(page).inputValue(), await draftsIn(page)]).toEqual(["Old", []]);
  });

  it("opens format 1", async () => {
    const { page } = await open();
    await plant(page, FORMAT_1);
    expect([await title(page).inputValue(), await lines(page)]).toEqual([
      "From the draft",
      ["Added", "many", "B", "20"],
    ]);
  });

  it.each([[{ ...FORMAT_1, format: 2, expiresAt: 0 }], ["no draft"], [null]])(
    "leaves alone what it cannot read (%#)",
    async (unknown) => {
      const { page } = await open();
      await plant(page, unknown);
      await page.getByLabel("Note").fill("Changed");
      await reload(page);
      expect(await title(page).inputValue()).toBe("Old");
      expect(await draftsIn(page)).toContainEqual(unknown);
    },
  );

  it("keeps what still fits after the model has changed", async () => {
    const { page } = await open();
    const rows = [{ name: "Kept", count: "a dozen", colour: "red" }];
    const record = { id: 1, title: "Kept", gone: "x", note: [{ was: "rows" }], pin: "was text", lines: rows };
    await plant(page, { ...FORMAT_1, record, stored: { id: 1, title: "Old", gone: "", lines: [] } });
    expect(await inForm(page, (order) => [order.title(), order.note(), order.pin() || ""])).toEqual([
      "Kept",
      "Note",
      "",
    ]);
    expect((await lines(page)).sort()).toEqual(["A", "1", "B", "2", "Kept", "a dozen"].sort());
    expect(await inForm(page, (order) => order.isValid())).toBe(false);
  });

  it("gives each of two tabs its own draft back", async () => {
    const { page, site } = await open();
    await typeTitle(page, "First tab");
    const tab = await newTab(page, site, "/orders/1/edit");
    expect(await title(tab).inputValue()).toBe("First tab");
    await typeTitle(tab, "Second tab");
    await expect.poll(() => titlesIn(tab)).toEqual(["First tab", "Second tab"]);
    for (const each of [page, tab]) await reload(each);
    expect([await title(page).inputValue(), await title(tab).inputValue()]).toEqual(["First tab", "Second tab"]);
  });

  it("keeps a restored tab's work when another tab discards the same draft", async () => {
    const { page, site } = await open();
    await typeTitle(page, "Wanted here");
    await reload(page);
    await press(await newTab(page, site, "/orders/1/edit"), "Discard them");
    await expect.poll(() => titlesIn(page)).toEqual(["Wanted here"]);
  });

  it.each([
    ["forbidden", `Object.defineProperty(window, "localStorage", { get() { throw new DOMException("denied"); } })`],
    [
      "full",
      `for (let size = 2 ** 22, key = 0; size >= 1; ) try { localStorage[key++] = "x".repeat(size); } catch { size /= 2; }`,
    ],
  ])("leaves a working form when storage is %s", async (_name, script) => {
    const [{ site, orders }, page] = [await startShop(), await newPage()];
    await page.addInitScript(`${script}; addEventListener("knockform:draft-failed", () => (window.failed = true))`);
    await site.open(page, "/orders/1/edit");
    await title(page).fill("Saved anyway");
    await page.waitForFunction(() => window.failed);
    await press(page, "Save");
    await page.waitForURL("**/orders/1");
    expect((await orders.find()).title).toBe("Saved anyway");
  });
});
