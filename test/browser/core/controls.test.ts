import { defineModel, defineType, field, hasMany, html } from "knockform";
import { expect, it } from "vitest";
import { inChromium } from "../../support/browser.js";
import { inForm, startSite, whenBound } from "../../support/site.js";
import { messagesOf, openForm, press, save, saveInPage, submit, summaryOf } from "./support.js";

const fill = (text) => (page, id) => page.fill(id, text);
const tick = (suffix) => (page, id) => page.check(id + suffix);
const pick = (values) => (page, id) => page.selectOption(id, values);
const SIZES = [1, 2, 3];
const sizes = () => field.list(field.integer(), { options: SIZES });

/** The field, `f.input`'s options, what a visitor does, the value that gives, another value, and how that shows. */
const KINDS = {
  line: [field.string(), {}, fill("<b>x"), "<b>x", "constructor", "constructor"],
  story: [field.text(), {}, fill("\na\nb"), "\na\nb", "c\nd", "c\nd"],
  mail: [field.string({ email: true }), {}, fill("a@b.example"), "a@b.example", "c@d.example", "c@d.example"],
  whole: [field.integer(), {}, fill("1,200"), 1200, 7, "7"],
  money: [field.decimal({ scale: 2 }), {}, fill("1,234.5"), "1234.50", "2.25", "2.25"],
  amount: [field.float(), { as: "number" }, fill("1.5"), 1.5, 2.5, "2.5"],
  level: [field.integer(), { as: "range" }, fill("30"), 30, 70, "70"],
  shade: [field.string(), { as: "color" }, fill("#ff0000"), "#ff0000", "#00ff00", "#00ff00"],
  day: [field.date(), {}, fill("2024-03-01"), "2024-03-01", "2025-12-31", "2025-12-31"],
  clock: [field.time(), {}, fill("14:30"), "14:30", "09:05", "09:05"],
  instant: [
    field.datetime({ timeZone: "Europe/Berlin" }),
    {},
    fill("2024-03-01T12:00"),
    "2024-03-01T11:00:00.000Z",
    "2024-07-01T10:00:00.000Z",
    expect.stringMatching(/^2024-07-01T12:00/),
  ],
  agreed: [field.boolean(), {}, tick(""), true, false, ""],
  size: [field.integer({ options: SIZES }), {}, pick("2"), 2, 3, "3"],
  grade: [field.integer({ options: SIZES }), { as: "radio" }, tick("_2"), 2, 3, "3"],
  boxes: [sizes(), {}, tick("_2"), [2], [1, 3], "1,3"],
  picks: [sizes(), { as: "select" }, pick(["1", "2"]), [1, 2], [3], "3"],
  lines: [field.list(field.integer()), {}, fill("4\n5"), [4, 5], [6, 7], "6\n7"],
};
const column = (index, kinds = KINDS) =>
  Object.fromEntries(Object.entries(kinds).map(([name, kind]) => [name, kind[index]]));
const Item = defineModel("item", column(0));
const Sheet = defineModel("sheet", { ...column(0), items: hasMany(Item, { orderBy: "position" }) });
const inputs = (f) => Object.entries(KINDS).map(([name, [, options]]) => f.input(name, options));
const form = (f) => [f.errorSummary(), inputs(f), f.fieldsFor("items", inputs), f.addItem("items"), f.submit()];
const PLACES = ["#sheet", "#sheet_items_attributes_0", "#sheet_items_attributes_1"];

function shownIn(page, place, names) {
  const read = ([prefix, fields]) =>
    fields.map((name) => {
      const controls = [...document.querySelectorAll(`[data-bind][id^="${prefix.slice(1)}_${name}"]`)];
      const own = controls.filter((each) => new RegExp(`\\[${name}\\](\\[\\])?$`).test(each.name));
      const picked = own.flatMap((each) => [...(each.selectedOptions ?? [each])]);
      return [
        name,
        String(picked.filter((each) => each.checked || !/box|radio/.test(each.type)).map((each) => each.value)),
      ];
    });
  return page.evaluate(read, [place, names]).then(Object.fromEntries);
}

function writeEverywhere(page, values) {
  const write = (sheet, given) => {
    for (const row of [sheet, ...sheet.items()]) for (const name in given) row[name](structuredClone(given[name]));
  };
  return inForm(page, write, values);
}

