import { defineModel, field, hasMany, html } from "knockform";
import { expect, it } from "vitest";
import { inChromium } from "../../support/browser.js";
import { inForm } from "../../support/site.js";
import {
  ABC,
  addRow,
  focusOf,
  hold,
  messagesOf,
  openForm,
  press,
  Question,
  Quiz,
  saveInPage,
  sourceOf,
  valuesOf,
} from "../core/support.js";
import { goBack, openWithFaults } from "./support.js";

const startNew = (page) => inForm(page, (form) => form.$form.startNew());
const options = { remote: true };

inChromium("startNew after a remote create", (newPage) => {
  it("gives the form as it first was, and each save makes a record of its own", async () => {
    const Exam = defineModel("exam", {
      code: field.string({ presence: true, createOnly: true }),
      level: field.integer({ default: 3 }),
      note: field.string({ virtual: true }),
      scan: field.file(),
      questions: hasMany(Question, { allowDestroy: true, orderBy: "position" }),
    });
    const main = (it) =>
      it.formFor(Exam.form({ questions: [{}] }), { ...options, draft: { user: 1 } }, (f) => [
        f.inputs(),
        html`<input id="own" aria-label="Own">`,
        f.submit(),
      ]);
    const { page, records, site } = await openForm(newPage, Exam, { main });
    const shown = () =>
      page.evaluate(() => {
        const [form] = document.forms;
        const controls = [...form.querySelectorAll("input:not([type=hidden])")];
        return [form.getAttribute("action"), ...controls.map(({ value, readOnly }) => `${value} ${readOnly}`)];
      });
    const blank = await shown();
    for (const code of ["A", "A", "B"]) {
      for (const id of ["exam_code", "exam_note", "own"]) await page.fill(`#${id}`, code);
      await page.fill("#exam_level", "7");
      await page.fill("input[name$='[text]']", "one");
      await addRow(page, "Add question", "two");
      if (code === "A")
        await page.setInputFiles("#exam_scan", { name: "a.txt", mimeType: "text/plain", buffer: Buffer.from("a") });
      expect(await saveInPage(page)).toBe("saved");
      expect(await page.inputValue("input[name=commit]")).toBe("Update Exam");
      expect(await startNew(page)).toBe(true);
      expect(await shown()).toEqual(blank);
      expect([await focusOf(page), await messagesOf(page)]).toEqual(["exam_code", []]);
      expect(await inForm(page, ({ $form }) => [$form.dirty(), $form.persisted()])).toEqual([false, false]);
      expect(await page.evaluate(() => Object.values(localStorage).filter(Boolean))).toEqual([]);
    }
    const stored = (await records.store.list()).records;
    expect(stored.map(({ code, scan, questions }) => [code, !!scan, questions.length])).toEqual([
      ["A", true, 2],
      ["A", true, 2],
      ["B", false, 2],
    ]);
    expect(site.requests.map(({ method }) => method)).toEqual(["POST", "POST", "POST"]);
  });

  it("can be called as soon as the form is saved", async () => {
    const script = `document.addEventListener("knockform:saved", (event) => event.detail.viewmodel.$form.startNew());`;
    const { page, expectStored } = await openWithFaults(newPage, { options, script });
    for (const title of "AB") {
      await page.fill("#quiz_title", title);
      await saveInPage(page);
      expect(await page.inputValue("#quiz_title")).toBe("");
    }
    await expectStored("A", "B");
  });

  it("keeps changes that are unsaved, on their way or unanswered", async () => {
    const { page, site, during, saveRemotely, expectStored } = await openWithFaults(newPage, { options });
    await page.fill("#quiz_title", "A");
    expect(await startNew(page)).toBe(false);
    await during("reply", saveRemotely);
    await page.fill("#quiz_title", "");
    expect(await startNew(page)).toBe(false);
    await page.fill("#quiz_title", "A");
    await saveRemotely();
    let holds = true;
    const held = hold(site, () => holds);
    const saving = saveRemotely();
    await expect.poll(() => held.length).toBe(1);
    expect(await startNew(page)).toBe(false);
    holds = false;
    held[0]();
    await saving;
    await page.fill("#quiz_title", "A2");
    expect(await startNew(page)).toBe(false);
    await saveRemotely();
    expect(await startNew(page)).toBe(true);
    await page.fill("#quiz_title", "B");
    await saveRemotely();
    await expectStored("A2", "B");
  });

  it("is not undone by a load that was under way, a live update or Back", async () => {
    const form = (f) => [html`<!-- ko live --><!-- /ko -->`, f.input("title"), f.submit()];
    const given = { options, form, live: true, scripts: { extras: ["records", "live"] } };
    const { page, site, saveRemotely, expectStored } = await openWithFaults(newPage, given);
    await page.fill("#quiz_title", "A");
    await saveRemotely();
    await inForm(page, async ({ $form }) => {
      const loading = $form.load();
      await new Promise((resolve) => setTimeout(resolve));
      $form.startNew();
      await loading;
    });
    await page.request.patch(site.url("/quizzes/1"), { data: { quiz: { title: "A2" } } });
    expect(await inForm(page, ({ id, title }) => [id(), title()])).toEqual([null, null]);
    await page.fill("#quiz_title", "B");
    await page.goto(site.url("/quizzes"));
    await goBack(page);
    await saveRemotely();
    await expectStored("A2", "B");
  });

  it("goes back to the first step, and hides what depends on a value", async () => {
    const Trip = defineModel(
      "trip",
      { abroad: field.boolean(), visa: field.string({ when: { abroad: true } }), name: field.string() },
      { steps: { where: ["abroad", "visa"], who: ["name"] } },
    );
    const { page, records } = await openForm(newPage, Trip, { options, form: (f) => f.inputs() });
    await page.getByLabel("Abroad").check();
    await page.fill("#trip_visa", "X");
    await press(page, "Next");
    await page.fill("#trip_name", "A");
    await saveInPage(page, () => press(page, "Create Trip"));
    expect(await startNew(page)).toBe(true);
    await page.locator("#trip_visa").waitFor({ state: "hidden" });
    await press(page, "Next");
    await saveInPage(page, () => press(page, "Create Trip"));
    expect((await records.store.list()).records.map(({ visa }) => visa)).toEqual(["X", null]);
  });

  it("makes the browser's Back leave the form, and not show the last record's steps", async () => {
    const fields = { a: field.string(), b: field.string(), c: field.string() };
    const Trip = defineModel("trip", fields, { steps: { one: ["a"], two: ["b"], three: ["c"] } });
    const prepare = (site, page) => page.goto(site.url("/trips"));
    const { page } = await openForm(newPage, Trip, { options, prepare, form: (f) => f.inputs() });
    const back = () => page.evaluate(() => void setTimeout(() => history.back()));
    for (const step of ["two", "three"]) {
      await press(page, "Next");
      await page.locator(`[data-step=${step}]`).waitFor();
    }
    await saveInPage(page, () => press(page, "Create Trip"));
    await startNew(page);
    await press(page, "Next");
    await page.locator("[data-step=two]").waitFor();
    await back();
    await page.locator("[data-step=one]").waitFor();
    await back();
    await page.waitForURL(/trips$/);
  });

  function ticketForm(record = {}) {
    const state = { count: 0, day: "Monday" };
    const own = {
      code: field.string({ default: () => `R${++state.count}` }),
      day: field.string({ default: () => state.day }),
    };
    const model = defineModel("ticket", { ...own, parts: hasMany(defineModel("part", own)) });
    const main = (it) => it.formFor(model.form(record), options, (f) => [f.inputs(), f.submit()]);
    return { state, model, main };
  }

  it("works out function defaults again, in its first rows and in added ones, before the next save", async () => {
    const { state, model, main } = ticketForm({ parts: [{}, { day: "Given" }] });
    const { page, records } = await openForm(newPage, model, { main });
    await saveInPage(page);
    state.day = "Tuesday";
    await inForm(page, ({ $form }) => $form.startNew() && $form.save());
    await startNew(page);
    await expect.poll(() => page.inputValue("#ticket_day")).toBe("Tuesday");
    expect(await inForm(page, ({ $form }) => $form.dirty())).toBe(false);
    await press(page, "Add part");
    await saveInPage(page);
    const stored = (await records.store.list()).records.map((ticket) => [ticket, ...ticket.parts]);
    expect(stored.map((rows) => rows.map(({ day }) => day).join())).toEqual([
      "Monday,Monday,Given",
      "Tuesday,Tuesday,Given",
      "Tuesday,Tuesday,Given,Tuesday",
    ]);
    expect(new Set(stored.flat().map(({ code }) => code)).size).toBe(10);
  });

  it("keeps what is typed before the defaults come, and repeats none if they do not", async () => {
    const { model, main } = ticketForm();
    const { page } = await openForm(newPage, model, { main });
    await saveInPage(page);
    await page.route("**/tickets", (route) => route.fulfill({ status: 503 }));
    await inForm(page, (ticket) => void (ticket.$form.startNew() && ticket.day("Typed")));
    await expect.poll(() => valuesOf(page, "#ticket_code, #ticket_day")).toEqual(["", "Typed"]);
  });

  it("gives the buttons' texts in the language that was chosen after the create", async () => {
    const settings = { locale: (req) => req.query.locale ?? "en" };
    const form = (f) => [f.input("title"), f.submit(), f.button()];
    const { page } = await openForm(newPage, Quiz, { options, form, settings, scripts: { extras: "locale" } });
    const switchTo = (locale) => page.evaluate((url) => window.ko.form.switchLocale(url), `?locale=${locale}`);
    const texts = async () => [await page.inputValue("[name=commit]"), await page.textContent("[name=button]")];
    await page.fill("#quiz_title", "A");
    await saveInPage(page);
    await switchTo("de");
    expect(await texts()).toEqual(Array(2).fill("Quiz aktualisieren"));
    await startNew(page);
    expect(await texts()).toEqual(Array(2).fill("Quiz anlegen"));
    await switchTo("en");
    await page.fill("#quiz_title", "B");
    await saveInPage(page);
    await startNew(page);
    expect(await texts()).toEqual(Array(2).fill("Create Quiz"));
  });

  it("gives autosave nothing to save", async () => {
    const Note = defineModel("note", { text: field.string() });
    const given = { options: { ...options, html: { "data-bind": "autosave" } }, scripts: { extras: ["bindings"] } };
    const { page, records } = await openForm(newPage, Note, given);
    await page.clock.install();
    for (const text of "AB") {
      await saveInPage(page, () => page.fill("#note_text", text).then(() => page.clock.runFor(10_000)));
      expect(await startNew(page)).toBe(true);
      await page.clock.runFor(60_000);
    }
    expect((await records.store.list()).records.map(({ text }) => text)).toEqual(["A", "B"]);
  });

  it("throws on a form that was rendered for a stored record", async () => {
    const { page } = await openForm(newPage, Quiz, { record: ABC, options });
    await expect(startNew(page)).rejects.toThrow("rendered for a new record");
    expect(await valuesOf(page)).toEqual(["a", "b", "c"]);
  });
});

