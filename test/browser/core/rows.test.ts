import { defineModel, field, hasMany, hasOne, html } from "knockform";
import { expect, it } from "vitest";
import { inChromium } from "../../support/browser.js";
import { inForm } from "../../support/site.js";
import {
  ABC,
  addRow,
  Choice,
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
  submit,
  summaryOf,
  textsOf,
  valuesOf,
} from "./support.js";

const announced = (page) => page.textContent("[data-announcer]");
const withUndo = (f) => [f.errorSummary(), f.inputs(), f.undoRemove(), f.submit()];

inChromium("rows", (newPage) => {
  it.each([false, true])("adds, moves and removes rows at three levels (remote: %s)", async (remote) => {
    const Course = defineModel("course", { quizzes: hasMany(Quiz, { allowDestroy: true, orderBy: "position" }) });
    const record = { quizzes: [{ title: "Old" }] };
    const { page, records } = await openForm(newPage, Course, { record, options: { remote } });
    await addRow(page, "Add quiz", "New");
    for (const text of ["a", "b"]) await addRow(page, "Add question (Quiz 2)", text);
    await addRow(page, "Add choice (Quiz 2, Question 2)", "b1");
    await press(page, "Remove (Quiz 1)");
    await press(page, "Move up (Quiz 1, Question 2)");
    await addRow(page, "Add choice (Quiz 1, Question 1)", "b2");
    await press(page, "Move down (Quiz 1, Question 1, Choice 1)");
    await (remote ? saveInPage(page) : save(page));
    const questions = [
      { text: "b", choices: [{ label: "b2" }, { label: "b1" }] },
      { text: "a", choices: [] },
    ];
    expect(await records.find()).toMatchObject({ quizzes: [{ title: "New", questions }] });
  });

  it("keeps an error with its row, and starts a new row clean", async () => {
    const { page } = await openForm(newPage, Quiz, { record: ABC });
    await press(page, "Add question");
    await submit(page);
    await press(page, "Move up (Question 4)");
    expect(await summaryOf(page)).toEqual(["Question 3: Text can't be blank"]);
    await press(page, "Remove (Question 3)");
    await press(page, "Add question");
    expect([await summaryOf(page), await messagesOf(page)]).toEqual([[], []]);
  });

  it("posts only the id and flag of a removed row, through a refused save too", async () => {
    const Strict = Quiz.extend({ title: field.string({ validate: (title) => title !== "no" }) });
    const { page, records } = await openForm(newPage, Strict, { record: ABC });
    await page.locator(QUESTION).nth(1).fill("");
    await press(page, "Remove (Question 2)");
    const names = await page.$eval("form", (form) =>
      [...new FormData(form).keys()].filter((name) => name.includes("[1]")),
    );
    expect(names).toEqual(["quiz[questions_attributes][1][id]", "quiz[questions_attributes][1][_destroy]"]);
    await page.fill("#quiz_title", "no");
    await reloading(page, () => submit(page));
    expect(await valuesOf(page)).toEqual(["a", "c"]);
    await page.fill("#quiz_title", "yes");
    await save(page);
    expect(textsOf(await records.find())).toEqual(["a", "c"]);
  });

  it("shows a row again when the server refuses its removal", async () => {
    const set = (_req, form) => void form.errors.add("questions[1]", "in_use");
    const { page } = await openForm(newPage, Quiz, { record: ABC, set, options: { remote: true } });
    await press(page, "Remove (Question 2)");
    await saveInPage(page);
    expect(await valuesOf(page)).toEqual(["a", "b", "c"]);
    expect(await messagesOf(page)).toEqual(["is still in use and cannot be removed"]);
    expect(await page.locator("[name$='[_destroy]']").count()).toBe(0);
  });

  it.each([
    [false, [2], [1], ["a", "b", "c"]],
    [false, [1, 1], [1, 0], ["a", "b", "c"]],
    [true, [1, 1], [0, 1], ["a", "b", "c"]],
    [true, [2, 1], [1], ["b", "c"]],
  ])(
    "puts refused removals back in their places (remote: %s, removed: %j)",
    async (remote, removed, refused, texts) => {
      const set = (_req, form) => {
        for (const key of refused) form.errors.add(`questions[${key}]`, "in_use");
      };
      const { page } = await openForm(newPage, Quiz, { record: ABC, set, options: { remote } });
      for (const number of removed) await press(page, `Remove (Question ${number})`);
      await (remote ? saveInPage(page) : reloading(page, () => submit(page)));
      expect(await valuesOf(page)).toEqual(texts);
    },
  );

  it("keeps each row's radio button through a swap", async () => {
    const Vote = defineModel("vote", { mark: field.string({ options: ["x", "y"], control: "radio" }) });
    const Poll = defineModel("poll", { votes: hasMany(Vote, { orderBy: "position" }) });
    const { page } = await openForm(newPage, Poll, { record: { votes: [{ mark: "x" }] } });
    await press(page, "Add vote");
    await page.check("#poll_votes_attributes_1_mark_y");
    await press(page, "Move up (Vote 2)");
    expect(await valuesOf(page, ":checked")).toEqual(["y", "x"]);
  });

  it("follows any change to the array, keeping the elements of the rows that stay", async () => {
    const { page, records } = await openForm(newPage, Quiz, { record: ABC });
    const first = await page.$(QUESTION);
    const steps = [
      [({ questions }) => void questions([1, 2, 0].map((at) => questions()[at])), "bca"],
      [({ questions }) => void questions.reverse(), "acb"],
      [({ questions }) => void questions.splice(1, 1, { text: "d" }, { text: "e" }), "adeb"],
      [({ questions }) => void questions([{ text: "f" }, ...[3, 1, 0].map((at) => questions()[at])]), "fbda"],
    ];
    for (const [step, order] of steps) {
      await inForm(page, step);
      expect(await valuesOf(page)).toEqual([...order]);
    }
    expect(await first.evaluate((control) => control.isConnected)).toBe(true);
    await save(page);
    expect(textsOf(await records.find())).toEqual([..."fbda"]);
  });

  it("moves the focus sensibly, names each row's buttons and announces each edit", async () => {
    const { page } = await openForm(newPage, Quiz, { record: { title: "T", questions: [{ text: "a" }] } });
    const steps = [
      ["Add question", "quiz_questions_attributes_1_text", "Question 2 added"],
      ["Move up (Question 2)", "Move up (Question 1)", "Moved to position 1 of 2"],
      ["Move down (Question 1)", "Move down (Question 2)", "Moved to position 2 of 2"],
      ["Remove (Question 1)", "quiz_questions_attributes_1_text", "Question 1 removed"],
      ["Remove (Question 1)", "Add question", "Question 1 removed"],
    ];
    for (const [name, ...expected] of steps) {
      await page.getByRole("button", { name, exact: true }).press("Enter");
      expect([await focusOf(page), await announced(page)]).toEqual(expected);
    }
  });

  it("saves on Enter, and removes nothing", async () => {
    const { page, records } = await openForm(newPage, Quiz, { record: ABC });
    await page.locator(QUESTION).first().fill("z");
    await page.keyboard.press("Enter");
    await page.waitForURL(/\/1$/);
    expect(textsOf(await records.find())).toEqual(["z", "b", "c"]);
  });

  it("rechecks a collection's rules as rows come, change and go", async () => {
    const Poll = defineModel("poll", { choices: hasMany(Choice, { length: { minimum: 2 }, distinct: "label" }) });
    const { page } = await openForm(newPage, Poll);
    await addRow(page, "Add choice", "x");
    await submit(page);
    expect(await messagesOf(page)).toEqual(["must have at least 2 entries"]);
    await addRow(page, "Add choice", "x");
    await page.keyboard.press("Tab");
    expect(await messagesOf(page)).toEqual(["has already been taken"]);
    await page.locator("[name$='[label]']").first().fill("y");
    expect(await messagesOf(page)).toEqual([]);
  });

  it("brings back a removed row with its edits, its rows and its id", async () => {
    const record = { title: "T", questions: [{ text: "a", choices: [{ label: "a1" }] }, { text: "b" }] };
    const { page, records } = await openForm(newPage, Quiz, { record, form: withUndo });
    await addRow(page, "Add choice (Question 1)", "a2");
    await press(page, "Remove (Question 1)");
    await press(page, "Undo remove");
    expect([await focusOf(page), await announced(page)]).toEqual([
      "quiz_questions_attributes_0_text",
      "Question 1 restored",
    ]);
    expect(await page.getByText("Undo remove").isVisible()).toBe(false);
    await save(page);
    const choices = [{ id: 1, label: "a1" }, { label: "a2" }];
    expect((await records.find()).questions).toMatchObject([{ id: 1, text: "a", choices }, { id: 2 }]);
  });

  it("adds, checks, replaces and removes an optional child", async () => {
    const record = { title: "T", cover: { caption: "old" } };
    const { page, records } = await openForm(newPage, Quiz, { record, options: { remote: true } });
    await press(page, "Remove (Cover)");
    await press(page, "Add cover");
    expect(await page.getByText("Add cover").isVisible()).toBe(false);
    expect(await saveInPage(page)).toBe("failed");
    await page.getByLabel("Caption").fill("new");
    await saveInPage(page);
    expect((await records.find()).cover).toMatchObject({ caption: "new" });
    await press(page, "Remove (Cover)");
    await saveInPage(page);
    expect((await records.find()).cover).toBe(null);
  });

  it("offers no removal once a row that the server would keep is stored", async () => {
    const Poll = defineModel("poll", { choices: hasMany(Choice) });
    const { page } = await openForm(newPage, Poll, { options: { remote: true } });
    await addRow(page, "Add choice", "x");
    expect(await page.getByText("Remove").isVisible()).toBe(true);
    await saveInPage(page);
    expect(await page.getByText("Remove").isVisible()).toBe(false);
  });

  const Node = defineModel("node", {
    name: field.string({ presence: true }),
    children: hasMany(() => Node, { allowDestroy: true, rejectIf: "allBlank" }),
  });

  it("grows a tree to any depth", async () => {
    const { page, records } = await openForm(newPage, Node, { record: { name: "0", children: [{ name: "1" }] } });
    for (const name of ["2", "3", "4"]) {
      await page.locator("[value^='add:']").first().click();
      await page.keyboard.type(name);
    }
    await save(page);
    const chain = ({ name, children }) => name + children.map(chain);
    expect(chain(await records.find())).toBe("01234");
  });

  it("keeps a spare row at the end, which is neither checked nor saved", async () => {
    const Spared = Quiz.extend({ questions: hasMany(Question, { rejectIf: "allBlank", orderBy: "position" }) });
    const form = (f) => [f.fieldsFor("questions", { spare: true }, (row) => row.input("text")), f.submit()];
    const { page, records } = await openForm(newPage, Spared, { record: ABC, form });
    expect(await inForm(page, (quiz) => quiz.$form.dirty())).toBe(false);
    await page.locator(QUESTION).last().focus();
    await page.keyboard.type("dd");
    await page.keyboard.press("Tab");
    await page.keyboard.type("e");
    expect(await valuesOf(page)).toEqual(["a", "b", "c", "dd", "e", ""]);
    await save(page);
    expect(textsOf(await records.find())).toEqual(["a", "b", "c", "dd", "e"]);
  });

  it("gives a tree one spare row below each filled node, and an optional child only one", async () => {
    const Tagged = defineModel("node", {
      name: field.string(),
      children: hasMany(() => Tagged, { rejectIf: "allBlank" }),
      tag: hasOne(Choice, { rejectIf: "allBlank" }),
    });
    const branch = (f) => [f.input("name"), f.fieldsFor("children", { spare: true }, branch)];
    const form = (f) => [branch(f), f.fieldsFor("tag", { spare: true }, (tag) => tag.input("label"))];
    const { page } = await openForm(newPage, Tagged, { form });
    await page.getByLabel("Name").last().fill("child");
    await page.getByLabel("Label").fill("tag");
    expect(await valuesOf(page, "[type=text]")).toEqual(["", "child", "", "", "tag"]);
  });

  it("rests the rules of a row whose _destroy box is ticked", async () => {
    const form = (f) => [f.fieldsFor("questions", (row) => [row.input("text"), row.checkBox("_destroy")]), f.submit()];
    const { page, records } = await openForm(newPage, Quiz, { record: ABC, form, options: { remote: true } });
    await page.locator(QUESTION).first().fill("");
    await page.check("#quiz_questions_attributes_0__destroy");
    expect(await saveInPage(page)).toBe("saved");
    expect([await valuesOf(page), textsOf(await records.find())]).toEqual([
      ["b", "c"],
      ["b", "c"],
    ]);
  });

  it("tells the page of each row that comes or goes, while its elements are there", async () => {
    const script = `window.heard = [];
      for (const name of ["row-added", "row-removed"]) document.addEventListener("knockform:" + name, ({ detail }) =>
        heard.push([name, detail.path, detail.row.text(), detail.elements.map((each) => each.isConnected)]));`;
    const { page } = await openForm(newPage, Quiz, { record: ABC, script });
    await press(page, "Add question");
    await press(page, "Move up (Question 2)");
    await press(page, "Remove (Question 1)");
    expect(await page.evaluate("heard")).toEqual([
      ["row-added", "questions[3]", null, [true]],
      ["row-removed", "questions[1]", "b", [true]],
    ]);
  });

  const cells = (row) => html`<tr><td>${row.input("text")}</td><td>${row.moveUp()}${row.removeItem()}</td></tr>`;
  const pair = (row) => html`${cells(row)}\n<tr><td colspan="2" data-bind="text: text"></td></tr>`;
  const below = (row) => [
    row.fieldsFor("choices", (choice) => html`<tr><td>${choice.input("label")}</td></tr>`),
    cells(row),
  ];
  const TABLES = {
    "with a tbody": (f) => html`<table><tbody>${f.fieldsFor("questions", cells)}</tbody></table>`,
    "without a tbody": (f) =>
      html`<table><thead><tr><th>Text</th></tr></thead> ${f.fieldsFor("questions", cells)}</table>`,
    "with two tr for a row": (f) => html`<table>${f.fieldsFor("questions", pair)}</table>`,
    "with a tbody for a row": (f) =>
      html`<table>${f.fieldsFor("questions", (row) => html`<tbody>${pair(row)}</tbody>`)}</table>`,
    "that starts with nested rows": (f) =>
      html`<table><!-- ko if: true -->${f.fieldsFor("questions", below)}<!-- /ko --></table>`,
  };
  it.each(Object.keys(TABLES))("edits the rows of a table %s", async (name) => {
    const record = { ...ABC, questions: [{ text: "a", choices: [{ label: "a1" }] }, ...ABC.questions.slice(1)] };
    const form = (f) => [TABLES[name](f), f.addItem("questions"), f.submit()];
    const { page, records } = await openForm(newPage, Quiz, { record, form });
    const perRow = await page.locator("tr:has(td):not(:has([name$='[label]']))").count();
    await addRow(page, "Add question", "d");
    await press(page, "Move up (Question 4)");
    await press(page, "Move up (Question 2)");
    await press(page, "Remove (Question 2)");
    expect(await valuesOf(page, `tbody > tr ${QUESTION}`)).toEqual(["b", "d", "c"]);
    expect(await page.locator("tr:has(td)").count()).toBe(perRow);
    await save(page);
    expect(textsOf(await records.find())).toEqual(["b", "d", "c"]);
  });

  const SECTIONS = {
    if: "if: shown",
    with: "with: shown() && { other: 1 }",
    foreach: "foreach: shown() ? [1] : []",
    component: "component: { name: 'section', params: { shown: shown } }",
  };
  it.each(Object.keys(SECTIONS))("keeps and saves what was typed inside the page's own %s", async (name) => {
    const script = `ko.form.register("quiz", class { shown = ko.observable(true) });
      ko.components.register("section", { synchronous: true, viewModel: { createViewModel: (params) => params },
        template: '<!-- ko if: shown --><!-- ko template: { nodes: $componentTemplateNodes } --><!-- /ko --><!-- /ko -->' });`;
    const form = (f) => html`<div data-bind="${SECTIONS[name]}">${f.inputs()}</div>${f.submit()}`;
    const { page, records } = await openForm(newPage, Quiz, {
      record: { ...ABC, cover: { caption: "old" } },
      form,
      script,
    });
    const show = (shown) => inForm(page, (quiz, value) => void quiz.shown(value), shown);
    await page.fill("#quiz_title", "New");
    await addRow(page, "Add question", "d");
    await press(page, "Remove (Question 1)");
    await press(page, "Remove (Cover)");
    await press(page, "Add cover");
    await show(false);
    await show(true);
    expect(await valuesOf(page, "[type=text]")).toEqual(["New", "", "", "b", "c", "d"]);
    await page.getByLabel("Caption").fill("new");
    await page.locator(QUESTION).first().fill("B");
    await show(false);
    await save(page);
    const saved = await records.find();
    expect([saved.title, saved.cover.caption, ...textsOf(saved)]).toEqual(["New", "new", "B", "c", "d"]);
  });
});
