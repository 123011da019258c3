import { html } from "knockform";
import { expect, it } from "vitest";
import { inChromium } from "../../support/browser.js";
import { inForm, startSite, whenBound } from "../../support/site.js";
import { openForm, press, reloading, save, saveInPage, sourceOf } from "../core/support.js";
import { isDirty, REMOTE, Trip } from "./support.js";

const record = { name: "Isles", diary: "old", stops: [{ town: "Oban", note: "<div>calm</div>" }] };
const AWAY = html`<input type="reset"><a href="/trips">Away</a>`;

inChromium("a hidden input that a script writes without an event", (newPage) => {
  const row = (stop) => html`<p>${stop.hiddenField("note")}</p>`;
  const form = (f) => [f.input("name"), f.hiddenField("diary"), f.fieldsFor("stops", row), f.submit()];
  const NOTE = "[name$='[note]']";

  it.each(["#trip_diary", NOTE])("is an unsaved change at once: %s", async (selector) => {
    const { page } = await openForm(newPage, Trip, { record, form });
    await page.$eval(selector, (input) => Object.assign(input, { value: "mine" }).id);
    expect(await isDirty(page)).toBe(true);
  });

  it("is asked about in a conflict, in a row that was not bound", async () => {
    const { page, records } = await openForm(newPage, Trip, { record, form, options: REMOTE });
    await page.$eval(NOTE, (input) => Object.assign(input, { value: "mine" }).id);
    await records.update(1, { stops: [{ id: 1, note: "theirs" }] });
    expect([await saveInPage(page), await page.inputValue(NOTE)]).toEqual(["failed", "mine"]);
    expect(await inForm(page, (trip) => trip.$form.clashes().length)).toBe(1);
  });
});

inChromium("Trix", (newPage) => {
  const editor = (f, name) => {
    const input = f.hiddenField(name);
    return html`${input}<trix-editor class="${name}" input="${/ id="([^"]+)"/.exec(String(input))[1]}"></trix-editor>`;
  };
  const row = (stop) => html`<div>${stop.textField("town")}${editor(stop, "note")}${stop.removeItem()}</div>`;
  const form = (f) => [
    f.input("name"),
    editor(f, "diary"),
    f.fieldsFor("stops", row),
    f.addItem("stops"),
    f.undoRemove(),
    f.submit(),
    AWAY,
  ];
  const TRIX = sourceOf("trix");

  /** `late` starts Trix after the form is bound. */
  async function open({ late = false, options = {}, head = () => "" } = {}) {
    const site = await startSite({ csp: false });
    const tags = [head(site), late ? "" : site.script(TRIX)];
    const records = await site.resource(Trip, { form, options, head: tags });
    await records.create(record);
    const page = await site.open(await newPage(), "/trips/1/edit");
    if (late) await page.addScriptTag({ content: TRIX });
    await page.locator("trix-editor[contenteditable]").last().waitFor();
    return { site, page, records };
  }
  const shown = (page) => page.locator("trix-editor").allTextContents();
  async function append(page, text, index = 0) {
    await page.locator("trix-editor").nth(index).click();
    await page.keyboard.press("End");
    await page.keyboard.type(text);
    await expect
      .poll(() =>
        page
          .locator("trix-editor")
          .nth(index)
          .evaluate(({ value }) => value),
      )
      .toContain(text);
  }

  it.each([false, true])("changes nothing by starting, and saves what is typed (late: %s)", async (late) => {
    const { page, records } = await open({ late, options: REMOTE });
    expect([await page.inputValue("#trip_diary"), await isDirty(page)]).toEqual(["<div>old</div>", false]);
    await saveInPage(page);
    expect((await records.find()).diary).toBe("old");
    await append(page, "er");
    expect(await isDirty(page)).toBe(true);
    await append(page, "est", 1);
    await press(page, "Add stop");
    await append(page, "new", 2);
    await saveInPage(page);
    const stops = [{ note: "<div>calmest</div>" }, { note: "<div>new</div>" }];
    expect(await records.find()).toMatchObject({ diary: "<div>older</div>", stops });
    expect([await shown(page), await isDirty(page)]).toEqual([["older", "calmest", "new"], false]);
  });

  it("follows its own undo, an undone removal and a reset", async () => {
    const { page, records } = await open();
    // Trix begins a new step to undo whenever the clock passes a multiple of five seconds.
    await page.evaluate("Trix.config.undo.interval = 0");
    await append(page, "est", 1);
    await page.keyboard.press("Control+z");
    await expect.poll(() => isDirty(page)).toBe(false);
    await append(page, "er", 1);
    await press(page, "Remove (Stop 1)");
    await press(page, "Undo remove");
    await append(page, "ish");
    expect(await shown(page)).toEqual(["oldish", "calmer"]);
    await page.click("[type=reset]");
    expect([await shown(page), await isDirty(page)]).toEqual([["old", "calm"], false]);
    await save(page);
    expect(await records.find()).toMatchObject(record);
  });

  it("warns before leaving, and shows the text again after Back", async () => {
    const { page, records } = await open({ options: { warnOnLeave: true } });
    const asked = [];
    page.on("dialog", (dialog) => asked.push(dialog.type()) && dialog.accept());
    await append(page, "er");
    await page.getByText("Away").click();
    await page.waitForURL(/trips$/);
    await reloading(page, () => page.goBack());
    await expect.poll(() => shown(page)).toEqual(["older", "calm"]);
    await save(page);
    expect([asked, (await records.find()).diary]).toEqual([["beforeunload"], "<div>older</div>"]);
  });

  it("keeps its toolbar and its text when its row moves", async () => {
    const { page } = await open();
    await press(page, "Add stop");
    await append(page, "new", 2);
    await inForm(page, (trip) => void trip.stops.reverse());
    // Trix would drop the toolbar in the next frame.
    await page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))");
    await append(page, "er", 2);
    expect([await page.locator("trix-toolbar").count(), await shown(page)]).toEqual([3, ["old", "new", "calmer"]]);
  });

  it("shows the text of a draft", async () => {
    const { page } = await open({ options: { draft: { user: "ann" } } });
    await append(page, "est", 1);
    await expect.poll(() => page.evaluate("JSON.stringify(localStorage)")).toContain("calmest");
    await page.reload();
    await whenBound(page);
    await expect.poll(() => shown(page)).toEqual(["old", "calmest"]);
  });

  it("shows what a conflict merges in, and theirs when that is chosen", async () => {
    const { page, records } = await open({ options: REMOTE });
    await append(page, "est", 1);
    await records.update(1, { diary: "merged", stops: [{ id: 1, note: "theirs" }] });
    expect([await saveInPage(page), await shown(page)]).toEqual(["failed", ["merged", "calmest"]]);
    await page.getByRole("button", { name: /Use theirs/ }).click();
    expect([await shown(page), await isDirty(page)]).toEqual([["merged", "theirs"], false]);
  });

  it("keeps its text through a morph", async () => {
    const head = (site) => [
      site.script(sourceOf("@hotwired/turbo")),
      html`<meta name="turbo-refresh-method" content="morph">`,
    ];
    const { page, records } = await open({ head });
    await append(page, "est", 1);
    await records.update(1, { diary: "merged" });
    await page.evaluate(`Turbo.visit(location.href, { action: "replace" })`);
    await expect.poll(() => shown(page)).toEqual(["merged", "calmest"]);
    await append(page, "!", 1);
    await save(page);
    expect(await records.find()).toMatchObject({ diary: "merged", stops: [{ note: "<div>calmest!</div>" }] });
  });
});
