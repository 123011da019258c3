import { defineModel, field } from "knockform";
import { describe, expect, it } from "vitest";
import { inChromium } from "../../support/browser.js";
import {
  ABC,
  addRow,
  openForm,
  press,
  QUESTION,
  Quiz,
  reloading,
  save,
  saveInPage,
  submit,
  summaryOf,
  textsOf,
  valuesOf,
} from "./support.js";

inChromium("a stale save", (newPage) => {
  describe.each([false, true])("(remote: %s)", (remote) => {
    const open = (model = Quiz, record = ABC) => openForm(newPage, model, { record, options: { remote } });
    const refused = (page) => (remote ? saveInPage : reloading)(page, () => submit(page));
    const saved = (page) => (remote ? saveInPage(page) : save(page));

    it("combines changes to different fields and rows", async () => {
      const { page, records } = await open();
      await records.update(1, { size: 5, questions: [{ id: 1, text: "A" }, { text: "theirs" }] });
      await page.fill("#quiz_title", "Mine");
      await press(page, "Remove (Question 2)");
      await addRow(page, "Add question", "mine");
      await refused(page);
      expect(await summaryOf(page)).toEqual([expect.stringMatching(/Their changes are now in the form/)]);
      const shown = await valuesOf(page);
      expect(shown.toSorted()).toEqual(["A", "c", "mine", "theirs"]);
      await saved(page);
      const record = await records.find();
      expect([record.title, record.size, ...textsOf(record)]).toEqual(["Mine", 5, ...shown]);
    });

    it("does not undo their change when the visitor changed nothing", async () => {
      const { page, records } = await open();
      await records.update(1, { title: "Theirs" });
      await refused(page);
      await saved(page);
      expect((await records.find()).title).toBe("Theirs");
    });

    it("asks yours or theirs for each true clash, and saves only then", async () => {
      const { site, page, records } = await open();
      await records.update(1, { title: "Theirs", size: 1, questions: [{ id: 1, _destroy: true }] });
      await page.fill("#quiz_title", "Mine");
      await page.fill("#quiz_size", "2");
      await page.locator(QUESTION).first().fill("edited");
      await refused(page);
      await submit(page);
      expect([site.requests.length, await page.locator("[data-clashes]:focus [role=group]").count()]).toEqual([1, 3]);
      await press(page, "Use theirs: Theirs");
      await press(page, "Keep yours: 2");
      await press(page, "Keep yours");
      expect(await page.locator("[name=commit]:focus").count()).toBe(1);
      await saved(page);
      const record = await records.find();
      expect([record.title, record.size, ...textsOf(record)]).toEqual(["Theirs", 2, "edited", "b", "c"]);
    });

    it("names a choice by its label, and takes a new choice as the answer", async () => {
      const options = [
        ["One", 1],
        ["Two", 2],
        ["Three", 3],
      ];
      const { page, records } = await open(defineModel("post", { size: field.integer({ options }) }), { size: 1 });
      await records.update(1, { size: 2 });
      await page.selectOption("select", "3");
      await refused(page);
      expect(await page.locator("[data-clashes] button").allTextContents()).toEqual([
        "Keep yours: Three",
        "Use theirs: Two",
      ]);
      await page.selectOption("select", "1");
      await saved(page);
      expect((await records.find()).size).toBe(1);
    });
  });
});
