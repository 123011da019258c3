import { defineModel, field, hasMany, html } from "knockform";
import { expect, it } from "vitest";
import { inChromium } from "../../support/browser.js";
import { inForm } from "../../support/site.js";
import { hold, messagesOf, openForm, press, save, saveInPage, submit } from "./support.js";

const Album = defineModel("album", {
  title: field.string({ validate: (title) => title !== "no" }),
  front: field.file({ size: 10, accept: ".txt" }),
  scans: field.list(field.file()),
  tracks: hasMany(defineModel("track", { notes: field.file() }), { allowDestroy: true }),
});
const file = (name, text = name) => ({ name, mimeType: "text/plain", buffer: Buffer.from(text) });
const namesOf = ({ front, scans }) => [front?.name, ...scans.map(({ name }) => name)];

inChromium("uploads", (newPage) => {
  it("stay chosen when the server refuses another field, and arrive from any depth", async () => {
    const { site, page, records } = await openForm(newPage, Album);
    await page.setInputFiles("#album_front", file("a.txt"));
    await page.setInputFiles("#album_scans", [file("b.txt"), file("c.txt")]);
    await press(page, "Add track");
    await page.getByLabel("Notes").setInputFiles(file("d.txt", "nested"));
    await page.fill("#album_title", "no");
    expect(await saveInPage(page)).toBe("failed");
    await page.fill("#album_title", "yes");
    await save(page);
    const saved = await records.find();
    expect([...namesOf(saved), site.files.get(saved.tracks[0].notes.url)]).toEqual([
      "a.txt",
      "b.txt",
      "c.txt",
      "nested",
    ]);
  });

  it("are checked before they are sent", async () => {
    const { site, page } = await openForm(newPage, Album);
    await page.setInputFiles("#album_front", file("a.txt", "much too long"));
    await submit(page);
    expect([await messagesOf(page), site.requests]).toEqual([[expect.stringMatching(/too large/)], []]);
  });

  it("show their progress", async () => {
    const { site, page } = await openForm(newPage, Album, { options: { remote: true } });
    const held = hold(site);
    await page.setInputFiles("#album_front", file("a.txt"));
    await submit(page);
    await expect.poll(() => page.getByRole("progressbar", { name: "Uploading" }).getAttribute("value")).toBe("1");
    await expect.poll(() => held.length).toBe(1);
    await saveInPage(page, held[0]);
    expect(await page.locator("progress, [aria-busy]").count()).toBe(0);
  });

  it("are sent once by remote saves, and can then be added to, replaced and removed", async () => {
    const { site, page, records } = await openForm(newPage, Album, { options: { remote: true } });
    const saved = async () => (await saveInPage(page)) === "saved" && namesOf(await records.find());
    await page.setInputFiles("#album_front", file("a.txt"));
    await page.setInputFiles("#album_scans", [file("b.txt"), file("c.txt")]);
    for (const _ of [1, 2]) expect(await saved()).toEqual(["a.txt", "b.txt", "c.txt"]);
    expect([site.files.size, await inForm(page, (album) => album.$form.dirty())]).toEqual([3, false]);
    await page.getByLabel("Remove b.txt").check();
    await page.setInputFiles("#album_scans", file("d.txt"));
    await page.setInputFiles("#album_front", file("a.txt", "new"));
    expect(await saved()).toEqual(["a.txt", "c.txt", "d.txt"]);
    expect(site.files.get((await records.find()).front.url)).toBe("new");
    await site.open(page, "/albums/1/edit");
    await page.getByLabel("Remove a.txt").check();
    expect(await saved()).toEqual([undefined, "c.txt", "d.txt"]);
    expect(await page.locator("[data-files] label").allTextContents()).toEqual([" Remove c.txt", " Remove d.txt"]);
  });

  it("are listed by a copied record's form once it has saved them, and the original's files are not", async () => {
    const stored = (name) => ({ name, type: "text/plain", size: 1, url: `/files/${name}` });
    const copy = Album.form({ front: stored("old.txt"), scans: [stored("older.txt")] });
    const main = (it) => it.formFor(copy, { remote: true }, (f) => [f.inputs(), f.submit()]);
    const { page, records } = await openForm(newPage, Album, { main });
    const listed = () => page.locator("[data-files] label").allTextContents();
    expect([await page.getByText("Files are not copied").count(), await listed()]).toEqual([2, []]);
    await page.setInputFiles("#album_scans", file("a.txt"));
    expect(await saveInPage(page)).toBe("saved");
    expect([namesOf(await records.find()), await listed()]).toEqual([[undefined, "a.txt"], [" Remove a.txt"]]);
  });

  it("survive an undone removal, and a section that the page closes", async () => {
    const form = (f) =>
      html`${f.input("title")}<div data-bind="ifnot: title">${f.inputs("front", "tracks")}</div>${f.submit()}`;
    const { page, records } = await openForm(newPage, Album, { form });
    await page.setInputFiles("#album_front", file("a.txt"));
    await press(page, "Add track");
    await page.getByLabel("Notes").setInputFiles(file("b.txt"));
    await press(page, "Remove (Track 1)");
    await inForm(page, (album) => album.$form.undo());
    expect(await page.getByLabel("Notes").inputValue()).toMatch(/b\.txt$/);
    await page.fill("#album_title", "closed");
    await save(page);
    expect(await records.find()).toMatchObject({ front: { name: "a.txt" }, tracks: [{ notes: { name: "b.txt" } }] });
  });
});
