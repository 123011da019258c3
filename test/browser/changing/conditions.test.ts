import { defineModel, defineType, field, hasMany, html } from "knockform";
import { expect, it } from "vitest";
import { inChromium } from "../../support/browser.js";
import { inForm, startSite, whenBound } from "../../support/site.js";
import { axeFindings, holdNextWrite } from "../bindings/support.js";
import { openForm, press, save, saveInPage, submit, summaryOf } from "../core/support.js";

const Stop = defineModel("stop", {
  place: field.string({ presence: true }),
  nights: field.integer({ presence: true, when: { "../needsVisa": true } }),
});
const Trip = defineModel("trip", {
  name: field.string({ presence: true }),
  needsVisa: field.boolean(),
  years: field.integer({ presence: true, when: { needsVisa: true } }),
  stops: hasMany(Stop, { allowDestroy: true }),
  papers: hasMany(defineModel("paper", { title: field.string({ presence: true }) }), { when: { needsVisa: true } }),
});
const record = {
  name: "Peru",
  needsVisa: true,
  years: 2,
  stops: [{ place: "Lima", nights: 3 }],
  papers: [{ title: "Visa" }],
};
const CLEARED = { needsVisa: false, years: null, stops: [{ nights: null }], papers: [] };
const box = (page) => page.getByLabel("Needs visa");
const visible = (page, ...labels) =>
  Promise.all(labels.map((label) => page.getByLabel(label, { exact: true }).first().isVisible()));
const isDirty = (page) => inForm(page, (trip) => trip.$form.dirty());
const loading = (page, action) => Promise.all([page.waitForEvent("load"), action()]);

async function withoutScript(newPage, model, path, given = {}) {
  const site = await startSite();
  const records = await site.resource(model, given);
  const page = await newPage({ javaScriptEnabled: false });
  await page.goto(site.url(path));
  return { page, records };
}

