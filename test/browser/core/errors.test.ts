import { defineModel, field, hasMany, html } from "knockform";
import { expect, it } from "vitest";
import { inChromium } from "../../support/browser.js";
import { inForm } from "../../support/site.js";
import {
  ABC,
  addRow,
  focusOf,
  messagesOf,
  openForm,
  press,
  QUESTION,
  Question,
  Quiz,
  reloading,
  save,
  saveInPage,
  sourceOf,
  submit,
  summaryOf,
} from "./support.js";

const Guest = defineModel("guest", {
  name: field.string({ presence: true, hint: "As on the card" }),
  meal: field.string({ presence: true, options: ["fish", "rice"], control: "radio" }),
});
const Party = defineModel("party", {
  title: field.string({ presence: true }),
  price: field.decimal({ currency: "EUR" }),
  place: field.string({ presence: true, options: ["in", "out"] }),
  drinks: field.list(field.string(), { options: ["tea", "wine"], presence: true }),
  terms: field.boolean({ acceptance: true }),
  guests: hasMany(Guest, { allowDestroy: true, orderBy: "position", length: { minimum: 2 } }),
});
const bare = (f) => [
  f.textField("title"),
  f.textField("price"),
  f.fieldsFor("guests", (guest) => [
    guest.textField("name"),
    guest.radioButton("meal", "fish"),
    guest.radioButton("meal", "rice"),
  ]),
  f.addItem("guests"),
  f.submit(),
];

/** The form's elements, with their attributes in order of name. What the visitor typed and the script's own are left out. */
function markupOf(page) {
  return page.$$eval("form :not([data-form-state], [data-form-state] *, [data-announcer])", (elements) =>
    elements.map((element) => {
      const attributes = [...element.attributes].filter(({ name }) => !/^(value|autofocus|selected)$/.test(name));
      const spelled = attributes.map(({ name, value }) => `${name}=${value}`).sort();
      return `${element.localName} ${spelled.join(" ")} ${element.children.length ? "" : element.textContent}`;
    }),
  );
}

async function violationsIn(page) {
  await page.evaluate(sourceOf("axe-core"));
  const { violations } = await page.evaluate("axe.run()");
  return violations.map(({ id, nodes }) => [id, nodes.map((node) => node.html)]);
}