inChromium("controls", (newPage) => {
  const GERMAN = {
    ...KINDS,
    whole: [null, {}, fill("1.200"), 1200, 7, "7"],
    money: [null, {}, fill("1.234,5"), "1234.50", "2.25", "2,25"],
  };
  it.each([
    ["en", KINDS],
    ["de", GERMAN],
  ])(
    "binds every kind both ways with its type, at the root and in stored and added rows (%s)",
    async (locale, kinds) => {
      const context = { timezoneId: "America/Sao_Paulo" };
      const record = { agreed: false, items: [{ agreed: false }] };
      const { page, records } = await openForm(newPage, Sheet, { form, record, context, settings: { locale } });
      await page.click("[value='add:items']");
      for (const place of PLACES) for (const name in kinds) await kinds[name][2](page, `${place}_${name}`);
      const [typed, written] = [column(3, kinds), column(4, kinds)];
      expect(await inForm(page, (sheet) => sheet.$form.toJSON())).toMatchObject({ ...typed, items: [typed, typed] });
      await writeEverywhere(page, written);
      for (const place of PLACES) expect(await shownIn(page, place, Object.keys(kinds))).toEqual(column(5, kinds));
      await submit(page);
      await page.waitForURL(/\/1$/);
      expect(await records.find()).toMatchObject({ ...written, items: [written, written] });
    },
  );

  it("binds a form without a model, with the types of its values", async () => {
    const site = await startSite();
    const row = { count: 1, on: false, size: 1, tags: ["a"] };
    const fields = (f) => [
      f.numberField("count"),
      f.checkBox("on"),
      f.select("size", SIZES),
      f.input("tags", { collection: ["a", "b"], as: "checkboxes" }),
    ];
    const block = (f) => [fields(f), f.fieldsFor("items", fields), f.addItem("items")];
    site.page("/", (it) => it.formFor({ ...row, items: [row] }, { as: "sheet" }, block), {});
    const page = await site.open(await newPage(), "/");
    await press(page, "Add item");
    for (const place of PLACES) {
      await page.fill(`${place}_count`, "3");
      await page.check(`${place}_on`);
      await page.selectOption(`${place}_size`, "2");
      await page.check(`${place}_tags_a`);
      await page.check(`${place}_tags_b`);
    }
    const typed = { count: 3, on: true, size: 2, tags: ["a", "b"] };
    expect(await inForm(page, (sheet) => sheet.$form.toJSON())).toEqual({ ...typed, items: [typed, typed] });
    await writeEverywhere(page, row);
    for (const place of PLACES) {
      expect(await shownIn(page, place, Object.keys(row))).toEqual({ count: "1", on: "", size: "1", tags: "a" });
    }
  });

  it("changes nothing by binding, tabbing through and saving", async () => {
    const record = { ...column(3), items: [column(4)] };
    const { page, records } = await openForm(newPage, Sheet, { form, record });
    await page.$$eval("[data-bind]", (controls) => controls.map((control) => control.focus()));
    expect(await inForm(page, (sheet) => sheet.$form.dirty())).toBe(false);
    await save(page);
    expect(await records.find()).toMatchObject(record);
  });

  it("calls text that a number input cannot read an error, though the field is optional", async () => {
    const { page } = await openForm(newPage, Sheet, { form });
    await page.locator("#sheet_amount").pressSequentially("1e");
    await submit(page);
    expect(await summaryOf(page)).toEqual(["Amount is not a number"]);
    await page.locator("#sheet_amount").press("Backspace");
    await expect.poll(() => messagesOf(page)).toEqual([]);
  });

  it("keeps a value that a select does not offer", async () => {
    const Post = defineModel("post", { land: field.string(), title: field.string() });
    const block = (f) => [f.select("land", ["de", "fr"]), f.input("title"), f.submit()];
    const { page, records } = await openForm(newPage, Post, { form: block, record: { land: "ddr" } });
    await page.fill("#post_title", "x");
    await inForm(page, (post) => post.save());
    expect((await records.find()).land).toBe("ddr");
    await inForm(page, (post) => void post.land("su"));
    await save(page);
    expect((await records.find()).land).toBe("su");
  });

  it("saves an emptied list, and leaves a disabled box as stored", async () => {
    const Post = defineModel("post", { sizes: sizes(), locked: field.boolean() });
    const block = (f) => [f.input("sizes"), f.input("locked", { disabled: true }), f.submit()];
    const { page, records } = await openForm(newPage, Post, { form: block, record: { sizes: [1], locked: true } });
    await page.uncheck("#post_sizes_1");
    await inForm(page, (post) => post.save());
    expect(await records.find()).toMatchObject({ sizes: [], locked: true });
    await page.check("#post_sizes_2");
    await save(page);
    expect(await records.find()).toMatchObject({ sizes: [2], locked: true });
  });

  it("counts a line break once, and says so in place of cutting a long paste", async () => {
    const Post = defineModel("post", { body: field.text({ length: { maximum: 3 } }) });
    const block = (f) => [f.input("body", { autofocus: true }), f.submit()];
    const { page, records } = await openForm(newPage, Post, { form: block });
    await expect.poll(() => page.evaluate("document.activeElement.id")).toBe("post_body");
    await page.keyboard.insertText("abcde");
    await submit(page);
    expect(await messagesOf(page)).toEqual(["is too long (maximum is 3 characters)"]);
    await page.fill("#post_body", "a\nb");
    await save(page);
    expect((await records.find()).body).toBe("a\nb");
  });

  const Code = defineModel("code", { text: field.string({ format: /^[^か]*$/ }) });
  const UPPER = `ko.form.register("code", class { constructor() { this.text.subscribe((text) => this.text(text.toUpperCase())); } })`;

  it("shows what the page reformats, with the caret in place", async () => {
    const { page } = await openForm(newPage, Code, { script: UPPER });
    await page.locator("#code_text").pressSequentially("ad");
    await page.keyboard.press("ArrowLeft");
    await page.keyboard.type("bc");
    expect(await page.inputValue("#code_text")).toBe("ABCD");
  });

  it("neither checks nor writes back while text is being composed", async () => {
    const { page } = await openForm(newPage, Code, { script: UPPER });
    await inForm(page, (code) => void code.text.touched(true));
    await page.focus("#code_text");
    const devtools = await page.context().newCDPSession(page);
    for (const text of ["k", "か"]) {
      await devtools.send("Input.imeSetComposition", { text, selectionStart: 1, selectionEnd: 1 });
      expect([await page.inputValue("#code_text"), await messagesOf(page)]).toEqual([text, []]);
    }
    expect(await inForm(page, (code) => code.text())).toBe(null);
    await devtools.send("Input.insertText", { text: "蚊" });
    expect([await page.inputValue("#code_text"), await inForm(page, (code) => code.text())]).toEqual(["蚊", "蚊"]);
  });

  it("keeps what was typed before the script came, and the focus", async () => {
    const percent = defineType("percent", { parse: (text) => Number.parseInt(text, 10) / 100 });
    const Rated = Sheet.extend({ share: percent() });
    const site = await startSite();
    const sheets = await site.resource(Rated, { form: (f) => [f.input("share"), form(f)] });
    await sheets.create({ items: [{ grade: 1, boxes: [1] }] });
    const release = new Promise((resolve) =>
      site.before.get("/_knockform/:hash/knockform.js", (_req, _res, next) => resolve(next)),
    );
    const page = await newPage();
    await page.goto(site.url("/sheets/1/edit"), { waitUntil: "commit" });
    await page.fill("#sheet_share", "20%");
    for (const name of ["grade", "boxes", "size", "whole"]) await KINDS[name][2](page, `${PLACES[1]}_${name}`);
    (await release)();
    await whenBound(page);
    const items = [{ grade: 2, boxes: [1, 2], size: 2, whole: 1200 }];
    expect(await inForm(page, (sheet) => sheet.$form.toJSON())).toMatchObject({ share: "20%", items });
    expect(await page.evaluate("document.activeElement.id")).toBe("sheet_items_attributes_0_whole");
  });

  const Post = defineModel("post", { title: field.string({ presence: true }), size: field.integer() });

  it("reads a control that was filled without an event, or that has no binding", async () => {
    const block = (f) => [f.input("title", { bind: false }), f.input("size"), f.submit()];
    const { page, records } = await openForm(newPage, Post, { form: block });
    await page.evaluate(`document.querySelector("#post_size").value = "x"`);
    await submit(page);
    expect(await messagesOf(page)).toEqual(["can't be blank", "is not a number"]);
    await page.evaluate(`document.querySelector("#post_size").value = "4"`);
    await page.fill("#post_title", "Unbound");
    await save(page);
    expect(await records.find()).toMatchObject({ title: "Unbound", size: 4 });
  });

  it("saves what code wrote to a field that has no control", async () => {
    const { page, records } = await openForm(newPage, Sheet, { form: (f) => f.submit(), settings: { locale: "de" } });
    await inForm(page, (sheet, values) => void sheet.items.add(values), column(3));
    await writeEverywhere(page, { money: "1234.50", boxes: [1, 3] });
    await submit(page);
    await page.waitForURL(/\/1$/);
    expect(await records.find()).toMatchObject({ money: "1234.50", items: [{ ...column(3), boxes: [1, 3] }] });
  });

  it("leaves a select whose options Knockout makes to Knockout, and still shows its errors", async () => {
    const block = (f) => html`<select id="size" name="post[size]"
      data-bind="options: [1, 2], optionsCaption: 'Pick', value: size"></select>${f.submit()}`;
    const Sized = defineModel("post", { size: field.integer({ presence: true }) });
    const { page } = await openForm(newPage, Sized, { form: block });
    await submit(page);
    expect(await page.getAttribute("#size:focus", "aria-invalid")).toBe("true");
    await page.selectOption("#size", "2");
    expect([await inForm(page, (post) => post.size()), await messagesOf(page)]).toEqual([2, []]);
  });

  it("locks a field that is set only on create, once the page has made the record", async () => {
    const Once = defineModel("post", { slug: field.string({ createOnly: true }) });
    const { page } = await openForm(newPage, Once, { options: { remote: true } });
    await page.fill("#post_slug", "first");
    await saveInPage(page);
    expect(await page.isEditable("#post_slug")).toBe(false);
  });

  it.each([false, true])("works beside controls named as the form's own properties (remote: %s)", async (remote) => {
    const names = ["action", "submit", "id", "elements", "method", "reset", "name", "target", "length"];
    const block = (f) => [names.map((name) => html`<input name="${name}">`), f.inputs(), f.submit()];
    const { page, records } = await openForm(newPage, Post, { form: block, options: { remote } });
    await page.fill("#post_title", "x");
    await (remote ? saveInPage(page) : save(page));
    expect((await records.find()).title).toBe("x");
  });
});