inChromium("a member with a condition", (newPage) => {
  it("shows while it holds, in added rows too, and is back as it was typed", async () => {
    const { page, records } = await openForm(newPage, Trip);
    await press(page, "Add stop");
    expect(await visible(page, "Years", "Nights", "Place")).toEqual([false, false, true]);
    await box(page).check();
    await press(page, "Add paper");
    await page.getByLabel("Years").fill("4");
    await page.getByLabel("Nights").fill("many");
    expect(await page.locator("[data-when-note]:visible").count()).toBe(0);
    await submit(page);
    await expect.poll(() => summaryOf(page)).toHaveLength(4);
    await box(page).uncheck();
    await expect.poll(() => summaryOf(page)).toEqual(["Name can't be blank", "Stop 1: Place can't be blank"]);
    expect(await visible(page, "Years", "Nights", "Title")).toEqual([false, false, false]);
    expect(
      await inForm(page, (trip) => [trip.years.active(), trip.papers()[0].title.active(), trip.$form.toJSON().years]),
    ).toEqual([false, false, null]);
    await box(page).check();
    expect([await page.getByLabel("Years").inputValue(), await page.getByLabel("Nights").inputValue()]).toEqual([
      "4",
      "many",
    ]);
    await box(page).uncheck();
    await page.getByLabel("Name").fill("Peru");
    await page.getByLabel("Place").fill("Lima");
    await save(page);
    expect(await records.find()).toMatchObject(CLEARED);
    expect(await page.locator("dt").allTextContents()).toEqual(["Name", "Needs visa", "Stops", "Place"]);
  });

  it("stays visible without the script, says when it applies, and keeps its text through each answer", async () => {
    const { page, records } = await withoutScript(newPage, Trip, "/trips/new");
    expect(await page.locator("[data-when-note]:visible").allTextContents()).toEqual(
      Array(2).fill("Applies only if “Needs visa” is “Yes”."),
    );
    await page.getByLabel("Years").fill("4");
    await loading(page, () => press(page, "Add paper"));
    await page.getByLabel("Title").fill("Visa");
    await loading(page, () => submit(page));
    expect(await summaryOf(page)).toEqual(["Name can't be blank"]);
    await page.getByLabel("Name").fill("Peru");
    await box(page).check();
    await save(page);
    expect(await records.find()).toMatchObject({ years: 4, papers: [{ title: "Visa" }] });
  });

  it("is hidden before the script has come, and does not block a save if its extra never does", async () => {
    const prepare = (_, page) => page.route("**/conditions*.js*", (route) => route.abort());
    const { page, records } = await openForm(newPage, Trip, { prepare });
    const ended = (end) =>
      page.evaluate(
        (end) =>
          document.getAnimations().forEach((each) => {
            each.pause();
            each.currentTime = end;
          }),
        end,
      );
    // Showing the page anew starts its animations again, which may have run out on a slow machine.
    await page.evaluate(() => {
      for (const hidden of [true, false]) Object.assign(document.body, { hidden }).getBoundingClientRect();
    });
    await ended(0);
    expect(await visible(page, "Years")).toEqual([false]);
    await ended(60_000);
    expect([await visible(page, "Years"), await page.locator("[data-when-note]:visible").count()]).toEqual([[true], 2]);
    await page.getByLabel("Name").fill("Peru");
    await save(page);
    expect(await records.count()).toBe(1);
  });

  it("hides with the labels, hints, rows and markup of a hand-made template", async () => {
    const form = (f) => html`${f.input("needsVisa")}
      ${f.when("years", () => html`<h2>Visa</h2> Loose text`)}
      ${f.label("years")} ${f.numberField("years")} ${f.hint("years", "Whole ones")}
      <table>${f.fieldsFor("papers", (p) => html`<tr><td>${p.label("title")}${p.textArea("title")}</td></tr>`)}</table>
      ${f.addItem("papers")}`;
    const { page } = await openForm(newPage, Trip, { record, form });
    await press(page, "Add paper");
    const text = () =>
      page
        .locator("form")
        .innerText()
        .then((all) =>
          all
            .replace(/\s+/g, " ")
            .replace(/ ?Paper 2 added.*/, "")
            .trim(),
        );
    expect(await text()).toBe("Needs visa Visa Loose text Years Whole ones Title Title Add paper");
    expect(await axeFindings(page)).toEqual([]);
    await box(page).uncheck();
    expect([await text(), await page.locator("input:visible, textarea:visible").count()]).toEqual(["Needs visa", 1]);
  });

  it("is cleared in the page as in the store by a remote save, and is no change while it is hidden", async () => {
    const { page, records } = await openForm(newPage, Trip, { record, options: { remote: true } });
    await page.getByLabel("Years").fill("9");
    await box(page).uncheck();
    expect([await saveInPage(page), await isDirty(page)]).toEqual(["saved", false]);
    expect(await records.find()).toMatchObject(CLEARED);
    await box(page).check();
    expect([await page.getByLabel("Years").inputValue(), await page.getByLabel("Title").count()]).toEqual(["", 0]);
    await page.getByLabel("Years").fill("5");
    await box(page).uncheck();
    expect(await isDirty(page)).toBe(false);
  });

  it("is back after an autosave has cleared it, and is then stored again", async () => {
    const layout = {
      options: { remote: true, html: { bind: "autosave: { delay: 10 }" } },
      scripts: { extras: ["bindings"] },
    };
    const { page, records } = await openForm(newPage, Trip, { record, ...layout });
    expect([await saveInPage(page, () => box(page).uncheck()), await isDirty(page)]).toEqual(["saved", false]);
    expect(await records.find()).toMatchObject(CLEARED);
    expect(await saveInPage(page, () => box(page).check())).toBe("saved");
    expect(await records.find()).toMatchObject(record);
  });

  it("keeps its text if it is shown again while the save that clears it is under way", async () => {
    const { site, page } = await openForm(newPage, Trip, { record, options: { remote: true } });
    const release = holdNextWrite(site);
    await box(page).uncheck();
    await saveInPage(page, async () => {
      await submit(page);
      await expect.poll(() => site.requests.length).toBe(1);
      await box(page).check();
      release();
    });
    expect([
      await page.getByLabel("Years").inputValue(),
      await page.getByLabel("Title").inputValue(),
      await isDirty(page),
    ]).toEqual(["2", "Visa", true]);
  });

  it("asks before a colleague's save takes what was typed in it", async () => {
    const { page, records } = await openForm(newPage, Trip, { record, options: { remote: true } });
    await records.update(1, { needsVisa: false });
    await page.getByLabel("Years").fill("9");
    expect(await saveInPage(page)).toBe("failed");
    expect(await inForm(page, (trip) => [trip.years(), trip.$form.clashes().length])).toEqual([9, 1]);
  });

  it("is still hidden, with its text, in a restored draft", async () => {
    const { page } = await openForm(newPage, Trip, { record, options: { draft: { user: 1 } } });
    await page.getByLabel("Years").fill("9");
    await box(page).uncheck();
    await page.reload();
    await whenBound(page);
    await page.locator("[data-draft]").waitFor();
    expect(await visible(page, "Years", "Title")).toEqual([false, false]);
    await box(page).check();
    expect([await visible(page, "Title"), await page.getByLabel("Years").inputValue()]).toEqual([[true], "9"]);
  });

  it("follows a type that the page lacks, and shows if the server finds fault with it all the same", async () => {
    const share = defineType("wholeShare", {
      parse: (text) => Number.parseInt(text, 10) / 100,
      format: (value) => `${value * 100}%`,
    });
    const Offer = defineModel("offer", {
      share: share(),
      reason: field.string({ presence: true, when: { share: 0.5 } }),
    });
    const { page, records } = await openForm(newPage, Offer, { options: { remote: true } });
    await page.getByLabel("Share").fill("50%");
    expect(await visible(page, "Reason")).toEqual([true]);
    await page.getByLabel("Share").fill("50 per cent");
    expect([await visible(page, "Reason"), await saveInPage(page)]).toEqual([[false], "failed"]);
    await page.getByLabel("Reason").pressSequentially("Sale");
    expect([await saveInPage(page), (await records.find()).reason]).toEqual(["saved", "Sale"]);
  });

  it("is flipped in many rows without binding any", async () => {
    const stops = Array.from({ length: 200 }, () => ({ place: "Lima", nights: 1 }));
    const { page } = await openForm(newPage, Trip, { record: { ...record, stops } });
    await page.locator("#trip_needsVisa").uncheck();
    const counts = await page.evaluate(() => {
      const wrappers = [...document.querySelectorAll("[data-field=nights]")];
      const isBound = (element) => Object.keys(element).some((key) => key.startsWith("__ko__"));
      return [
        wrappers.filter(({ hidden }) => hidden).length,
        wrappers.filter((each) => isBound(each.querySelector("input"))).length,
      ];
    });
    expect(counts).toEqual([200, 0]);
  });
});

