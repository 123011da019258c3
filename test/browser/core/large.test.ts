import { html } from "knockform";
import { expect, it } from "vitest";
import { inChromium } from "../../support/browser.js";
import { inForm, whenBound } from "../../support/site.js";
import { ABC, openForm, QUESTION, Quiz, save, submit, summaryOf, textsOf, valuesOf } from "./support.js";

const row = (q) => html`<div>${q.input("text")}${q.moveUp()}${q.removeItem()}</div>`;
const form = (f) => [
  f.errorSummary(),
  f.input("title"),
  f.fieldsFor("questions", row),
  f.addItem("questions"),
  f.submit(),
];
const many = (length) => ({ title: "T", questions: Array.from({ length }, (_, at) => ({ text: `q${at}` })) });

inChromium("rows that nobody has touched", (newPage) => {
  const open = (given) => openForm(newPage, Quiz, { record: ABC, form, ...given });

  it("run the page's own bindings from the start", async () => {
    const own = (q) => html`${row(q)}<b data-bind="text: $index() + text() + $parent.title()"></b>`;
    const { page } = await open({ form: (f) => f.fieldsFor("questions", own) });
    expect(await page.locator("b").allTextContents()).toEqual(["0aQuiz", "1bQuiz", "2cQuiz"]);
    await inForm(page, (quiz) => quiz.questions()[0].$form.remove());
    expect(await page.locator("b").allTextContents()).toEqual(["0bQuiz", "1cQuiz"]);
  });

  it("answer tabbing, writes by code, a script's event and ko.dataFor", async () => {
    const { page } = await open({ record: many(4) });
    await page.locator("#quiz_title").press("Tab");
    await page.keyboard.type("typed");
    await inForm(page, (quiz) => void quiz.questions()[1].text("written"));
    await page
      .locator(QUESTION)
      .nth(2)
      .evaluate((control) => {
        control.value = "sent";
        control.dispatchEvent(new Event("change"));
      });
    const texts = ["typed", "written", "sent", "q3"];
    expect([await valuesOf(page), textsOf(await inForm(page, (quiz) => quiz.$form.toJSON()))]).toEqual([texts, texts]);
    expect(
      await page
        .locator(QUESTION)
        .last()
        .evaluate((control) => window.ko.dataFor(control).text()),
    ).toBe("q3");
  });

  it("are checked and saved after autofill without events", async () => {
    const { page, records } = await open();
    const autofill = (at, text) =>
      page
        .locator(QUESTION)
        .nth(at)
        .evaluate((control, value) => void Object.assign(control, { value }), text);
    await autofill(1, "");
    await submit(page);
    expect(await summaryOf(page)).toEqual(["Question 2: Text can't be blank"]);
    await autofill(1, "B");
    await save(page);
    expect(textsOf(await records.find())).toEqual([..."aBc"]);
  });
});

inChromium("a large form", (newPage) => {
  it("shows the error of a row that nobody has touched when it is saved", async () => {
    const { page, records } = await openForm(newPage, Quiz, { record: many(80), form });
    await records.db.updateTable("questions").set({ text: "" }).where("text", "=", "q70").execute();
    await page.reload();
    await whenBound(page);
    await submit(page);
    expect(await summaryOf(page)).toEqual(["Question 71: Text can't be blank"]);
    expect(await page.locator(QUESTION).nth(70).getAttribute("aria-invalid")).toBe("true");
  });

  it("renumbers every row's buttons after a removal", async () => {
    const { page } = await openForm(newPage, Quiz, { record: many(500), form });
    await page.click("[value='remove:questions[0]']");
    await expect
      .poll(() => page.getAttribute("[value='remove:questions[499]']", "aria-label"))
      .toBe("Remove (Question 499)");
  });

  it("touches only the row concerned for a keystroke, an addition, a move or a removal", async () => {
    const { page } = await openForm(newPage, Quiz, { record: many(300), form });
    const changes = await inForm(page, ({ questions, $form }) => {
      const observer = new MutationObserver(() => {});
      observer.observe($form.element, { subtree: true, childList: true, attributes: true });
      const edits = [
        () => questions()[5].text(""),
        () => questions.add(),
        () => questions()[5].$form.moveDown(),
        () => questions([...questions().slice(1), questions()[0]]),
        () => questions.shift(),
      ];
      return edits.map((edit) => {
        edit();
        return observer.takeRecords().length;
      });
    });
    expect(Math.min(...changes)).toBeGreaterThan(0);
    expect(Math.max(...changes)).toBeLessThan(30);
  });

  it("holds on to no more each time that 1,000 rows have come and gone", async () => {
    const { page } = await openForm(newPage, Quiz, { record: ABC, form, script: "window.removed = []" });
    const devtools = await page.context().newCDPSession(page);
    const cycle = async () => {
      await inForm(page, async ({ questions, $form }) => {
        questions.push(...Array.from({ length: 1000 }, () => ({ text: "" })));
        $form.validate();
        window.removed.push(questions.splice(3).flatMap((row) => [new WeakRef(row), new WeakRef(row.text)]));
        await new Promise((resolve) => requestIdleCallback(resolve));
      });
      for (const _ of [1, 2, 3]) await devtools.send("HeapProfiler.collectGarbage");
      return devtools.send("Memory.getDOMCounters");
    };
    const [before, , after] = [await cycle(), await cycle(), await cycle()];
    expect(after.nodes).toBeLessThanOrEqual(before.nodes);
    expect(after.jsEventListeners).toBeLessThanOrEqual(before.jsEventListeners);
    // Only the last twenty rows and their fields are kept, so that their removal can be undone.
    const alive = await page.evaluate("removed.map((round) => round.filter((each) => each.deref()).length)");
    expect(alive).toEqual([0, 0, 40]);
  });
});
