import { defineModel, field, html } from "knockform";
import { describe, expect, test } from "vitest";
import { everyInput, formPage } from "../support/jsdom-page.js";
import { lunch, posted, Survey } from "./models.js";

const open = (script, settings = {}) => formPage(Survey.form(lunch()), { script, ...settings });
const SHOUT = "shout() { return this.title().toUpperCase(); }";
const MAP_QUESTION = "{ questions: { create: (o) => ko.mapping.fromJS(o.data, {}, new Asked()) } }";

describe("a class", () => {
  test.each([
    ["on the window", `window.Survey = class { ${SHOUT} }`, {}],
    ["passed to ko.form", `ko.form(form, { class: class { ${SHOUT} } })`, {}],
    ["registered", `ko.form.register("survey", class { ${SHOUT} })`, {}],
    ["named by the template", `window.App = { Editor: class { ${SHOUT} } }`, { viewmodel: "App.Editor" }],
    ["that is an event target", `window.Survey = class extends EventTarget { ${SHOUT} }`, {}],
    ["that is a plain function", `function Survey() {}; Survey.prototype = { ${SHOUT} }`, {}],
  ])("%s makes the viewmodel", (_, script, options) => {
    const { vm, type } = open(script, { options });
    type("title", "Tea");
    expect(vm.shout()).toBe("TEA");
  });

  test("that the template names must exist", () => {
    const page = open("", { options: { viewmodel: "Editor" } });
    expect(() => page.vm).toThrow('ko.form.register("Editor"');
  });

  test.each(["comment", "text", "option", "image", "request"])("of the browser's is not used for %s", (name) => {
    const { vm, run } = formPage(defineModel(name, { body: field.string() }).form({ body: "Hi" }), {
      script: "window.Request = () => {}",
    });
    expect([vm.body(), vm.constructor]).toEqual(["Hi", run("Object")]);
  });

  test("of the page's may take the name of one of the browser's", () => {
    const script = "window.Comment = class { ours = true }";
    expect(formPage(defineModel("comment", { body: field.string() }).form(), { script }).vm.ours).toBe(true);
  });

  test("is found for rows at any depth, also added ones", () => {
    const { vm, press, window } = open("window.Choice = class {}");
    press("add:questions[1].choices");
    const choices = vm.questions().flatMap((question) => question.choices());
    expect(choices.map((choice) => choice instanceof window.Choice)).toEqual([true, true, true]);
  });

  test("keeps its own save, and ours is under $form", () => {
    const { vm } = open('window.Survey = class { save() { return "mine"; } }');
    expect([vm.save(), vm.$form.save.length]).toEqual(["mine", 0]);
  });
});

const SUMMARY = 'this.summary = ko.computed(() => this.title() + " " + this.questions().map((q) => q.text()));';
const ASKED = "class Asked { constructor(data = {}) { this.text = ko.observable(data.text); } }";
const CONSTRUCTORS = {
  "uses the fields": `constructor() { ${SUMMARY} }`,
  "has private and declared fields": `#gap = " "; notes; cover;
    summary = ko.pureComputed(() => this.title() + this.#gap + this.questions().map((q) => q.text()));`,
  "makes blank observables": `constructor() {
    this.id = ko.observable(); this.title = ko.observable(""); this.questions = ko.observableArray();
    this.cover = ko.observable(null); ${SUMMARY} }`,
  "makes its rows": `constructor(data) {
    this.id = data.id; this.questions = ko.observableArray(data.questions.map((q) => new Asked(q))); ${SUMMARY} }`,
  "starts with a blank row": `constructor() { this.questions = ko.observableArray([new Asked({ text: "" })]); ${SUMMARY} }`,
  "maps itself": `constructor(data) { ko.mapping.fromJS(data, {}, this); ${SUMMARY} }`,
  "maps itself with a class for rows": `constructor(data) { ko.mapping.fromJS(data, ${MAP_QUESTION}, this); ${SUMMARY} }`,
  "extends a field": `constructor() { this.title = this.title.extend({ notify: "always" }); ${SUMMARY} }`,
};

describe.each([false, true])("with deferUpdates %s, a constructor", (defer) => {
  const scriptOf = (body) => `ko.options.deferUpdates = ${defer}; ${ASKED}; window.Survey = class { ${body} }`;

  test.each(Object.entries(CONSTRUCTORS))("that %s edits the stored record", async (_, body) => {
    const page = open(scriptOf(body));
    const rendered = page.control("questions_attributes_1_text");
    const { vm } = page;
    expect([vm.summary(), vm.$form.dirty(), vm.$form.toJSON()]).toEqual(["Lunch A,B,C", false, lunch()]);
    page.type("title", "Tea");
    page.type(rendered, "b");
    page.press("remove:questions[2]");
    page.ko.tasks.runEarly();
    expect(vm.summary()).toBe("Tea A,b");
    const { questions } = lunch();
    const wanted = { ...lunch(), title: "Tea", questions: [questions[0], { ...questions[1], text: "b" }] };
    expect((await posted(page)).values).toEqual(wanted);
    expect(Object.keys(page.ko.toJS(vm)).sort().join()).toBe("cover,id,notes,questions,summary,title");
  });

  test.each(Object.entries(CONSTRUCTORS))("that %s keeps what a failed save brought back", async (_, body) => {
    const first = open("ko.form(form)");
    first.press("remove:questions[0].choices[0]");
    first.press("down:questions[0]");
    first.type("questions_attributes_2_points", "many");
    first.type("title", "");
    const form = await posted(first);
    form.errors.add("questions[0].text", "is odd");
    const page = formPage(form, { script: scriptOf(body) });
    expect(page.vm.$form.messages()).toEqual([
      "Title can't be blank",
      "Question 2: Text is odd",
      "Question 3: Points is not a number",
    ]);
    expect((await posted(page)).values).toEqual(form.values);
  });
});