const Block = defineModel("block", {
  kind: field.string({ presence: true, options: ["text", "image"] }),
  body: field.text({ presence: true, when: { kind: "text" } }),
  caption: field.string({ presence: true, when: { kind: "image" } }),
});
const Story = defineModel("story", { parts: hasMany(defineModel("part", { blocks: hasMany(Block) })) });
const blocks = (p) => [
  p.fieldsFor("blocks", (b) => [b.input("body"), b.input("caption"), b.removeItem()]),
  p.addItem("blocks", "Add text", { values: { kind: "text" } }),
  p.addItem("blocks", "Add image", { values: { kind: "image" } }),
];
const story = { form: (f) => [f.errorSummary(), f.fieldsFor("parts", blocks), f.addItem("parts"), f.submit()] };
const KINDS = [
  { kind: "image", body: null, caption: "Sea" },
  { kind: "text", body: "Calm", caption: null },
];

inChromium("rows of several kinds", (newPage) => {
  const add = (page, name) => page.getByRole("button", { name }).click();

  it("are added with the focus on their own first control, though no control holds the kind", async () => {
    const { page, records } = await openForm(newPage, Story, story);
    await add(page, "Add part");
    await add(page, "Add image");
    await page.keyboard.type("Sea");
    await add(page, "Add text");
    await page.keyboard.type("Calm");
    await save(page);
    expect((await records.find()).parts[0].blocks).toMatchObject(KINDS);
  });

  it("keep their kind without the script, through other edits and a failed save", async () => {
    const { page, records } = await withoutScript(newPage, Story, "/stories/new", story);
    for (const name of ["Add part", "Add image", "Add text"]) await loading(page, () => add(page, name));
    await loading(page, () => submit(page));
    expect(await summaryOf(page)).toEqual([
      "Part 1, Block 1: Caption can't be blank",
      "Part 1, Block 2: Body can't be blank",
    ]);
    await page.getByLabel("Caption").first().fill("Sea");
    await page.getByLabel("Body").last().fill("Calm");
    await save(page);
    expect((await records.find()).parts[0].blocks).toMatchObject(KINDS);
  });
});
