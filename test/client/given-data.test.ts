import { defineModel, field, hasMany } from "knockform";
import { describe, expect, test } from "vitest";
import { formPage } from "../support/jsdom-page.js";
import { lunch, Survey } from "./models.js";

const open = (script, settings = {}) => formPage(Survey.form(lunch()), { script, ...settings });

describe("a ready viewmodel", () => {
  const READY = 'window.ready = { title: ko.observable("Mine"), notes: ko.observable() };';

  test.each([
    ["ko.form", "ko.form(form, { viewmodel: ready })"],
    ["ko.applyBindings on the form", "ko.applyBindings(ready, form)"],
    ["ko.applyBindings on the body", "ko.applyBindings(ready)"],
  ])("given to %s keeps its values and is given the rest", (_, bind) => {
    const { vm, window, shown, type } = open(READY + bind);
    expect(vm).toBe(window.ready);
    expect([shown("title"), vm.notes(), vm.questions().length]).toEqual([["Mine"], "Friday", 3]);
    type("title", "Tea");
    expect(window.ready.title()).toBe("Tea");
  });

  test.each(["ko.applyBindings(ready, form)", "ko.applyBindings(ready)"])(
    "that comes late, by %s, leaves the form working",
    async (bind) => {
      const page = open(READY);
      await page.loaded();
      page.type("title", "Tea");
      page.run(bind);
      expect([page.vm.title(), page.shown("title")]).toEqual(["Tea", ["Tea"]]);
    },
  );

  test("is not made of a page's viewmodel that has none of the fields", () => {
    const { vm, window } = open("window.menu = { open: ko.observable() }; ko.applyBindings(menu)");
    expect([vm.title(), Object.keys(window.menu)]).toEqual(["Lunch", ["open"]]);
  });

  test("does not overwrite what a failed save brought back", async () => {
    const form = await Survey.parse("survey[title]=&survey[notes]=Typed");
    const script = 'ko.form(form, { viewmodel: { title: ko.observable("Mine"), notes: ko.observable("") } })';
    const { shown } = formPage(form, { script });
    expect([shown("title"), shown("notes")]).toEqual([[""], ["Typed"]]);
  });

  test("does not overwrite a plain object that is shown with its errors", () => {
    const { shown } = formPage(
      { name: "Typed" },
      {
        options: { as: "user", errors: { name: "is taken" } },
        block: (f) => f.textField("name"),
        script: 'ko.applyBindings({ name: ko.observable("") })',
      },
    );
    expect(shown("name")).toEqual(["Typed"]);
  });

  test("has its rows matched by id, and loses no stored one", () => {
    const row = '{ id: ko.observable(12), text: ko.observable("b") }';
    const { vm } = open(`ko.form(form, { viewmodel: { questions: ko.observableArray([${row}]) } })`);
    const rows = vm.questions().map((each) => [each.id(), each.text(), each.points()].join());
    expect(rows).toEqual(["12,b,2", "11,A,1", "13,C,"]);
  });

  test("can serve a second form after the first has gone", () => {
    const page = open(`${READY} ko.form(form, { viewmodel: ready }); ready.title.error(); ready.$form`);
    const { ko, window } = page;
    const fresh = open("").form.outerHTML;
    ko.form.dispose(page.form);
    page.document.body.innerHTML = fresh;
    const vm = ko.form(page.document.querySelector("form"), { viewmodel: window.ready });
    page.type("title", "");
    vm.questions.push({ text: "D" });
    expect([vm.title.error(), vm.$form.element.isConnected]).toEqual(["can't be blank", true]);
    expect(page.shown("text")).toEqual(["A", "B", "C", "D"]);
  });
});

describe("the model's data", () => {
  const other = { id: 1, title: "Other", extra: 7, questions: [{ id: 11, text: "Z" }] };

  test.each([
    ["formFor as an object", "", { model: other }],
    ["formFor as JSON", "", { model: JSON.stringify(other) }],
    ["ko.form as an object", `ko.form(form, { model: ${JSON.stringify(other)} })`, {}],
    ["ko.form as JSON", `ko.form(form, { model: '${JSON.stringify(other)}' })`, {}],
  ])("can be given to %s", (_, script, options) => {
    const { vm, shown } = open(script, { options });
    expect([shown("title"), shown("text"), vm.extra(), vm.cover(), vm.notes()]).toEqual([
      ["Other"],
      ["Z"],
      7,
      null,
      null,
    ]);
  });

  test("of a plain object is what the template uses, and what is included", () => {
    const user = { name: "A", age: 3, secret: "s", roles: [1, "1", 1], team: { name: "hasOwnProperty" }, pets: [] };
    const block = (f) => [f.textField("name"), f.numberField("age"), f.fieldsFor("pets", (g) => g.textField("kind"))];
    const page = formPage(user, { options: { as: "user", include: ["roles", "team"] }, block });
    const { vm, ko } = page;
    page.type("age", "4");
    vm.pets.push({ kind: "cat" });
    const { secret: _secret, ...shown } = user;
    expect(ko.toJS(vm)).toEqual({ ...shown, id: null, age: 4, pets: [{ id: null, kind: "cat" }] });
    expect(String(page.body())).toBe(
      String(new URLSearchParams("user[name]=A&user[age]=4&user[pets_attributes][0][kind]=cat")),
    );
  });

  test.each(["toJS", "mapping.toJS"])("comes back clean from ko.%s, whatever the words", (method) => {
    const Tag = defineModel("tag", { name: field.string(), words: field.list(field.string()) });
    const Note = defineModel("note", { tags: hasMany(defineModel("group", { tags: hasMany(Tag) })) });
    const tag = { id: 3, name: "hasOwnProperty", words: ["constructor", "a", "a", "__proto__"] };
    const page = formPage(Note.form({ id: 1, tags: [{ id: 2, tags: [tag] }] }));
    const { vm } = page;
    vm.tags()[0].tags.push({ name: "new" });
    expect([vm.isValid(), vm.errors.tags(), vm.$form.dirty()]).toEqual([true, null, true]);
    expect(page.run(`ko.${method}(ko.form(form))`)).toEqual({
      id: 1,
      tags: [{ id: 2, tags: [tag, { id: null, name: "new", words: [] }] }],
    });
  });
});