inChromium("errors", (newPage) => {
  it.each([["default"], ["bootstrap"], ["tailwind"], ["bootstrap", bare]])(
    "are marked up as by the server (%s, %#)",
    async (theme, form) => {
      const { site, page } = await openForm(newPage, Party, { form, options: { theme } });
      const plain = await newPage({ javaScriptEnabled: false });
      await plain.goto(site.url("/parties/new"));
      for (const each of [page, plain]) {
        await press(each, "Add guest");
        await each.locator("[name$='[name]']").waitFor();
        await each.fill("#party_price", "free");
        await submit(each);
        await each.locator("[aria-invalid]").first().waitFor();
        await each.waitForLoadState();
      }
      expect(site.requests).toHaveLength(2);
      // The server's copies of the row comments are for the script, which takes them off as it binds.
      await plain.$$eval("[data-kf]", (elements) => {
        for (const element of elements) element.removeAttribute("data-kf");
      });
      expect(await markupOf(page)).toEqual(await markupOf(plain));
    },
  );

  it("leave no trace once they are put right", async () => {
    const { page } = await openForm(newPage, Quiz, { record: ABC, options: { theme: "bootstrap" } });
    const clean = await markupOf(page);
    await page.locator(QUESTION).first().fill("");
    await submit(page);
    await page.locator(QUESTION).first().fill("a");
    expect(await markupOf(page)).toEqual(clean);
  });

  it("give axe nothing to find, nor does a clean form or a clash", async () => {
    const { page } = await openForm(newPage, Party);
    await press(page, "Add guest");
    expect(await violationsIn(page)).toEqual([]);
    await submit(page);
    expect(await violationsIn(page)).toEqual([]);
    const other = await openForm(newPage, Quiz, { record: ABC, options: { remote: true } });
    await other.records.update(1, { title: "Theirs" });
    await other.page.fill("#quiz_title", "Mine");
    await saveInPage(other.page);
    await other.page.getByText("Keep yours").waitFor();
    expect(await violationsIn(other.page)).toEqual([]);
  });

  it("are listed in page order in a focused summary, which links only to real controls", async () => {
    const { page } = await openForm(newPage, Party);
    await press(page, "Add guest");
    await submit(page);
    expect(await focusOf(page)).toBe("summary");
    const items = await page.$$eval("[data-summary] li", (all) =>
      all.map((item) => [item.textContent, !!item.firstElementChild]),
    );
    expect(items.slice(-3)).toEqual([
      ["Guests must have at least 2 entries", false],
      ["Guest 1: Name can't be blank", true],
      ["Guest 1: Meal can't be blank", true],
    ]);
    await page.getByRole("link", { name: "Guest 1: Meal" }).click();
    expect(await focusOf(page)).toBe("party_guests_attributes_0_meal_fish");
    expect(await page.getAttribute("[name$='[name]']", "aria-describedby")).toBe(
      "party_guests_attributes_0_name-hint party_guests_attributes_0_name-error",
    );
  });

  it("open a closed section to focus the first, when the template has no summary", async () => {
    const form = (f) => html`<details><summary>More</summary>${f.input("title")}</details>${f.submit()}`;
    const { page } = await openForm(newPage, Quiz, { form });
    await submit(page);
    expect([await focusOf(page), await summaryOf(page)]).toEqual(["quiz_title", []]);
  });

  it("are not lost on a control that the page hides", async () => {
    const form = (f) => html`<div data-bind="visible: size">${f.input("title")}</div>${f.submit()}`;
    const { page } = await openForm(newPage, Quiz, { form });
    await submit(page);
    expect([await focusOf(page), await summaryOf(page)]).toEqual(["summary", ["Title can't be blank"]]);
  });

  it.each([false, true])(
    "from the server stay with their row until that value changes (remote: %s)",
    async (remote) => {
      const Polite = Question.extend({ text: field.string({ validate: (text) => text !== "rude" || "is rude" }) });
      const model = Quiz.extend({ questions: hasMany(Polite, { orderBy: "position" }) });
      const { page } = await openForm(newPage, model, { record: ABC, options: { remote } });
      await addRow(page, "Add question", "rude");
      await (remote ? saveInPage : reloading)(page, () => page.keyboard.press("Enter"));
      await expect.poll(() => focusOf(page)).toBe("summary");
      await page.fill("#quiz_title", "Other");
      await page.locator(QUESTION).last().focus();
      await press(page, "Move up (Question 4)");
      expect([await summaryOf(page), await messagesOf(page)]).toEqual([["Question 3: Text is rude"], ["is rude"]]);
      await page.locator(QUESTION).nth(2).press("x");
      expect([await summaryOf(page), await messagesOf(page)]).toEqual([[], []]);
    },
  );

  it("from the server give way to a value that code writes", async () => {
    const { page } = await openForm(newPage, Quiz, { record: ABC });
    await inForm(page, (quiz) => {
      quiz.$form.setErrors({ title: "is dull" });
      quiz.title("New");
    });
    expect([await page.inputValue("#quiz_title"), await messagesOf(page)]).toEqual(["New", []]);
  });

  it("about a confirmation wait until it is visited, and clear from either side", async () => {
    const { page } = await openForm(newPage, defineModel("user", { pin: field.password({ confirmation: true }) }));
    await page.fill("#user_pin", "12");
    await page.keyboard.press("Tab");
    await page.keyboard.type("123");
    expect(await messagesOf(page)).toEqual([]);
    await page.keyboard.press("Tab");
    expect(await messagesOf(page)).toEqual(["doesn't match Pin"]);
    await page.fill("#user_pin", "123");
    expect(await messagesOf(page)).toEqual([]);
  });

  it("wait for the mouse to be released, so that a click lands", async () => {
    const { page } = await openForm(newPage, Quiz);
    await page.fill("#quiz_size", "x");
    const { x, y } = await page.getByText("Add question").boundingBox();
    await page.mouse.move(x + 10, y + 3);
    await page.mouse.down();
    await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve))));
    expect(await messagesOf(page)).toEqual([]);
    await page.mouse.up();
    expect([await page.locator(QUESTION).count(), await messagesOf(page)]).toEqual([1, ["is not a number"]]);
  });

  it("belong to one form, of two on a page", async () => {
    const block = (f) => [f.errorSummary(), f.inputs(), f.submit()];
    const main = (it) => [it.formFor(Quiz.form(), block), it.formFor(it.form, block)];
    const { page, records } = await openForm(newPage, Quiz, { record: ABC, main });
    const [first, second] = await page.locator("form").all();
    await press(first, "Add question");
    await submit(first);
    expect([await summaryOf(first), await summaryOf(second)].map(({ length }) => length)).toEqual([2, 0]);
    const ids = await page.$$eval("[id]", (all) => all.map(({ id }) => id));
    expect(new Set(ids).size).toBe(ids.length);
    await inForm(page, (quiz) => void quiz.questions.push({ text: "d" }), null, "form + form");
    await first.evaluate((form) => form.remove());
    await save(page);
    expect((await records.find()).questions).toHaveLength(4);
  });
});
