import { describe, expect, it } from "vitest";
import { inChromium } from "../../support/browser.js";
import { inForm, whenBound } from "../../support/site.js";
import { ABC, addRow, press, save, saveInPage, submit, summaryOf, valuesOf } from "../core/support.js";
import { goBack, openWithFaults } from "./support.js";

const NO_STORE = { "Cache-Control": "no-store" };
const draft = { user: "ann" };

/** Leaves the rows z and y, whose keys are not their places. */
async function addRows(page) {
  for (const text of "xyz") await addRow(page, "Add question", text);
  await page.locator("[value^='remove:questions']").nth(-3).click();
  await page.locator("[value^='up:questions']").last().click();
}

const submitIntoNothing = (page) => Promise.all([page.waitForEvent("load"), submit(page)]);

inChromium("a save whose reply is lost", (newPage) => {
  it.each([502, 503, 401, 429, 500])("is stored once though the retry meets %i", async (status) => {
    const { page, during, saveRemotely, expectStored } = await openWithFaults(newPage, { options: { remote: true } });
    await page.fill("#quiz_title", "A");
    await addRow(page, "Add question", "x");
    await during("reply", saveRemotely);
    await during(status, saveRemotely);
    await page.fill("#quiz_title", "AB");
    await during(status, saveRemotely);
    await page.fill("#quiz_title", "ABC");
    expect(await saveRemotely()).toBe(true);
    await expectStored("ABC x");
  });

  describe.each([
    ["Back", {}, goBack],
    ["Back under no-store", { headers: NO_STORE }, goBack],
    ["a draft", { options: { draft } }, (page, site, path) => site.open(page, path)],
  ])("and %s", (_, given, comeBack) => {
    it.each(["A", "Changed"])("give one new record when the title is then %s", async (title) => {
      const { page, site, during, expectStored } = await openWithFaults(newPage, given);
      await page.fill("#quiz_title", "A");
      await addRows(page);
      await during("reply", () => submitIntoNothing(page));
      await comeBack(page, site, "/quizzes/new");
      await page.fill("#quiz_title", title);
      await save(page);
      await expectStored(`${title} z y`);
    });

    it("let the rows that it added be changed and removed", async () => {
      const { page, site, during, expectStored } = await openWithFaults(newPage, { ...given, record: ABC });
      await addRows(page);
      await during("reply", () => submitIntoNothing(page));
      await comeBack(page, site, "/quizzes/1/edit");
      await page.getByLabel("Text").last().fill("Y");
      await press(page, "Remove (Question 4)");
      await save(page);
      await expectStored("Quiz a b c Y");
    });
  });

  it("is stored once when the application shows an error page after the commit", async () => {
    const { page, site, expectStored } = await openWithFaults(newPage);
    let fails = true;
    site.before.use((_req, res, next) => {
      if (fails) res.redirect = () => res.status(503).send("<h1>The mail server is away</h1>");
      next();
    });
    await page.fill("#quiz_title", "A");
    await submitIntoNothing(page);
    fails = false;
    await goBack(page);
    await page.fill("#quiz_title", "B");
    await save(page);
    await expectStored("B");
  });

  it("is not doubled by a live update that holds its row", async () => {
    const { page, records, during, saveRemotely, expectStored } = await openWithFaults(newPage, {
      record: ABC,
      options: { remote: true },
    });
    await addRow(page, "Add question", "d");
    await during("reply", saveRemotely);
    await page.getByLabel("Text").last().fill("dd");
    const newer = await records.update(1, { size: 7 });
    await inForm(page, (quiz, record) => quiz.$form.merge(record, record.lock_version), newer);
    expect([await valuesOf(page), await page.inputValue("#quiz_size")]).toEqual([["a", "b", "c", "dd"], "7"]);
    expect(await saveRemotely()).toBe(true);
    await expectStored("Quiz a b c dd");
  });

  it("is not called saved once a colleague has changed it", async () => {
    const { page, records, during, saveRemotely } = await openWithFaults(newPage, { options: { remote: true } });
    await page.fill("#quiz_title", "Mine");
    await during("reply", saveRemotely);
    await records.update(1, { title: "Theirs" });
    expect([await saveRemotely(), await page.inputValue("#quiz_title")]).toEqual([false, "Theirs"]);
    expect(await summaryOf(page)).toEqual([expect.stringMatching(/^Someone else changed this/)]);
    expect([await saveRemotely(), await records.count()]).toEqual([true, 1]);
  });

  it("is found by the save itself when the question about it cannot be asked", async () => {
    const { page, site, during, expectStored } = await openWithFaults(newPage);
    site.before.use((req, res, next) => (req.is("json") ? res.sendStatus(503) : next()));
    await page.fill("#quiz_title", "A");
    await addRows(page);
    await during("reply", () => submitIntoNothing(page));
    await goBack(page);
    await page.fill("#quiz_title", "B");
    await submit(page);
    await expect
      .poll(() => summaryOf(page).catch(String))
      .toEqual([expect.stringMatching(/^An earlier save went through, and/)]);
    await whenBound(page);
    await save(page);
    await expectStored("B z y");
  });

  it("leaves the record alone when the visitor discards its draft and starts another", async () => {
    const { page, site, during, expectStored } = await openWithFaults(newPage, { options: { draft } });
    await page.fill("#quiz_title", "A");
    await during("reply", () => submitIntoNothing(page));
    await site.open(page, "/quizzes/new");
    await press(page, "Discard them");
    await page.fill("#quiz_title", "B");
    await save(page);
    await expectStored("A", "B");
  });
});

inChromium("Back after a save", (newPage) => {
  describe.each([{}, NO_STORE])("with the headers %j", (headers) => {
    it("saves X, Y and X again, each with its row once and with no conflict", async () => {
      const { page, expectStored } = await openWithFaults(newPage, { headers, record: ABC });
      await addRows(page);
      for (const title of "XYX") {
        await page.fill("#quiz_title", title);
        await save(page);
        await expectStored(`${title} a b c z y`);
        await goBack(page);
      }
    });

    it("makes no second record of a form that is unchanged", async () => {
      const { page, expectStored } = await openWithFaults(newPage, { headers });
      await page.fill("#quiz_title", "A");
      await addRows(page);
      await save(page);
      await goBack(page);
      await save(page);
      await expectStored("A z y");
    });

    it("shows what a remote save stored, and saves on from there", async () => {
      const given = { headers, record: ABC, options: { remote: true } };
      const { page, site, saveRemotely, expectStored } = await openWithFaults(newPage, given);
      await page.fill("#quiz_title", "New");
      await addRows(page);
      await saveRemotely();
      await page.goto(site.url("/quizzes"));
      await goBack(page);
      expect([await valuesOf(page), await saveRemotely()]).toEqual([[..."abczy"], true]);
      await expectStored("New a b c z y");
    });
  });
});

inChromium("a button with its own address on a new remote form", (newPage) => {
  it.each([
    ["Keep", "Keep"],
    ["Save", "Keep"],
  ])("creates one record by %s and then %s", async (...buttons) => {
    const form = (f) => [f.input("title"), f.submit("Save"), f.submit("Keep", { formaction: "/quizzes?draft=1" })];
    const { page, site, expectStored } = await openWithFaults(newPage, { form, options: { remote: true } });
    for (const [at, button] of buttons.entries()) {
      await page.fill("#quiz_title", `Title ${at}`);
      await saveInPage(page, () => press(page, button));
    }
    await expectStored("Title 1");
    expect(site.requests.at(-1).query.draft).toBe("1");
  });
});
