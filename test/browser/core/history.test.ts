import { defineModel, field, html } from "knockform";
import { expect, it } from "vitest";
import { inChromium } from "../../support/browser.js";
import { inForm } from "../../support/site.js";
import {
  ABC,
  addRow,
  messagesOf,
  openForm,
  press,
  Quiz,
  reloading,
  save,
  saveInPage,
  submit,
  summaryOf,
  textsOf,
  valuesOf,
} from "./support.js";

const form = (f) => html`${f.errorSummary()}${f.inputs()}${f.submit()}<input type="reset"><a href="/quizzes">Away</a>`;
const script = `addEventListener("pageshow", ({ persisted }) => { document.title = persisted ? "cached" : "loaded"; });`;
const Strict = Quiz.extend({ size: field.integer({ validate: (size) => size !== 13 }) });

async function goAway(page) {
  await page.getByText("Away").click();
  await page.waitForURL(/quizzes$/);
}

/** Adds three rows, and removes and moves some, so that keys and places differ. */
async function shuffle(page) {
  for (const text of ["x", "y", "z"]) await addRow(page, "Add question", text);
  await page.locator("[value^='remove:questions']").nth(-3).click();
  await page.locator("[value^='up:questions']").last().click();
}

for (const cached of [false, true]) {
  const launch = cached ? { ignoreDefaultArgs: ["--disable-back-forward-cache"] } : {};
  const suite = (newPage) => {
    async function goBack(page) {
      await page.goBack({ waitUntil: "commit" });
      const state = () =>
        page.evaluate(`document.querySelector("[data-announcer]") && document.title`).catch(() => null);
      await expect.poll(state).toBe(cached ? "cached" : "loaded");
      await page.evaluate("new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)))");
    }
    // Playwright's locators do not follow a page out of the back/forward cache.
    const run = (page, code) => page.evaluate(`{ const form = document.forms[0], quiz = ko.form(form); ${code} }`);
    const shown = (page) => run(page, `[...form.querySelectorAll("[type=text]")].map(({ value }) => value)`);
    const resave = (page, code = "") => run(page, `${code}; form.querySelector("input[name=commit]").click()`);

    it("finds the form as it was left, with its added rows and unread text", async () => {
      const { page, records } = await openForm(newPage, Quiz, { record: ABC, form, script });
      await page.fill("#quiz_size", "12x");
      await press(page, "Remove (Question 1)");
      await shuffle(page);
      await goAway(page);
      await goBack(page);
      expect(await shown(page)).toEqual(["Quiz", "12x", ..."bczy"]);
      await resave(page, "quiz.size(12)");
      await expect.poll(async () => textsOf(await records.find())).toEqual([..."bczy"]);
    });

    it("can save a change after a save", async () => {
      const { page, records } = await openForm(newPage, Quiz, { form, script });
      await page.fill("#quiz_title", "One");
      await shuffle(page);
      await save(page);
      await goBack(page);
      expect(await shown(page)).toEqual(["One", "", "z", "y"]);
      await resave(page, `quiz.title("Two")`);
      await expect.poll(async () => (await records.find(2))?.title).toBe("Two");
    });

    it("does not add a saved row twice", async () => {
      const { page, records } = await openForm(newPage, Quiz, { record: ABC, form, script });
      await shuffle(page);
      await save(page);
      await goBack(page);
      expect(await shown(page)).toEqual(["Quiz", "", ..."abczy"]);
      await run(page, `quiz.title("Two"); quiz.save().then((saved) => saved || quiz.save())`);
      const saved = await records.find();
      expect([saved.title, ...textsOf(saved)]).toEqual(["Two", ..."abczy"]);
    });

    it("finds the form as it was sent, after a 422", async () => {
      const { page } = await openForm(newPage, Strict, { record: ABC, form, script });
      await shuffle(page);
      await page.fill("#quiz_size", "13");
      await reloading(page, () => submit(page));
      await goBack(page);
      expect(await shown(page)).toEqual(["Quiz", "13", ..."abczy"]);
    });

    it("goes on updating the record that a remote save made", async () => {
      const { page, records } = await openForm(newPage, Quiz, { form, script, options: { remote: true } });
      await page.fill("#quiz_title", "One");
      await shuffle(page);
      await saveInPage(page);
      await goAway(page);
      await goBack(page);
      expect(await run(page, `quiz.title("Two"); quiz.save()`)).toBe(true);
      const saved = await records.find();
      expect([await records.count(), saved.title, ...textsOf(saved)]).toEqual([1, "Two", "z", "y"]);
    });
  };
  inChromium(`Back, ${cached ? "with" : "without"} the back/forward cache`, suite, launch);
}