inChromium("a button with confirm", (newPage) => {
  const form = (f) => [
    f.input("title"),
    f.fieldsFor("questions", (q) => [q.input("text"), q.removeItem({ confirm: "Remove it?" })]),
    f.addItem("questions"),
    f.submit("Save", { confirm: "Save it?" }),
    f.button(html`<b>Publish</b>`, { confirm: "Publish it?" }),
  ];
  const answering = (page, ...answers) => {
    const asked = [];
    page.on("dialog", (dialog) => (answers[asked.push(dialog.message()) - 1] ? dialog.accept() : dialog.dismiss()));
    return asked;
  };

  it("removes a stored or an added row only after a yes", async () => {
    const { page } = await openForm(newPage, Quiz, { record: ABC, form });
    const asked = answering(page, false, true, false, true);
    await addRow(page, "Add question", "d");
    for (const row of [1, 1, 3, 3]) await press(page, `Remove (Question ${row})`);
    expect([asked.length, await valuesOf(page)]).toEqual([4, ["b", "c"]]);
  });

  it.each([
    ["natively", {}],
    ["remotely", { options }],
    ["beside Turbo", { settings: { csp: "" }, script: sourceOf("@hotwired/turbo/dist/turbo.es2017-umd.js") }],
  ])("asks once for a click or Enter, and saves %s only after a yes", async (_name, given) => {
    const { page, site, records } = await openForm(newPage, Quiz, { form, ...given });
    const asked = answering(page, false, false, true);
    await page.fill("#quiz_title", "A");
    await page.getByText("Publish").click();
    await page.press("#quiz_title", "Enter");
    await page.press("#quiz_title", "Enter");
    await expect.poll(() => records.count()).toBe(1);
    expect([asked, site.requests.length]).toEqual([["Publish it?", "Save it?", "Save it?"], 1]);
  });
});
