import { defineModel, field, html } from "knockform";
import { expect, it } from "vitest";
import { inChromium } from "../../support/browser.js";
import { startSite, whenBound } from "../../support/site.js";
import { Quiz } from "../core/support.js";

inChromium("a form with a draft that arrives after the page's scripts", (newPage) => {
  it("fetches the extra with the page's nonce, and restores its draft", async () => {
    const site = await startSite({ csp: "script-src 'nonce-abc'" });
    site.page("/", () => html`<div id="place"></div>`, { scripts: { nonce: "abc" } });
    site.routes.get("/part", (_req, res) => {
      res.send(String(res.locals.formFor(Quiz.form(), { draft: { user: "ann" } }, (f) => f.input("title"))));
    });
    const page = await newPage();
    const open = async () => {
      await page.goto(site.url("/"));
      await page.evaluate(async () => {
        document.querySelector("#place").innerHTML = await (await fetch("/part")).text();
      });
      await whenBound(page);
      await page.waitForFunction(() => window.ko.form.clearDrafts);
    };
    await open();
    await page.fill("#quiz_title", "Kept");
    await open();
    expect([await page.inputValue("#quiz_title"), await page.locator("[data-draft]").count()]).toEqual(["Kept", 1]);
  });

  it("asks when a newer save hides what its draft has changed", async () => {
    const Trip = defineModel("trip", { abroad: field.boolean(), visa: field.string({ when: { abroad: true } }) });
    const site = await startSite();
    site.page("/", () => html`<div id="place"></div>`);
    site.routes.get("/part", (req, res) => {
      const form = Trip.form({ id: 1, abroad: req.query.abroad === "true", visa: null });
      res.send(String(res.locals.formFor(form, { draft: { user: "ann" } }, (f) => f.inputs())));
    });
    const page = await newPage();
    const open = async (abroad) => {
      await page.goto(site.url("/"));
      await page.evaluate(async (abroad) => {
        document.querySelector("#place").innerHTML = await (await fetch(`/part?abroad=${abroad}`)).text();
      }, abroad);
      await page.waitForFunction(() => window.ko.form.clearDrafts);
    };
    await open(true);
    await page.fill("#trip_visa", "Kept");
    await open(false);
    expect(await page.locator("[data-clashes]").allTextContents()).toEqual([expect.stringContaining("Abroad")]);
    expect(await page.inputValue("#trip_visa")).toBe("Kept");
  });
});
