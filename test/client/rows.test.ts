import { defineModel, field, hasMany, hasOne, html } from "knockform";
import { describe, expect, test } from "vitest";
import { everyInput, formPage } from "../support/jsdom-page.js";
import { Cover, lunch, posted, Question, Survey } from "./models.js";

const withPreview = (f) => [
  everyInput(f),
  html`<ol data-bind="foreach: questions"><li data-bind="text: text"></li></ol>`,
];

describe.each([false, true])("with deferUpdates %s", (defer) => {
  const open = (model = Survey) =>
    formPage(model.form(lunch()), { script: `ko.options.deferUpdates = ${defer}`, block: withPreview });

  /** The rows as the viewmodel, the controls, a foreach and the server have them, which must be one answer. */
  async function rowsOf(page, model = Survey) {
    page.ko.tasks.runEarly();
    const { questions } = (await posted(page, model)).values;
    const texts = questions.map(({ text }) => text);
    const held = page.vm.questions().map((each) => each.text());
    expect([held, page.shown("text"), page.texts("ol li")]).toEqual([texts, texts, texts]);
    return questions.map(({ id = "", text }) => text + id).join(" ");
  }

  test.each([
    ["push", (rows) => rows.push({ text: "D" }, { text: "E" }), "A11 B12 C13 D E"],
    ["unshift", (rows) => rows.unshift({ text: "D" }), "D A11 B12 C13"],
    ["add", (rows) => rows.add().text("D"), "A11 B12 C13 D"],
    ["pop and shift", (rows) => rows.pop() && rows.shift(), "B12"],
    ["remove", (rows, [, b]) => rows.remove(b), "A11 C13"],
    ["remove by a test", (rows) => rows.remove((each) => each.points()), "C13"],
    ["destroy", (rows, [a]) => rows.destroy(a), "B12 C13"],
    ["removeAll", (rows) => rows.removeAll(), ""],
    ["destroyAll", (rows) => rows.destroyAll(), ""],
    ["splice", (rows) => rows.splice(1, 1, { text: "D" }), "A11 D C13"],
    ["splicing out and in", (rows) => rows.splice(2, 0, ...rows.splice(0, 1)), "B12 C13 A11"],
    ["sort", (rows) => rows.sort((a, b) => b.id() - a.id()), "C13 B12 A11"],
    ["reverse", (rows) => rows.reverse(), "C13 B12 A11"],
    ["replace", (rows, [a]) => rows.replace(a, { text: "D" }), "D B12 C13"],
    ["pushing a row again", (rows, [a]) => rows.push(a), "B12 C13 A11"],
    ["pushing a copy", (rows, [a]) => rows.push(a.$form.toJSON()), "A11 B12 C13 A"],
    ["a whole write", (rows, [a, , c]) => rows([c, { text: "D" }, a]), "C13 D A11"],
    [
      "a whole write with ids",
      (rows) =>
        rows([
          { id: 13, text: "c" },
          { id: 99, text: "D" },
        ]),
      "c13 D",
    ],
    ["a write of null", (rows) => rows(null) && rows.push({ text: "D" }), "D"],
    ["$form's moves", (_, [a, , c]) => [a.$form.moveUp(), c.$form.moveUp(), a.$form.moveDown()], "C13 A11 B12"],
  ])("%s on the array does what the buttons do", async (_, edit, wanted) => {
    const page = open();
    edit(page.vm.questions, [...page.vm.questions()]);
    expect(await rowsOf(page)).toBe(wanted);
    page.vm.$form.revert();
    expect([await rowsOf(page), page.vm.$form.dirty()]).toEqual(["A11 B12 C13", false]);
  });

  test.each([
    ["pop", (rows) => rows.pop() && rows.pop()],
    ["splice", (rows) => rows.splice(1, 3)],
    ["removeAll", (rows) => rows.removeAll()],
    ["a write of null", (rows) => rows(null)],
  ])("%s removes no stored row without allowDestroy", async (_, edit) => {
    const model = Survey.extend({ questions: hasMany(Question) });
    const page = open(model);
    page.vm.questions.push({ text: "D" });
    edit(page.vm.questions);
    expect(await rowsOf(page, model)).toBe("A11 B12 C13");
  });

  test("mapping a record onto the viewmodel updates its stored rows", async () => {
    const page = open();
    const record = { ...lunch(), questions: [{ ...lunch().questions[0], text: "a" }, { text: "D" }] };
    page.run(`ko.mapping.fromJS(${JSON.stringify(record)}, ko.form(form))`);
    expect(await rowsOf(page)).toBe("a11 D");
    expect((await posted(page)).values.questions[0].choices).toEqual(lunch().questions[0].choices);
  });

  test("undo brings rows back where they were, as typed, the latest first", async () => {
    const page = open();
    const { $form, questions } = page.vm;
    page.type("questions_attributes_1_text", "b");
    questions.add({ text: "D" }).$form.remove();
    page.press("remove:questions[1]");
    $form.undo();
    expect(await rowsOf(page)).toBe("A11 b12 C13");
    $form.undo();
    expect([await rowsOf(page), $form.canUndo()]).toEqual(["A11 b12 C13 D", false]);
  });

  test("dirty and isValid follow each change and its reversal", () => {
    const { vm, ko, type } = open();
    const seen = ko.computed(() => [vm.$form.dirty(), vm.questions.dirty(), vm.title.dirty(), vm.isValid()].join());
    type("questions_attributes_0_choices_attributes_0_label", "");
    expect(seen()).toBe("true,true,false,false");
    vm.questions.revert();
    expect(seen()).toBe("false,false,false,true");
    vm.title("Tea");
    expect(seen()).toBe("true,false,true,true");
    vm.title("Lunch");
    expect(seen()).toBe("false,false,false,true");
  });
});

