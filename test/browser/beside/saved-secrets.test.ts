import { defineModel, field, hasMany } from "knockform";
import { describe, expect, it } from "vitest";
import { inChromium } from "../../support/browser.js";
import { inForm } from "../../support/site.js";
import { press, textsOf, valuesOf } from "../core/support.js";
import { follow, goBack, openBeside } from "./support.js";

const Question = defineModel("question", { text: field.string({ presence: true }) });
const Quiz = defineModel("quiz", { title: field.string(), note: field.string(), questions: hasMany(Question) });
const card = { autocomplete: "cc-number" };
const block = (f) => [
  f.input("title", card),
  f.input("note"),
  f.fieldsFor("questions", (q) => q.input("text", card)),
  f.addItem("questions"),
];

inChromium("a card number that was saved in the page", (newPage) => {
  describe.each(["hx-boost", "no library"])("with %s", (way) => {
    async function leaveAndReturn(page) {
      await follow(page, "Away");
      expect(await page.evaluate("JSON.stringify(sessionStorage)")).not.toContain("4111-");
      if (way === "no library") await page.goBack();
      else await goBack(page);
      await page.waitForFunction("document.querySelector('#quiz_note')?.value === 'Unsaved'");
    }

    it("is not replaced by the page's old one after Back, and can be changed again", async () => {
      const record = { title: "old", questions: [{ text: "old" }, { text: "same" }] };
      const { page, records } = await openBeside(newPage, way, Quiz, { record, block, options: { remote: true } });
      const save = () => inForm(page, (quiz) => quiz.save());
      const texts = page.locator("[id$=_text]");
      await page.fill("#quiz_title", "4111-1");
      await texts.first().fill("4111-2");
      await press(page, "Add question");
      await texts.last().fill("4111-3");
      expect(await save()).toBe(true);
      await page.fill("#quiz_note", "Unsaved");

      for (const _time of [1, 2]) {
        await leaveAndReturn(page);
        expect([await page.inputValue("#quiz_title"), await valuesOf(page)]).toEqual(["", ["", "same", ""]]);
      }
      await texts.last().fill("4111-4");
      await page.evaluate("ko.cleanNode(document.forms[0]); void ko.form(document.forms[0])");
      expect(await valuesOf(page)).toEqual(["", "same", "4111-4"]);
      expect(await save()).toBe(true);
      const stored = await records.find();
      expect([stored.title, stored.note, textsOf(stored)]).toEqual(["4111-1", "Unsaved", ["4111-2", "same", "4111-4"]]);

      await expect.poll(() => page.inputValue("#quiz_title")).toBe("4111-1");
      await page.fill("#quiz_title", "");
      expect(await save()).toBe(true);
      expect((await records.find()).title).toBeFalsy();
    });
  });
});
