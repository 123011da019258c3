import { defineModel, field, hasMany, html } from "knockform";
import { expect, it } from "vitest";
import { inChromium } from "../support/browser.js";
import { inForm, startSite, whenBound } from "../support/site.js";
import { sourceOf } from "./core/support.js";

const REGIONS = { CA: { Ontario: "ON", Quebec: "QC" }, DE: { South: [["Bavaria", "BY"]] } };
const regions = { dependsOn: ["country"], options: async (_context, { country }) => REGIONS[country] };
const fields = {
  country: field.string({ options: ["CA", "DE"] }),
  region: field.string(regions),
  city: field.string({
    control: "radio",
    dependsOn: ["region"],
    options: (_, { region }) => region && [`${region}-1`],
  }),
  visits: field.list(field.string(), regions),
};
const Place = defineModel("place", { note: field.string(), ...fields });
const ONTARIO = { country: "CA", region: "ON", city: "ON-1", visits: ["QC"] };

const optionsOf = (page, id = "place_region") => page.locator(`#${id} option:not([value=""])`).allTextContents();
const notesOf = (page) => page.locator("[data-note]:visible").allTextContents();
const save = (page) => inForm(page, (viewmodel) => viewmodel.save());

async function editPlace(page, given = {}) {
  const site = await startSite({ locale: (req) => req.query.locale });
  const places = await site.resource(Place, { options: { remote: true }, ...given });
  await places.create(ONTARIO);
  await site.open(page, "/places/1/edit");
  return { site, places };
}

