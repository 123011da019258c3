import { defineModel, field, hasMany, html } from "knockform";
import { expect, it } from "vitest";
import { inChromium } from "../../support/browser.js";
import { inForm, whenBound } from "../../support/site.js";
import { axeFindings, hasFocus, openForm } from "./support.js";

const Tag = defineModel("tag", { word: field.string() });
const Book = defineModel("book", {
  title: field.string(),
  open: field.integer({ default: 0 }),
  isbn: field.string({ presence: true, uniqueness: true }),
  tags: hasMany(Tag, { allowDestroy: true, length: { minimum: 1 } }),
});
const values = { isbn: "1", tags: [{ word: "a" }] };

inChromium("tabs", (newPage) => {
  async function open(binding = "true") {
    const page = await newPage();
    const form = (f) => html`${f.errorSummary()}<div data-bind="tabs: ${binding}">
      <section><h2>About</h2>${f.input("title")}</section>
      <fieldset><legend>Trade</legend>${f.input("isbn")}</fieldset>
      <div data-tab="Labels">${f.error("tags")}${f.fieldsFor("tags", (t) => [t.input("word"), t.removeItem()])}</div>
      </div>${f.submit()}`;
    const opened = await openForm(page, Book, { form, values });
    const selected = () => page.getByRole("tab", { selected: true }).textContent();
    const save = () => page.getByRole("button", { name: "Update Book" }).click();
    return { ...opened, page, selected, save, tab: (name) => page.getByRole("tab", { name }) };
  }

  it("show one section at a time, and follow the arrow keys", async () => {
    const { page, tab, selected } = await open();
    expect([await page.locator(".kf-input:visible").count(), await axeFindings(page)]).toEqual([1, []]);
    await tab("About").focus();
    const visited = [];
    for (const key of ["ArrowLeft", "ArrowRight", "End", "Home", "ArrowRight"]) {
      await page.keyboard.press(key);
      visited.push(await selected());
    }
    expect(visited).toEqual(["Labels", "About", "Labels", "About", "Trade"]);
    await page.keyboard.press("Tab");
    expect(await hasFocus(page.getByLabel("Isbn"))).toBe(true);
  });

  it("open and mark the section with the first error, also from the summary", async () => {
    const { page, tab, selected, save } = await open();
    await inForm(page, (book) => void book.isbn(""));
    await save();
    expect([await selected(), await tab("Trade, has errors").count()]).toEqual(["Trade", 1]);
    expect(await axeFindings(page)).toEqual([]);
    await tab("About").click();
    await page.getByRole("link", { name: "Isbn can't be blank" }).click();
    await page.keyboard.type("2");
    expect([await page.getByLabel("Isbn").inputValue(), await tab("has errors").count()]).toEqual(["2", 0]);
  });

  it("open the section whose error belongs to no control", async () => {
    const { page, selected, save } = await open();
    await inForm(page, (book) => void book.tags.pop());
    await save();
    expect(await selected()).toBe("Labels");
  });

  it("open at the error on a page that the server refused", async () => {
    const { page, records, selected, save } = await open();
    await records.create({ ...values, isbn: "2" });
    await inForm(page, (book) => void book.isbn("2"));
    await save();
    await page.waitForURL(/_method/);
    await whenBound(page);
    expect(await selected()).toBe("Trade");
  });

  it("keep an observable in step", async () => {
    const { page, tab, selected } = await open("open");
    await tab("Trade").click();
    expect(await inForm(page, (book) => book.open())).toBe(1);
    await inForm(page, (book) => void book.open(2));
    expect(await selected()).toBe("Labels");
  });

  it("are sections under their headings without JavaScript", async () => {
    const { site } = await open();
    const page = await newPage({ javaScriptEnabled: false });
    await page.goto(site.url("/books/1/edit"));
    expect([await page.locator(".kf-input:visible").count(), await page.getByRole("tab").count()]).toEqual([3, 0]);
  });
});
