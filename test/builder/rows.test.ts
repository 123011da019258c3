import { defineModel, field, hasMany, hasOne, html, raw } from "knockform";
import { describe, expect, test } from "vitest";
import { Note, Quiz, quiz } from "./models.js";
import { attributesOf, brokenIds, commentsIn, render } from "./page.js";

const inTemplate = (page, id, selector) => [
  ...page.one(`template[data-rows="${id}"]`).content.querySelectorAll(selector),
];
const hiddens = (page) =>
  Object.fromEntries(page.all("[data-form-state] > input").map(({ name, value }) => [name, value]));

describe("fieldsFor", () => {
  test("renders real rows between comments, and one template with placeholders", () => {
    const page = render(Quiz.form(quiz), (f) => f.fieldsFor("questions", (q) => [q.textField("text"), q.removeItem()]));
    expect(commentsIn(page.form)).toEqual(["ko rows: { of: 'questions', template: 0 }", "row 0", "row 1", "/ko"]);
    expect(inTemplate(page, 0, "*").map(attributesOf)).toMatchObject([
      { name: "__name0__[text]", id: "__id0___text" },
      { name: "_intent", value: "remove:__path0__" },
    ]);
    expect(hiddens(page)).toMatchObject({
      "quiz[questions_attributes][0][id]": "10",
      "quiz[questions_attributes][1][id]": "11",
      "quiz[_order][questions]": "0,1",
    });
  });

  test("three levels have Rails' names, and one template each however many rows there are", () => {
    const page = render(Quiz.form(quiz), (f) => f.inputs("questions"));
    expect(page.one("textarea").name).toBe(
      "quiz[questions_attributes][0][choices_attributes][0][notes_attributes][0][body]",
    );
    expect(page.attrs("template", "data-rows")).toEqual(["0", "1", "2"]);
    expect(inTemplate(page, 1, "[value^=add]")[0].value).toBe("add:__path1__.notes");
    expect(brokenIds(page)).toEqual([]);
  });

  test("a row knows its values and its index, and the template row has the defaults and no index", () => {
    const Line = defineModel("line", { count: field.integer({ default: 1 }) });
    const seen = [];
    const form = defineModel("order", { lines: hasMany(Line) }).form({ lines: [{ count: 5 }, { count: 6 }] });
    render(form, (f) => f.fieldsFor("lines", (line) => seen.push([line.index, line.object.count])));
    expect(seen).toEqual([
      [null, 1],
      [0, 5],
      [1, 6],
    ]);
  });

  test("a row may be two table rows", () => {
    const rows = (q) => html`<tr><td>${q.input("text")}</td></tr><tr><td>${q.removeItem()}</td></tr>`;
    const page = render(Quiz.form(quiz), (f) => html`<table><tbody>${f.fieldsFor("questions", rows)}</tbody></table>`);
    expect([...page.one("tbody").children].map((each) => each.localName)).toEqual(["tr", "tr", "tr", "tr"]);
    expect([commentsIn(page.one("tbody")).length, inTemplate(page, 0, "tr > td").length]).toEqual([4, 2]);
  });

  test("a removed row posts its id and flag and none of its fields", async () => {
    const form = await Quiz.parse({ quiz: { questions: [{ id: 10, _destroy: true }] } }, { record: quiz });
    const page = render(form, (f) => f.inputs());
    expect(page.attrs('[name^="quiz[questions_attributes][0]"]', "value")).toEqual(["10", "1"]);
    expect(page.json().record.questions).toMatchObject([{ id: 10, _destroy: true }, { id: 11 }]);
  });

  test("one collection rendered twice by the same function gets a template for each", () => {
    const column = (f, name) => f.fieldsFor("questions", (q) => q.input(name));
    const page = render(Quiz.form(quiz), (f) => [column(f, "text"), column(f, "points")]);
    expect([0, 1].map((id) => inTemplate(page, id, "input")[0].name)).toEqual(["__name0__[text]", "__name1__[points]"]);
    expect(page.all('[name="quiz[questions_attributes][0][id]"]')).toHaveLength(1);
  });

  test("a spare row is asked of the script", () => {
    const Pad = defineModel("pad", { notes: hasMany(Note, { rejectIf: "allBlank" }) });
    const page = render(Pad.form(), (f) => f.fieldsFor("notes", { spare: true }, (note) => note.inputs()));
    expect(commentsIn(page.form)[0]).toBe("ko rows: { of: 'notes', template: 0, spare: true }");
  });
});