inChromium("dependent choices", (newPage) => {
  it("follow down a chain, say what had to go, and bring it back with its choices", async () => {
    const page = await newPage();
    const { places } = await editPlace(page);
    expect(await page.getByRole("button", { name: "Update choices" }).count()).toBe(0);
    await page.selectOption("#place_country", "DE");
    const gone = ["Ontario", "ON-1", "Quebec"].map((label) => `${label} is not available here.`);
    await expect.poll(() => notesOf(page)).toEqual(gone);
    expect(await optionsOf(page)).toEqual(["Bavaria"]);
    await page.selectOption("#place_country", "CA");
    await expect.poll(() => notesOf(page)).toEqual([]);
    expect(await inForm(page, ({ $form }) => $form.dirty())).toBe(false);
    await page.selectOption("#place_country", "DE");
    await page.selectOption("#place_region", "BY");
    await page.getByLabel("BY-1").check();
    await page.getByRole("checkbox", { name: "Bavaria" }).check();
    await expect.poll(() => notesOf(page)).toEqual([]);
    expect(await save(page)).toBe(true);
    expect(await places.find()).toMatchObject({ country: "DE", region: "BY", city: "BY-1", visits: ["BY"] });
  });

  it("lose nothing when no answer comes, and can be asked for again", async () => {
    const page = await newPage();
    const { site } = await editPlace(page);
    let isDown = true;
    site.before.post("/places/1", (_req, res, next) => (isDown ? res.status(500).end() : next()));
    await page.selectOption("#place_country", "DE");
    await expect.poll(() => notesOf(page)).toContain("The choices could not be loaded.");
    expect(await page.inputValue("#place_region")).toBe("ON");
    isDown = false;
    await page.getByRole("button", { name: "Update choices" }).first().click();
    await expect.poll(() => optionsOf(page)).toEqual(["Bavaria"]);
  });

  it("ignore an answer that a later change has overtaken", async () => {
    const page = await newPage();
    await editPlace(page);
    const held = [];
    await page.route(/places\/1\?/, (route) => held.push(route));
    await page.selectOption("#place_country", "DE");
    await expect.poll(() => held.length).toBe(1);
    await page.selectOption("#place_country", "CA");
    const answered = page.waitForEvent("requestfinished");
    await held[0].continue();
    await answered;
    await page.fill("#place_note", "later");
    expect([await optionsOf(page), await page.inputValue("#place_region")]).toEqual([["Ontario", "Quebec"], "ON"]);
  });

  it("come with a merge, and are named in a clash", async () => {
    const page = await newPage();
    const { places } = await editPlace(page);
    await places.update(1, { country: "DE", region: "BY", city: "BY-1", visits: [] });
    await page.selectOption("#place_region", "QC");
    await page.getByLabel("QC-1").check();
    expect(await save(page)).toBe(false);
    await page.getByText("Yours cannot be kept: Quebec").waitFor();
    expect(await page.getByRole("button", { name: "Keep yours: Quebec" }).count()).toBe(0);
    await page.getByRole("button", { name: "Use theirs: Bavaria" }).click();
    await page.getByRole("button", { name: "Use theirs: BY-1" }).click();
    await expect.poll(() => optionsOf(page)).toEqual(["Bavaria"]);
    await expect.poll(() => page.getByRole("radio").count()).toBe(1);
    await expect.poll(async () => [await page.getByLabel("BY-1").isChecked(), await notesOf(page)]).toEqual([true, []]);
  });

  it("decide which side of a clash is offered", async () => {
    const page = await newPage();
    const { places } = await editPlace(page);
    const buttons = () =>
      page
        .getByRole("group", { name: /^Region was/ })
        .getByRole("button")
        .allTextContents();
    await places.update(1, { country: "DE", region: "BY", city: null, visits: [] });
    await page.selectOption("#place_region", "QC");
    await save(page);
    await expect.poll(buttons).toEqual(["Use theirs: Bavaria"]);
    await page.selectOption("#place_country", "CA");
    await expect.poll(buttons).toEqual(["Keep yours: Quebec"]);
    await page.getByText("Now stored: Bavaria").waitFor();
    await page.getByRole("button", { name: "Keep yours: Quebec" }).click();
    expect([await save(page), await places.find()]).toMatchObject([true, { country: "CA", region: "QC" }]);
  });

  it("come back with a draft, in an added row", async () => {
    const [page, site] = [await newPage(), await startSite()];
    const trips = await site.resource(defineModel("trip", { stops: hasMany(defineModel("stop", fields)) }), {
      options: { remote: true, draft: { user: 1 } },
    });
    await site.open(page, "/trips/new");
    await page.getByRole("button", { name: "Add stop" }).click();
    await page.getByLabel("Country").selectOption("CA");
    await page.getByLabel("Region").selectOption("QC");
    await page.getByLabel("QC-1").check();
    await page.getByRole("checkbox", { name: "Ontario" }).check();
    await site.open(page, "/trips/new");
    await page.getByRole("checkbox", { name: "Ontario", checked: true }).waitFor();
    await expect.poll(() => page.getByLabel("Region").locator(":checked").allTextContents()).toEqual(["Quebec"]);
    expect(await save(page)).toBe(true);
    expect((await trips.find()).stops).toMatchObject([{ region: "QC", city: "QC-1", visits: ["ON"] }]);
  });

  it.each(["Back", "a morph"])("come back after %s", async (way) => {
    const [page, site] = [await newPage(), await startSite({ csp: false })];
    const turbo = [site.script(sourceOf("@hotwired/turbo")), html`<meta name="turbo-refresh-method" content="morph">`];
    const places = await site.resource(Place, { options: { remote: true }, head: way === "Back" ? undefined : turbo });
    await places.create(ONTARIO);
    site.page("/away", () => "Away");
    await site.open(page, "/places/1/edit");
    await page.selectOption("#place_country", "DE");
    await page.selectOption("#place_region", "BY");
    await page.getByLabel("BY-1").check();
    await page.getByRole("checkbox", { name: "Bavaria" }).check();
    if (way === "Back") await page.goto(site.url("/away")).then(() => page.goBack());
    else {
      await places.update(1, { note: "Theirs" });
      await page.evaluate(`Turbo.visit(location.href, { action: "replace" })`);
      await expect.poll(() => page.inputValue("#place_note")).toBe("Theirs");
    }
    await page.getByRole("checkbox", { name: "Bavaria", checked: true }).waitFor();
    await page.getByRole("radio", { name: "BY-1", checked: true }).waitFor();
    expect([await optionsOf(page), await save(page)]).toEqual([["Bavaria"], true]);
    expect(await places.find()).toMatchObject({ country: "DE", region: "BY", city: "BY-1", visits: ["BY"] });
  });

  it("follow a live update, which is no change of the visitor's", async () => {
    const page = await newPage();
    const main = (it) => it.formFor(it.form, { remote: true }, (f) => [html`<!-- ko live --><!-- /ko -->`, f.inputs()]);
    const { site } = await editPlace(page, { main, live: true, scripts: { extras: ["live"] } });
    const body = JSON.stringify({ place: { country: "DE", region: "BY", city: "BY-1", visits: ["BY"] } });
    const headers = { "content-type": "application/json", accept: "application/json" };
    await fetch(site.url("/places/1"), { method: "PATCH", headers, body });
    await page.getByRole("radio", { name: "BY-1", checked: true }).waitFor();
    await expect.poll(() => optionsOf(page)).toEqual(["Bavaria"]);
    expect([await notesOf(page), await inForm(page, ({ $form }) => $form.dirty())]).toEqual([[], false]);
  });

  it("are autosaved also when they come after the pause, and come back with their country", async () => {
    const page = await newPage();
    const options = { html: { "data-bind": "autosave: { delay: 0 }" } };
    const { places, site } = await editPlace(page, { options, scripts: { extras: ["bindings"] } });
    const held = [];
    let holds = true;
    await page.route(/places\/1/, (route) =>
      holds && route.request().postData()?.includes("_ask") ? held.push(route) : route.continue(),
    );
    await page.selectOption("#place_country", "DE");
    await page.locator("[data-autosave=invalid]").waitFor();
    expect([await places.find(), site.requests.length]).toMatchObject([ONTARIO, 1]);
    holds = false;
    for (const route of held) await route.continue();
    await expect.poll(() => places.find()).toMatchObject({ country: "DE", region: "", city: "", visits: [] });
    await page.locator("[data-autosave=saved]").waitFor();
    expect([await page.locator("[aria-invalid]").count(), (await notesOf(page)).length]).toEqual([0, 3]);
    await page.selectOption("#place_country", "CA");
    await expect.poll(() => places.find()).toMatchObject(ONTARIO);
  });

  it("follow the language", async () => {
    const page = await newPage();
    await editPlace(page, { scripts: { extras: ["locale"] } });
    await page.selectOption("#place_country", "DE");
    await expect.poll(() => notesOf(page)).toHaveLength(3);
    await page.evaluate(() => window.ko.form.switchLocale("?locale=de"));
    await expect.poll(() => notesOf(page)).toContain("Ontario ist hier nicht verfügbar.");
    expect(await optionsOf(page)).toEqual(["Bavaria"]);
  });

  it.each(["JavaScript", "their extra"])("work by their button without %s, and Enter saves", async (missing) => {
    const [page, site] = [await newPage({ javaScriptEnabled: missing !== "JavaScript" }), await startSite()];
    site.before.get(/choices\.js$/, (_req, res) => res.type("js").send(""));
    const places = await site.resource(Place, { options: { remote: true } });
    await places.create(ONTARIO);
    await page.goto(site.url("/places/1/edit"));
    await page.selectOption("#place_country", "DE");
    await page.getByRole("button", { name: "Update choices" }).first().click();
    await page.selectOption("#place_region", "BY");
    if (missing !== "JavaScript") await whenBound(page);
    expect([await notesOf(page), await places.find()]).toMatchObject([{ length: 3 }, ONTARIO]);
    await page.press("#place_note", "Enter");
    await expect.poll(() => places.find()).toMatchObject({ country: "DE", region: "BY", city: "", visits: [] });
  });
});
