import { expect, test } from "vitest";
import { expectSound, inExample, press, ready, stored, summaryOf, textOf } from "./support.js";

const PNG = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNkYPhfDwAChwGA60e6kgAAAABJRU5ErkJggg==";
const PICTURE = { name: "dot.png", mimeType: "image/png", buffer: Buffer.from(PNG, "base64") };
const MOST_TABS = 60;

const button = (page, name) => page.getByRole("button", { name, exact: true });
const control = (page, label) => page.getByLabel(new RegExp(`^${label}\\W*$`)).filter({ visible: true });
const stepsOf = (page) => page.locator(".kf-progress li:visible").allInnerTexts();
const edgesOf = (locator) => locator.evaluate(({ offsetLeft, offsetWidth }) => [offsetLeft, offsetWidth]);
const hasFocus = (locator) => locator.evaluate((element) => element === document.activeElement);

/** A visitor who has only a keyboard. Nothing here clicks, or sets the focus or a value. */
function keyboardOf(page) {
  const { keyboard } = page;
  async function tabTo(target) {
    await target.waitFor();
    for (let tabs = 0; !(await hasFocus(target)); tabs++) {
      if (tabs === MOST_TABS) throw new Error(`Tab does not reach ${target}`);
      const isBehind = await target.evaluate(
        (element) => element.compareDocumentPosition(document.activeElement) === Node.DOCUMENT_POSITION_FOLLOWING,
      );
      await keyboard.press(isBehind ? "Shift+Tab" : "Tab");
    }
  }
  async function enter() {
    const loaded = !page.scripted && page.waitForEvent("load");
    await keyboard.press("Enter");
    await loaded;
  }
  return {
    tabTo,
    enter,
    async type(label, text) {
      await tabTo(control(page, label));
      await keyboard.type(text);
    },
    async press(name) {
      await tabTo(button(page, name));
      await enter();
    },
  };
}

async function expectStep(page, name) {
  const heading = page.getByRole("heading", { name, level: 2 });
  await expect.poll(() => hasFocus(heading)).toBe(true);
  expect(await page.locator("[aria-current=step]").innerText()).toBe(name);
}

async function expectErrors(page, errors) {
  await expect.poll(() => summaryOf(page)).toEqual(errors);
  await expect.poll(() => hasFocus(page.locator(".kf-summary"))).toBe(true);
  await expectSound(page);
}

inExample("the application form", (open) => {
  test.each([
    ["with", true],
    ["without", false],
  ])(
    "is filled in by keyboard alone %s JavaScript, and axe finds nothing in any step",
    async (_, javaScriptEnabled) => {
      const page = await open("/applications/new", { javaScriptEnabled });
      const keys = keyboardOf(page);
      expect(await stepsOf(page)).toEqual(["About you", "Work", "Story", "Review"]);
      await expectSound(page);
      await keys.type("Full name", "Test applicant");
      await keys.enter();
      await expectErrors(page, ["Email can't be blank"]);
      await keys.type("Email", "test@example.com");
      await keys.type("Visa needed", " ");
      await keys.press("Next");

      await expectStep(page, "Visa");
      await expectSound(page);
      await keys.type("Passport number", "ab 123 456");
      await keys.type("Years of stay", "3");
      await keys.enter();

      await expectStep(page, "Work");
      await keys.type("Country", "Ger");
      if (javaScriptEnabled) await page.keyboard.press("Tab");
      else await keys.press("Update choices");
      await page.getByRole("option", { name: "Hessen" }).waitFor({ state: "attached" });
      await keys.type("Region", "Hes");
      // The text comes in one piece, because a pause between two keys would start a search that a later one replaces.
      await keys.tabTo(control(page, "Employer"));
      await page.keyboard.insertText("walrus wobbly tea");
      if (javaScriptEnabled) {
        await page.getByRole("option", { name: "Wobbly Walrus Teapots" }).waitFor();
        await page.keyboard.press("ArrowDown");
        await expectSound(page);
        // The list was opened in a narrow window, and follows its box into a wide one.
        await page.setViewportSize({ width: 1200, height: 800 });
        const edges = await edgesOf(page.locator("[role=combobox]"));
        await expect.poll(() => edgesOf(page.getByRole("listbox"))).toEqual(edges);
        await keys.enter();
      } else {
        await keys.press("Find");
        await keys.type("Wobbly Walrus Teapots", " ");
        await expectSound(page);
      }
      await keys.press("Next");

      await expectStep(page, "Story");
      await expectSound(page);
      await keys.press("Add text");
      await keys.type("Text", "I glaze the spouts.");
      // Playwright does not wait for the browser to start catching choosers, so it is told well before the key is pressed.
      const chooser = page.waitForEvent("filechooser", { timeout: 120_000 });
      await keys.press("Add image");
      await keys.tabTo(control(page, "Image"));
      await page.keyboard.press("Space");
      await (await chooser).setFiles(PICTURE);
      await keys.press("Next");
      await expectErrors(page, ["Block 2: Description can't be blank"]);
      await keys.type("Description", "A dot of glaze");
      await keys.enter();

      await expectStep(page, "Review");
      await expect
        .poll(() => textOf(page))
        .toMatch(/Test applicant.*Germany.*Hessen.*Wobbly Walrus Teapots.*spouts.*dot\.png.*€110\.00/s);
      await expectSound(page);
      await keys.press("Change (Visa)");
      await expectStep(page, "Visa");
      await keys.type("Years of stay", "1");
      await keys.press("Review");
      await expectStep(page, "Review");
      await expect.poll(() => page.locator("output").innerText()).toBe("€50.00");
      await keys.press("Send application");

      await page.getByText("Application was created.").waitFor();
      await ready(page);
      await expectSound(page);
      expect(await page.getByAltText("A dot of glaze").evaluate((image) => image.naturalWidth)).toBe(1);
      expect(await textOf(page)).toContain("Wobbly Walrus Teapots");
      expect(await stored(page, page.url())).toMatchObject({
        name: "Test applicant",
        passport: "AB123456",
        visaYears: 1,
        country: "DE",
        region: "Hessen",
        fee: "50.00",
        blocks: [
          { kind: "text", body: "I glaze the spouts.", picture: null },
          { kind: "image", body: null, picture: { name: "dot.png" }, description: "A dot of glaze" },
        ],
      });
    },
    300_000,
  );

  test("keeps its step and answers through a change of language and a reload, and saves in place", async () => {
    const page = await open("/applications/1/edit?remote=1");
    await control(page, "Visa needed").uncheck();
    await press(page, "Next");
    await expectStep(page, "Work");
    await control(page, "Country").selectOption("Australia");
    await control(page, "Region").selectOption("Tasmania");

    await page.getByRole("link", { name: "DE", exact: true }).click();
    await page.getByRole("heading", { name: "Arbeit", level: 2 }).waitFor();
    expect(await stepsOf(page)).toEqual(["Zur Person", "Arbeit", "Werdegang", "Prüfen"]);
    await page.reload();
    await page.getByRole("heading", { name: "Arbeit", level: 2 }).waitFor();
    await expect.poll(() => control(page, "Region").inputValue()).toBe("Tasmania");

    await press(page, "Prüfen");
    await expect.poll(() => textOf(page)).toMatch(/Australien.*Tasmania.*Dapper Puffin Lighthouses.*20,00\s€/s);
    await page.locator(".kf-submit:visible").click();
    await page.getByText("Alle Änderungen gespeichert").waitFor();
    const saved = { passport: null, visaYears: null, region: "Tasmania", fee: "20.00" };
    expect(await stored(page, "/applications/1")).toMatchObject(saved);
  });
});
