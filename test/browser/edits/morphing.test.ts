import { field, html } from "knockform";
import { expect, it } from "vitest";
import { inChromium } from "../../support/browser.js";
import { inForm, startSite, whenSettled } from "../../support/site.js";
import {
  ABC,
  addRow,
  hold,
  press,
  QUESTION,
  Quiz,
  saveInPage,
  sourceOf,
  submit,
  summaryOf,
  textsOf,
  valuesOf,
} from "../core/support.js";

const Checked = Quiz.extend({
  size: field.integer({ validate: (size) => size !== 13 }),
  pin: field.password({ virtual: true }),
});
const COUNT = `window.bindings = 0; addEventListener("knockform:bound", () => bindings++);`;
const FRESH = `fetch(location.href).then((reply) => reply.text()).then((text) => new DOMParser().parseFromString(text, "text/html").forms[0])`;
const REFRESHES = {
  "Turbo's refresh": `Turbo.visit(location.href, { action: "replace" })`,
  "a morph of its children": `${FRESH}.then((form) => Turbo.morphChildren(document.forms[0], form))`,
  "new innerHTML": `${FRESH}.then((form) => { document.forms[0].innerHTML = form.innerHTML; })`,
  "being emptied and filled": `document.forms[0].replaceChildren(); ${FRESH}.then((form) => document.forms[0].append(...form.childNodes))`,
};

inChromium("a form whose contents change in place", (newPage) => {
  async function open({ path = "/quizzes/1/edit", ...given } = {}) {
    const site = await startSite({ csp: false });
    const head = [site.script(sourceOf("@hotwired/turbo")), html`<meta name="turbo-refresh-method" content="morph">`];
    // Turbo morphs when a save leads back to the same page.
    site.before.get("/quizzes/:id", (req, res, next) => (/^\d+$/.test(req.params.id) ? res.redirect(path) : next()));
    const records = await site.resource(Checked, { head: [...head, site.script(COUNT)], ...given });
    await records.create(ABC);
    const page = await site.open(await newPage(), path);
    await page.evaluate("document.forms[0].original = true");
    return { site, page, records };
  }

  /** Waits until the same form element is bound once more. */
  async function rebinding(page, action) {
    const before = await page.evaluate("bindings");
    await action();
    await expect.poll(() => page.evaluate("bindings")).toBe(before + 1);
    await whenSettled(page);
    expect(await page.evaluate("document.forms[0].original")).toBe(true);
  }

  it("stores each row once over several saves", async () => {
    const { page, records } = await open();
    await page.locator("[value^='down:questions']").first().click();
    await press(page, "Remove (Question 3)");
    for (const text of ["x", "y"]) {
      await addRow(page, "Add question", text);
      await rebinding(page, () => submit(page));
      expect(await inForm(page, (quiz) => quiz.$form.dirty())).toBe(false);
    }
    expect([textsOf(await records.find()), await valuesOf(page)]).toEqual([[..."baxy"], [..."baxy"]]);
  });

  it.each(Object.keys(REFRESHES))("keeps unsaved work and takes the news, after %s", async (name) => {
    const { page, records } = await open();
    await page.fill("#quiz_size", "1x");
    await page.fill("#quiz_pin", "Sesame");
    await press(page, "Remove (Question 1)");
    await addRow(page, "Add question", "d");
    await records.update(1, { title: "Theirs" });
    await rebinding(page, () => page.evaluate(REFRESHES[name]));
    await page.keyboard.press("End");
    await page.keyboard.type("e");
    const shown = await valuesOf(page, "[type=text],[type=password]");
    expect(shown.sort()).toEqual(["Theirs", "1x", "Sesame", "b", "c", "de"].sort());
    await page.fill("#quiz_size", "1");
    await rebinding(page, () => submit(page));
    const saved = await records.find();
    expect([saved.title, saved.size, ...textsOf(saved)]).toEqual(["Theirs", 1, "b", "c", "de"]);
  });

  it("asks when the news and the unsaved work change the same field", async () => {
    const { page, records } = await open();
    await page.fill("#quiz_title", "Mine");
    await records.update(1, { title: "Theirs" });
    for (const _ of [1, 2]) {
      await rebinding(page, () => page.evaluate(REFRESHES["new innerHTML"]));
      expect(await inForm(page, (quiz) => [quiz.title(), quiz.$form.clashes().length])).toEqual(["Mine", 1]);
    }
  });

  it("shows the server's errors with the rows as they were sent", async () => {
    const { page, records } = await open();
    await addRow(page, "Add question", "d");
    await page.fill("#quiz_size", "13");
    await rebinding(page, () => submit(page));
    expect([await summaryOf(page), await valuesOf(page)]).toEqual([["Size is invalid"], [..."abcd"]]);
    await page.fill("#quiz_size", "1");
    await submit(page);
    await expect.poll(async () => textsOf(await records.find())).toEqual([..."abcd"]);
  });

  it("keeps what was typed while its save was under way", async () => {
    const { site, page } = await open();
    const held = hold(site);
    await addRow(page, "Add question", "d");
    await submit(page);
    await expect.poll(() => held.length).toBe(1);
    await page.fill("#quiz_title", "Later");
    await page.locator(QUESTION).last().fill("D");
    await addRow(page, "Add question", "e");
    await rebinding(page, held[0]);
    expect([await page.inputValue("#quiz_title"), await valuesOf(page)]).toEqual(["Later", [..."abcDe"]]);
  });

  it("is blank again after it has made a record, but not after a save that never arrived", async () => {
    const { site, page, records } = await open({ path: "/quizzes/new" });
    let down = true;
    site.before.post("/quizzes", (req, _res, next) => (down ? req.socket.destroy() : next()));
    await page.fill("#quiz_title", "New");
    await submit(page);
    await expect.poll(() => page.errors.splice(0)).toEqual(["Failed to fetch"]);
    await rebinding(page, () => page.evaluate(REFRESHES["Turbo's refresh"]));
    expect(await page.inputValue("#quiz_title")).toBe("New");
    down = false;
    await rebinding(page, () => submit(page));
    expect([await page.inputValue("#quiz_title"), await records.count()]).toEqual(["", 2]);
  });

  it("goes on with the record that a remote save made", async () => {
    const { page, records } = await open({ path: "/quizzes/new", options: { remote: true } });
    await page.fill("#quiz_title", "One");
    await addRow(page, "Add question", "x");
    await saveInPage(page);
    await page.fill("#quiz_title", "Two");
    await rebinding(page, () => page.evaluate(REFRESHES["Turbo's refresh"]));
    expect(await saveInPage(page)).toBe("saved");
    const saved = await records.find(2);
    expect([await records.count(), saved.title, ...textsOf(saved)]).toEqual([2, "Two", "x"]);
  });

  it("carries nothing into the form of another record", async () => {
    const { page, records } = await open();
    await records.create({ title: "Other" });
    await page.locator(QUESTION).first().fill("mine");
    await page.fill("#quiz_title", "Mine");
    const other = REFRESHES["a morph of its children"].replace("location.href", `"/quizzes/2/edit"`);
    await rebinding(page, () => page.evaluate(other));
    expect([await page.inputValue("#quiz_title"), await valuesOf(page)]).toEqual(["Other", []]);
  });
});