describe("trees", () => {
  const Category = defineModel("category", { name: field.string(), children: hasMany(() => Category) });
  const tree = { name: "a", children: [{ name: "b", children: [{ name: "c", children: [{ name: "d" }] }] }] };
  const level = (f) => html`${f.input("name")}${f.fieldsFor("children", level)}`;

  test.each([
    ["a block that calls itself", level],
    ["f.inputs()", (f) => f.inputs()],
  ])("%s renders every level from one template", (_, block) => {
    const page = render(Category.form(tree), block);
    expect(page.attrs("[type=text]", "value")).toEqual(["a", "b", "c", "d"]);
    expect(page.one("template").innerHTML).toContain("<!--ko rows: { of: 'children', template: 0 }--><!--/ko-->");
    expect(page.json().description.models).toHaveLength(1);
  });

  test("models that refer to each other take turns with two templates", () => {
    const Team = defineModel("team", { name: field.string(), lead: hasOne(() => Person) });
    const Person = defineModel("person", { name: field.string(), teams: hasMany(Team) });
    const page = render(Team.form({ lead: { teams: [{ lead: { name: "Bo" } }] } }), (f) => f.inputs());
    expect(page.one("[value=Bo]").name).toBe("team[lead_attributes][teams_attributes][0][lead_attributes][name]");
    expect(page.all("template")).toHaveLength(2);
  });

  test("a tree that makes a new model for each level is an error, not a hang", () => {
    const Node = defineModel("node", { nodes: hasMany(() => Node.pick("nodes")) });
    expect(() => render(Node.form(), (f) => f.inputs())).toThrow(/nests without end/);
  });
});

describe("row buttons", () => {
  const inRows = (block) => render(Quiz.form(quiz), (f) => f.fieldsFor("questions", block));

  test("they submit without validation, and name their row", () => {
    const page = render(Quiz.form({ questions: [{ choices: [{}] }] }), (f) => f.inputs("questions"));
    const buttons = page.all("button[type=submit][name=_intent][formnovalidate]");
    expect(buttons.map((each) => [each.value, each.textContent, each.getAttribute("aria-label")]).slice(1, -3)).toEqual(
      [
        ["up:questions[0].choices[0]", "Move up", "Move up (Question 1, Choice 1)"],
        ["down:questions[0].choices[0]", "Move down", "Move down (Question 1, Choice 1)"],
        ["remove:questions[0].choices[0]", "Remove", "Remove (Question 1, Choice 1)"],
        ["add:questions[0].choices", "Add choice", "Add choice (Question 1)"],
        ["up:questions[0]", "Move up", "Move up (Question 1)"],
      ],
    );
  });

  test.each([
    ["Drop", "Drop"],
    ["✕", "Remove"],
    [raw("<svg></svg>"), "Remove"],
    [() => html`<svg></svg> ${"Cut & drop"}`, "Cut & drop"],
  ])("the name holds the words that the button shows, if it shows any (%#)", (label, words) => {
    const page = inRows((q) => q.removeItem(label));
    expect(page.attrs("[data-label]", "aria-label")).toEqual([`${words} (Question 1)`, `${words} (Question 2)`]);
    expect(page.attrs("[data-label]", "data-label")).toEqual([words, words]);
  });

  test("an add button takes an icon, a class and a viewmodel", () => {
    const page = render(Quiz.form(), (f) => f.addItem("questions", "+", { class: "round", viewmodel: "Poll" }));
    expect(attributesOf(page.one(".round"))).toMatchObject({
      class: "round",
      "aria-label": "Add question",
      "data-viewmodel": "Poll",
    });
  });

  test("an add button keeps the capitals of an abbreviation", () => {
    const Help = defineModel("help", { faqs: hasMany(defineModel("faq", {}, { label: "FAQ" })) });
    expect(render(Help.form(), (f) => f.addItem("faqs")).texts("[name=_intent]")).toEqual(["Add FAQ"]);
  });

  test("a stored row that the server would keep offers no removal", () => {
    const Pad = defineModel("pad", { notes: hasMany(Note) });
    const page = render(Pad.form({ id: 1, notes: [{ id: 2 }, {}] }), (f) =>
      f.fieldsFor("notes", (note) => [note.removeItem(), note.checkBox("_destroy")]),
    );
    expect(page.attrs("[name=_intent]", "value")).toEqual(["remove:notes[1]"]);
    expect(page.all("[data-destroy]").map((box) => box.disabled)).toEqual([true, false]);
  });

  test.each([
    ["after the rows", (f) => [f.addItem("questions"), f.submit("Save")]],
    ["made early and placed late", (f) => [f.submit("Save"), f.addItem("questions")].reverse()],
    [
      "after a check button",
      (f) => [f.button("Check", { name: "_intent", value: "check" }), f.addItem("questions"), f.submit("Save")],
    ],
  ])("Enter saves when Save is %s", (_, block) => {
    const first = [...render(Quiz.form(), block).form.elements].find((each) => each.type === "submit");
    expect([first.name, first.value]).toEqual(["commit", "Save"]);
  });

  test("an action and undo are bound buttons that do not submit", () => {
    const page = render(Quiz.form(), (f) => [
      f.action("Preview", "$root.preview", { bind: "enable: ok" }),
      f.undoRemove(),
    ]);
    expect(page.all("button").map((each) => [each.type, each.hidden, each.dataset.bind])).toEqual([
      ["button", false, "click: $root.preview, enable: ok"],
      ["button", true, "click: $form.undo, attr: { hidden: !$form.canUndo() }"],
    ]);
  });
});