test("a constructor's value is a default for a new record, and changes no stored one", () => {
  const script = "window.Question = class { points = ko.observable(5) }";
  const { vm, press, shown } = open(script);
  press("add:questions");
  expect([vm.questions().map((each) => each.points()), shown("points")]).toEqual([
    [1, 2, null, 5],
    ["1", "2", "", "5"],
  ]);
});

test("a constructor may add a first row", () => {
  const script =
    "window.Survey = class { constructor() { if (!this.questions().length) this.questions.push({ text: 'A' }); } }";
  const page = formPage(Survey.form(), { script });
  expect([page.vm.questions().length, page.shown("text")]).toEqual([1, ["A"]]);
});

describe("a mapping", () => {
  const ways = [
    ["static", (mapping) => `window.Survey = class { static mapping = ${mapping} }`],
    ["passed", (mapping) => `ko.form(form, { mapping: ${mapping} })`],
  ];

  describe.each(ways)("that is %s", (_, withMapping) => {
    test.each(['{ copy: ["notes"] }', '{ observe: ["title"] }'])("keeps a plain property with %s", (mapping) => {
      const { vm, type, shown } = open(withMapping(mapping));
      expect([vm.title(), vm.notes]).toEqual(["Lunch", "Friday"]);
      type("notes", "Monday");
      expect(vm.notes).toBe("Monday");
      vm.notes = "Sunday";
      expect(shown("notes")).toEqual(["Sunday"]);
    });

    test("leaves out what it ignores, which is still posted", async () => {
      const page = open(withMapping('{ ignore: ["notes"] }'));
      expect("notes" in page.vm).toBe(false);
      page.type("notes", "Monday");
      expect((await posted(page)).values.notes).toBe("Monday");
    });

    test("creates and updates fields", () => {
      const mapping = `{ title: { create: (o) => Object.assign(ko.observable(o.data), { ours: true }) },
        notes: { update: (o) => o.data + "!" } }`;
      const { vm, shown } = open(withMapping(mapping));
      expect([vm.title.ours, vm.title.error(), shown("notes")]).toEqual([true, null, ["Friday!"]]);
    });

    test("creates rows, also added ones, whose own rows keep their class", () => {
      const page = open(`window.Asked = class {}; window.Choice = class {}; ${withMapping(MAP_QUESTION)}`);
      const { vm, window } = page;
      page.press("add:questions");
      expect(vm.questions().map((each) => each instanceof window.Asked)).toEqual([true, true, true, true]);
      expect(vm.questions()[0].choices()[1]).toBeInstanceOf(window.Choice);
      expect(vm.$form.toJSON().questions.slice(0, 3)).toEqual(lunch().questions);
    });

    test("gives a hook the row's values and its parent, at any depth", () => {
      const mapping = `{ questions: { create: (o) => ({ parent: () => o.parent }) }, cover: { create: () => ({ n: 1 }) },
        choices: { create: () => ({ n: 2 }), update: (o) => Object.assign(o.target, { first: o.data.label }) } }`;
      const { vm } = open(withMapping(mapping));
      const [question] = vm.questions();
      expect(question.parent()).toBe(vm);
      expect([vm.cover().n, question.choices()[0].n, question.choices()[0].first]).toEqual([1, 2, "Here"]);
    });
  });

  test("may create the root", () => {
    const { vm } = open("ko.form(form, { mapping: { create: (o) => ({ first: o.data.title }) } })");
    expect([vm.first, vm.title()]).toEqual(["Lunch", "Lunch"]);
  });

  test("that copies a field still drives a constructor's computed", () => {
    const { vm, type } = open(
      'window.Survey = class { static mapping = { copy: ["notes"] }; echo = ko.computed(() => this.notes) }',
    );
    type("notes", "Monday");
    expect(vm.echo()).toBe("Monday");
  });
});

describe("a new row", () => {
  test("is made from addItem's viewmodel", () => {
    const block = (f) => [
      f.fieldsFor("questions", (q) => q.input("text")),
      f.addItem("questions", { viewmodel: "Asked" }),
    ];
    const { vm, press, window } = open("window.Asked = class {}", { block });
    press("add:questions");
    expect(vm.questions().map((each) => each instanceof window.Asked)).toEqual([false, false, false, true]);
  });

  test.each([
    ["an instance", 'new Asked({ text: "D" })'],
    ["a mapped object", 'ko.mapping.fromJS({ text: "D", choices: [] })'],
    ["a mapped instance", 'ko.mapping.fromJS({ text: "D" }, {}, new Asked())'],
    ["a mapped copy of a stored row", 'ko.mapping.fromJS({ id: 12, text: "D" })'],
  ])("can be %s that an action pushes", async (_, row) => {
    const script = `${ASKED}; window.Survey = class { addQuestion() { this.questions.push(this.last = ${row}); } }`;
    const block = (f) => [everyInput(f), html`<p>${f.action("More", "addQuestion")}</p>`];
    const page = open(script, { block });
    const { vm } = page;
    page.all("p > button").at(-1).click();
    page.type("questions_attributes_3_points", "4");
    expect([vm.questions()[3] === vm.last, vm.last.points()]).toEqual([true, 4]);
    expect((await posted(page)).values.questions).toEqual([
      ...lunch().questions,
      { text: "D", points: 4, choices: [] },
    ]);
  });
});
