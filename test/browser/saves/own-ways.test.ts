import { html } from "knockform";
import { formSaved, readForm, renderForm } from "knockform/express";
import { expect, it } from "vitest";
import { inChromium, navigateBy } from "../../support/browser.js";
import { whenBound } from "../../support/site.js";
import { ABC, addRow, Quiz, reloading, save, saveInPage, submit, summaryOf } from "../core/support.js";
import { goBack, openWithFaults } from "./support.js";

inChromium("one new form that is used for several records", (newPage) => {
  it("stores each when the page's own listener sends it", async () => {
    const script = `document.forms[0].addEventListener("submit", async (event) => {
      event.preventDefault();
      const body = new URLSearchParams(new FormData(event.target));
      await fetch("/quizzes", { method: "POST", body, headers: { accept: "application/json" } });
    });`;
    const { page, expectStored } = await openWithFaults(newPage, { script });
    for (const stored of [["A"], ["A", "B"]]) {
      await page.fill("#quiz_title", stored.at(-1));
      await submit(page);
      await expectStored(...stored);
    }
  });

  it("stores each when the answer goes to a frame, and is slow", async () => {
    const main = (it) =>
      html`${it.formFor(it.form, { html: { target: "out" } }, (f) => [f.inputs(), f.submit()])}<iframe name="out"></iframe>`;
    const { page, site, expectStored } = await openWithFaults(newPage, { main });
    site.before.post("/quizzes", (_req, res, next) => Object.assign(res, { end: () => res }) && next());
    for (const stored of [["A"], ["A", "B"]]) {
      await page.fill("#quiz_title", stored.at(-1));
      await page.locator("input[name=commit]").click({ noWaitAfter: true });
      await expectStored(...stored);
    }
  });

  it("stores each after Back when the application replaces the cookies", async () => {
    const location = (record, req) => req.res.setHeader("Set-Cookie", "flash=1") && `/quizzes/${record.id}`;
    const { page, expectStored } = await openWithFaults(newPage, { location });
    for (const title of "AB") {
      await page.fill("#quiz_title", title);
      await save(page);
      await goBack(page);
    }
    await expectStored("A", "B");
  });
});

inChromium("a page's own way of saving", (newPage) => {
  const DISABLE_ALL = `addEventListener("submit", ({ target }) => { for (const each of target.elements) each.disabled = true; });`;
  it.each([
    ["a binding, remotely", { remote: true }, ""],
    ["a submit listener", {}, DISABLE_ALL],
  ])("saves what was typed though %s disables the controls", async (_, options, script) => {
    const form = (f) => html`<fieldset data-bind="disable: $form.saving">${f.inputs()}</fieldset>${f.submit()}`;
    const { page, expectStored } = await openWithFaults(newPage, { record: ABC, form, options, script });
    await page.fill("#quiz_title", "Typed");
    await addRow(page, "Add question", "d");
    await (options.remote ? saveInPage(page) : save(page));
    await expectStored("Typed a b c d");
  });

  it("stores a row once through form.submit(), Back and form.submit()", async () => {
    const { page, expectStored } = await openWithFaults(newPage, { record: ABC });
    await addRow(page, "Add question", "d");
    await navigateBy(page, "document.forms[0].submit()");
    await page.waitForURL(/\/1$/);
    await goBack(page);
    await page.locator("[name='quiz[questions_attributes][3][id]']").waitFor({ state: "attached" });
    await page.fill("#quiz_title", "Again");
    await navigateBy(page, "document.forms[0].submit()");
    await expectStored("Again a b c d");
  });

  it("keeps a ticked _destroy box through Back", async () => {
    const form = (f) => [f.fieldsFor("questions", (q) => [q.input("text"), q.checkBox("_destroy")]), f.submit()];
    const { page, site, expectStored } = await openWithFaults(newPage, { record: ABC, form });
    await page.getByRole("checkbox").nth(1).check();
    await page.goto(site.url("/quizzes"));
    await goBack(page);
    await save(page);
    await expectStored("Quiz a c");
  });

  it("says that a sign-up was saved already, where no route could update it", async () => {
    const { page, site, records, during, expectStored } = await openWithFaults(newPage);
    site.view("signup", (it) =>
      it.formFor(it.form, { url: "/signup" }, (f) => [f.errorSummary(), f.inputs(), f.submit()]),
    );
    site.routes.get("/signup", (_req, res) => renderForm(res, "signup", Quiz.form()));
    site.routes.post("/signup", async (req, res) => {
      const form = await readForm(req, Quiz);
      const quiz = form.ok && (await records.store.save(form));
      if (quiz) formSaved(res, form, quiz, `/quizzes/${quiz.id}`);
      else renderForm(res, "signup", form);
    });
    await site.open(page, "/signup?from=mail");
    await page.fill("#quiz_title", "A");
    await during("reply", () => Promise.all([page.waitForEvent("load"), submit(page)]));
    await goBack(page);
    await page.fill("#quiz_title", "B");
    await reloading(page, () => submit(page));
    await whenBound(page);
    expect(await summaryOf(page)).toEqual([expect.stringMatching(/^This was saved already/)]);
    await expectStored("A");
    await save(page);
    await expectStored("A", "B");
  });
});