inChromium("leaving and resetting", (newPage) => {
  it("finds the form again after a native save that never arrived", async () => {
    const { site, page } = await openForm(newPage, Quiz, { record: ABC });
    site.before.post("/{*path}", (req) => req.socket.destroy());
    await addRow(page, "Add question", "d");
    await Promise.all([page.waitForEvent("load"), submit(page)]);
    await reloading(page, () => page.goBack());
    expect(await valuesOf(page)).toEqual([..."abcd"]);
  });

  it("starts afresh on a new visit", async () => {
    const { site, page } = await openForm(newPage, Quiz, { record: ABC, form });
    await addRow(page, "Add question", "d");
    await goAway(page);
    await site.open(page, "/quizzes/1/edit");
    expect(await valuesOf(page)).toEqual([..."abc"]);
  });

  it.each([
    [undefined, true],
    ["off", false],
  ])("keeps no password, and nothing if told not to (autocomplete: %s)", async (autocomplete, keeps) => {
    const Secret = defineModel("quiz", { title: field.string(), pin: field.password() });
    const { page } = await openForm(newPage, Secret, { form, options: { html: { autocomplete } } });
    await page.fill("#quiz_title", "Open");
    await page.fill("#quiz_pin", "Sesame");
    await goAway(page);
    const kept = await page.evaluate("JSON.stringify(sessionStorage)");
    expect([kept.includes("Open"), kept.includes("Sesame")]).toEqual([keeps, false]);
  });

  it("resets values, rows, errors and dirty state together", async () => {
    const { page, records } = await openForm(newPage, Quiz, { record: ABC, form });
    await page.fill("#quiz_size", "x");
    await press(page, "Remove (Question 1)");
    await shuffle(page);
    await submit(page);
    await page.click("[type=reset]");
    expect(await valuesOf(page, "[type=text]")).toEqual(["Quiz", "", ..."abc"]);
    expect([await summaryOf(page), await inForm(page, (quiz) => quiz.$form.dirty())]).toEqual([[], false]);
    await save(page);
    expect((await records.find()).questions.map(({ id }) => id)).toEqual([1, 2, 3]);
  });

  it("shows no error for the field that was left by pressing Reset", async () => {
    const { page } = await openForm(newPage, Quiz, { form });
    await page.fill("#quiz_title", "x");
    await page.click("[type=reset]");
    await page.evaluate("new Promise((resolve) => setTimeout(resolve))");
    expect(await messagesOf(page)).toEqual([]);
  });

  it("warns of unsaved changes if asked to, but not when saving or clean", async () => {
    const { site, page } = await openForm(newPage, Quiz, { record: ABC, form, options: { warnOnLeave: true } });
    const asked = [];
    page.on("dialog", (dialog) => asked.push(dialog.type()) && dialog.dismiss());
    await addRow(page, "Add question", "d");
    await page.getByText("Away").click({ noWaitAfter: true });
    await expect.poll(() => asked).toEqual(["beforeunload"]);
    await save(page);
    await site.open(page, "/quizzes/1/edit");
    await goAway(page);
    expect(asked).toHaveLength(1);
  });
});
