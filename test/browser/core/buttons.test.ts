import { defineModel, field, hasMany, html } from "knockform";
import { describe, expect, test } from "vitest";
import { inChromium } from "../../support/browser.js";
import { startSite, whenBound } from "../../support/site.js";
import { openForm, press, saveInPage } from "./support.js";

const Stop = defineModel("stop", { town: field.string(), nights: field.integer() });
const Trip = defineModel("trip", {
  name: field.string({ presence: true }),
  stops: hasMany(Stop, { allowDestroy: true, orderBy: "position" }),
});
const ISLES = { name: "Isles", stops: [{ town: "Oban" }, { town: "Mull" }] };
const csrf = { token: () => "secret", verify: (_req, token) => token === "secret" };

inChromium("buttons in a form", (newPage) => {
  async function open(javaScriptEnabled) {
    const site = await startSite({ csrf });
    const main = (it) =>
      it.formFor(it.form, (f) => [
        it.buttonTo("Delete", "/trips/1", { method: "delete", confirm: "Sure?" }),
        html`<button formaction="/back">Back</button>`,
        f.input("name"),
        f.fieldsFor("stops", (stop) => [
          stop.input("town"),
          it.buttonTo("Look up", `/look/${stop.fieldId("town")}`),
          stop.removeItem(),
        ]),
        f.addItem("stops"),
        f.submit("Save"),
      ]);
    const trips = await site.resource(Trip, { main });
    site.routes.post("/look/:id", (req, res) => res.send(`Looked up ${req.params.id}`));
    await trips.create(ISLES);
    const page = await newPage({ javaScriptEnabled });
    await page.goto(site.url("/trips/1/edit"));
    if (javaScriptEnabled) await whenBound(page);
    return { site, trips, page };
  }

  describe.each([true, false])("with JavaScript %s", (scripted) => {
    test("Enter saves each row once, though a buttonTo and Back come first", async () => {
      const { page, trips } = await open(scripted);
      await page.getByLabel("Name").fill("Hebrides");
      await page.keyboard.press("Enter");
      await page.waitForURL(/\/trips\/1$/);
      expect(await trips.find()).toMatchObject({ name: "Hebrides", stops: [{ id: 1 }, { id: 2 }] });
    });

    test("a buttonTo sends its own request with the token, though the form is invalid", async () => {
      const { page, trips, site } = await open(scripted);
      page.on("dialog", (dialog) => dialog.accept());
      await page.getByLabel("Name").fill("");
      const [request] = await Promise.all([page.waitForRequest(/DELETE/), press(page, "Delete")]);
      await page.waitForURL(/\/trips$/);
      expect([request.postData(), await trips.count(), site.requests.length]).toEqual([
        "_method=delete&_csrf=secret",
        0,
        1,
      ]);
    });

    test("a buttonTo works in an added row", async () => {
      const { page } = await open(scripted);
      await press(page, "Add stop");
      await page.getByRole("button", { name: "Look up" }).nth(2).click();
      await page.waitForURL(/look/);
      expect(await page.locator("body").textContent()).toBe("Looked up trip_stops_attributes_2_town");
    });

    test("after a conflict, the list of differences shows unless the script merges", async () => {
      const { page, trips } = await open(scripted);
      await press(page, "Remove (Stop 2)");
      await page.getByLabel("Town").nth(1).waitFor({ state: "detached" });
      await trips.update(1, { stops: [{ id: 2, nights: 9 }] });
      await Promise.all([page.waitForEvent("load"), press(page, "Save")]);
      if (scripted) await page.getByRole("button", { name: "Keep yours" }).waitFor();
      expect(await page.locator("[data-stored] li li:visible").allTextContents()).toEqual(
        scripted ? [] : ["Town: Mull", "Nights: 9"],
      );
    });
  });

  test("a buttonTo whose question is declined sends nothing, and checks nothing", async () => {
    const { page, site } = await open(true);
    const questions = [];
    page.on("dialog", (dialog) => questions.push(dialog.message()) && dialog.dismiss());
    await page.getByLabel("Name").fill("");
    await press(page, "Delete");
    expect([questions, site.requests, await page.locator("[data-summary]:visible").count()]).toEqual([
      ["Sure?"],
      [],
      0,
    ]);
  });

  test("after a remote create, only the builder's own texts change", async () => {
    const form = (f) => [
      f.input("name"),
      f.submit({ value: "Send" }),
      f.submit(),
      f.button({ bind: "text: name" }),
      f.button({ value: "go" }),
    ];
    const { page } = await openForm(newPage, Trip, { form, options: { remote: true } });
    await page.getByLabel("Name").fill("Isles");
    expect(await saveInPage(page)).toBe("saved");
    const buttons = await page
      .locator("[type=submit]")
      .evaluateAll((all) => all.map((it) => [it.value, it.textContent]));
    expect(buttons).toEqual([
      ["Send", ""],
      ["Update Trip", ""],
      ["", "Isles"],
      ["go", "Update Trip"],
    ]);
  });
});
