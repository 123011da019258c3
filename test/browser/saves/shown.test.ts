import { mkdtempSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { defineModel, field, hasMany, html } from "knockform";
import { expect, it, onTestFinished } from "vitest";
import { inChromium } from "../../support/browser.js";
import { inForm } from "../../support/site.js";
import { holdNextWrite } from "../bindings/support.js";
import { addRow, messagesOf, press, save, valuesOf } from "../core/support.js";
import { goBack, openWithFaults } from "./support.js";

const Album = defineModel("album", { title: field.string(), photos: field.list(field.file()) });
const file = (name) => ({ name, mimeType: "text/plain", buffer: Buffer.from(name) });

inChromium("chosen files", (newPage) => {
  async function open(options = { remote: true }) {
    const opened = await openWithFaults(newPage, { model: Album, record: { title: "Isles" }, options });
    const choose = (chosen) => opened.page.setInputFiles("[type=file]", chosen);
    const stored = async () => (await opened.records.find()).photos.map(({ name }) => name);
    return { ...opened, choose, stored };
  }

  it("are all stored when one is chosen while another is uploading", async () => {
    const { site, choose, stored, saveRemotely } = await open();
    const release = holdNextWrite(site);
    await choose(file("one"));
    const saving = saveRemotely();
    await expect.poll(() => site.requests.length).toBe(1);
    await choose(file("two"));
    release();
    expect([await saving, await saveRemotely(), await stored()]).toEqual([true, true, ["one", "two"]]);
  });

  it("are stored once after a lost reply", async () => {
    const { page, choose, stored, during, saveRemotely } = await open();
    await choose(file("one"));
    await during("reply", saveRemotely);
    await page.fill("#album_title", "Changed");
    expect([await saveRemotely(), await stored()]).toEqual([true, ["one"]]);
  });

  it.each([
    ["taken out", [], []],
    ["replaced", file("two"), ["two"]],
  ])("do not come back when they are %s after a lost reply", async (_name, chosen, names) => {
    const { choose, stored, during, saveRemotely } = await open();
    await choose(file("one"));
    await during("reply", saveRemotely);
    await choose(chosen);
    expect([await saveRemotely(), await stored()]).toEqual([true, names]);
  });

  it.each([
    ["taken out", [], []],
    ["left in", undefined, ["one"]],
  ])("are as a draft had them, when they were %s after a lost reply", async (_name, chosen, names) => {
    const { page, site, choose, stored, during, saveRemotely } = await open({ remote: true, draft: { user: "ann" } });
    await choose(file("one"));
    await during("reply", saveRemotely);
    if (chosen) await choose(chosen);
    await page.fill("#album_title", "Changed");
    await site.open(page, "/albums/1/edit?again");
    await expect.poll(() => page.inputValue("#album_title")).toBe("Changed");
    expect([await saveRemotely(), await stored()]).toEqual([true, names]);
  });

  it("do not come back when they are taken out during their upload", async () => {
    const { site, choose, stored, saveRemotely } = await open();
    const release = holdNextWrite(site);
    await choose(file("one"));
    const saving = saveRemotely();
    await expect.poll(() => site.requests.length).toBe(1);
    await choose([]);
    release();
    expect([await saving, await saveRemotely(), await stored()]).toEqual([true, true, []]);
  });

  it("join those that a colleague added, with no question", async () => {
    const { page, records, choose, stored, saveRemotely } = await open();
    await records.update(1, { photos: [new File(["theirs"], "theirs")] });
    await choose(file("mine"));
    expect([await saveRemotely(), await page.locator("[data-clashes]").count()]).toEqual([false, 0]);
    expect([await saveRemotely(), await stored()]).toEqual([true, ["theirs", "mine"]]);
  });

  it("are asked for again when they have changed on disk, and the form can then be saved", async () => {
    const folder = mkdtempSync(join(tmpdir(), "knockform-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const path = join(folder, "first");
    writeFileSync(path, "draft");
    utimesSync(path, 1000, 1000);
    const { page, choose, stored, saveRemotely } = await open();
    // Playwright would give a shared browser a copy of the file.
    const session = await page.context().newCDPSession(page);
    const { result } = await session.send("Runtime.evaluate", { expression: "document.querySelector('[type=file]')" });
    await session.send("DOM.setFileInputFiles", { objectId: result.objectId, files: [path] });
    await inForm(page, (album) => album.photos()[0].size);
    writeFileSync(path, "corrected");
    expect([await saveRemotely(), await messagesOf(page)]).toEqual([false, ["could not be read. Choose it again"]]);
    await choose(file("second"));
    expect([await saveRemotely(), await stored()]).toEqual([true, ["second"]]);
  });

  it("are asked for again when a draft comes back without them", async () => {
    const { page, site, choose } = await open({ draft: { user: "ann" } });
    await page.fill("#album_title", "Changed");
    await choose(file("one"));
    await site.open(page, "/albums/1/edit?again");
    expect(await messagesOf(page)).toEqual(["must be chosen again"]);
  });
});

inChromium("a row that a rejectIf function leaves out", (newPage) => {
  const Stop = defineModel("stop", { nights: field.integer(), town: field.string() });
  const model = defineModel("trip", { stops: hasMany(Stop, { rejectIf: (stop) => !stop.town }) });
  const NIGHTS = "[name$='[nights]']";

  it("stays under autosave, which says Saved only once the row is", async () => {
    const options = { remote: true, html: { "data-bind": "autosave: { delay: 20 }" } };
    const given = { model, record: {}, options, scripts: { extras: "bindings" } };
    const { page, site, records } = await openWithFaults(newPage, given);
    await press(page, "Add stop");
    await page.locator("[data-autosave=saved]").waitFor();
    const before = site.requests.length;
    await page.fill(NIGHTS, "4");
    await expect.poll(() => site.requests.length).toBeGreaterThan(before);
    await page.locator("[data-autosave=unsaved]").waitFor();
    expect(await valuesOf(page, NIGHTS)).toEqual(["4"]);
    await page.getByLabel("Town").fill("Oban");
    await page.locator("[data-autosave=saved]").waitFor();
    expect((await records.find()).stops).toMatchObject([{ nights: 4, town: "Oban" }]);
  });

  it("stays after Save, and says that it was not saved", async () => {
    const { page, saveRemotely } = await openWithFaults(newPage, { model, options: { remote: true } });
    await addRow(page, "Add stop", "4");
    await saveRemotely();
    expect([await valuesOf(page, NIGHTS), await messagesOf(page)]).toEqual([
      ["4"],
      ["was not saved, because this entry is incomplete"],
    ]);
  });
});

inChromium("a submit that leaves the page where it is", (newPage) => {
  it("does not hold up Save after Cancel in a dialog", async () => {
    const main = (it) =>
      html`<dialog>${it.formFor(it.form, (f) => [f.input("title"), f.submit(), html`<button formmethod="dialog">Cancel</button>`])}</dialog>`;
    const { page, expectStored } = await openWithFaults(newPage, { main });
    const show = () => page.evaluate(() => document.querySelector("dialog").showModal());
    await show();
    await page.fill("#quiz_title", "A");
    await press(page, "Cancel");
    await show();
    await save(page);
    await expectStored("A");
  });

  it("does not hold up Save after a button that is answered with no content", async () => {
    const form = (f) => [f.input("title"), f.submit(), html`<button formaction="/export">Export</button>`];
    const { page, site, expectStored } = await openWithFaults(newPage, { form });
    site.routes.post("/export", (_req, res) => res.sendStatus(204));
    await page.fill("#quiz_title", "A");
    await page.getByText("Export").click({ noWaitAfter: true });
    await expect.poll(() => site.requests.length).toBe(1);
    await save(page);
    await goBack(page);
    await expectStored("A");
  });
});