test("a copy of a row takes no id along, at any depth", async () => {
  const page = formPage(Survey.form(lunch()));
  const [a, b] = page.vm.questions();
  page.vm.questions.push(page.ko.toJS(a));
  b.choices.push(a.choices.pop());
  const form = await posted(page);
  const ids = form.values.questions.map(({ choices }) => choices.map(({ id = "new" }) => id).join());
  expect([form.ok, ids]).toEqual([true, ["21", "new", "", "new,new"]]);
});

describe("a hasOne", () => {
  test("is cleared, set and replaced through its observable", async () => {
    const page = formPage(Survey.form(lunch()));
    const { cover, $form } = page.vm;
    const saved = async () => (await posted(page)).values.cover;
    cover({ id: 31, caption: "Stew" });
    expect(await saved()).toEqual({ id: 31, caption: "Stew" });
    cover(null);
    expect([await saved(), page.shown("caption")]).toEqual([null, []]);
    cover({ caption: "Pie" });
    expect([await saved(), cover().caption(), page.shown("caption")]).toEqual([{ caption: "Pie" }, "Pie", ["Pie"]]);
    $form.undo();
    expect(await saved()).toEqual({ id: 31, caption: "Stew" });
  });

  test("that is stored stays without allowDestroy", () => {
    const { vm, shown } = formPage(Survey.extend({ cover: hasOne(Cover) }).form(lunch()));
    vm.cover(null);
    expect([vm.cover().id(), shown("caption"), vm.$form.dirty()]).toEqual([31, ["Soup"], false]);
  });
});

test("a row that rejectIf will skip is not checked, counted or dirty until something is typed in it", () => {
  const model = Survey.extend({ questions: hasMany(Question, { rejectIf: "allBlank", length: { maximum: 3 } }) });
  const { vm, type } = formPage(model.form(lunch()));
  vm.questions.add().choices.add();
  expect([vm.$form.validate(), vm.$form.dirty(), vm.$form.toJSON()]).toEqual([true, false, lunch()]);
  type("questions_attributes_3_choices_attributes_0_label", "x");
  vm.$form.validate();
  expect(vm.$form.messages()).toEqual(["Questions must have at most 3 entries", "Question 4: Text can't be blank"]);
});

test("a new row is left to the server when rejectIf is a function", () => {
  const { vm } = formPage(Survey.extend({ questions: hasMany(Question, { rejectIf: () => true }) }).form(lunch()));
  vm.questions.add();
  expect(vm.isValid()).toBe(true);
});

describe("a field", () => {
  const Item = defineModel("item", { code: field.string(), count: field.integer(), tags: field.list(field.string()) });
  const open = (script = "") => formPage(Item.form({ id: 1, code: "", count: 2, tags: ["a"] }), { script });

  test("holds its type, whoever writes it", () => {
    const { vm, type, shown } = open();
    type("count", "3");
    expect(vm.count() + 1).toBe(4);
    vm.count("5");
    expect(vm.count()).toBe(5);
    vm.count("five");
    expect([vm.count(), vm.count.error(), shown("count")]).toEqual([null, "is not a number", ["five"]]);
  });

  test("that is a list can be reverted again and again", () => {
    const { tags } = open().vm;
    for (const tag of ["b", "c"]) {
      tags.push(tag);
      expect([tags(), tags.dirty()]).toEqual([["a", tag], true]);
      tags.revert();
    }
  });

  test.each([
    ["a subscriber", "this.code.subscribe((text) => this.code(text.toUpperCase()))"],
    [
      "a computed",
      "const held = this.code; this.code = ko.computed({ read: held, write: (text) => held(text.toUpperCase()) })",
    ],
  ])("shows what %s makes of typed text", (_, body) => {
    const { vm, type, shown } = open(`window.Item = class { constructor() { ${body} } }`);
    type("code", "ab", { stay: true });
    expect([vm.code(), shown("code")]).toEqual(["AB", ["AB"]]);
  });
});
