import { addTranslations, defineModel, defineRule, FormBuilder, field, formFor, themes } from "knockform";
import { describe, expect, test } from "vitest";
import { render } from "./page.js";

describe("a form that follows another of its model", () => {
  const Note = defineModel("note", { title: field.string(), weight: field.float() });
  const title = (f) => f.input("title");

  test("has its own value, ids and options", () => {
    render(Note.form({ id: 1, title: "First" }), (f) => f.input("title", { hint: "For the first" }));
    for (const text of ["<Second>", "", null]) {
      const form = Note.form({ id: 2, title: text });
      const page = render(form, { namespace: "b" }, (f) => f.input("title", { hint: "For the second" }));
      expect(page.attrs("#b_note_title", "value")).toEqual([text]);
      expect(page.texts("#b_note_title-hint")).toEqual(["For the second"]);
      expect(page.root.innerHTML).not.toMatch(/first/i);
    }
  });

  test("has the hidden input that says how its number is posted", () => {
    for (const weight of [1.5, 2.5, 3.5]) {
      const page = render(Note.form({ weight }, { locale: "de" }), (f) => f.input("weight", { as: "number" }));
      expect(page.attrs('[name="note[_controls][note.weight]"]', "value")).toEqual(["number"]);
    }
  });

  test("shows translations that were added in between", () => {
    const Memo = defineModel("keptMemo", { title: field.string() });
    expect(render(Memo.form(), title).texts("label")).toEqual(["Title"]);
    addTranslations({ en: { helpers: { label: { keptMemo: { title: "Heading" } } } } });
    expect(render(Memo.form(), title).texts("label")).toEqual(["Heading"]);
  });

  test("follows an application's theme that has changed", () => {
    const theme = { ...themes.default };
    for (const name of ["wide", "narrow"]) {
      theme.input = name;
      expect(render(Note.form(), { theme }, title).attrs("#note_title", "class")).toEqual([name]);
    }
  });

  test("asks an application's rule for its attributes again", () => {
    let today = "";
    const past = defineRule("keptPast", () => true, { attributes: () => ({ max: today }) });
    const Visit = defineModel("visit", { day: field.date({ validate: past() }) });
    for (today of ["2030-01-01", "2030-01-02"]) {
      expect(render(Visit.form(), (f) => f.input("day")).attrs("#visit_day", "max")).toEqual([today]);
    }
  });

  test("calls a helper that a class field or a changed prototype has replaced", () => {
    const stock = FormBuilder.prototype.label;
    function byTitle(name) {
      return stock.call(this, name, this.object.title);
    }
    class WithField extends FormBuilder {
      override label = byTitle;
    }
    const labels = (options) =>
      ["One", "Two"].flatMap((text) => render(Note.form({ title: text }), options, title).texts("label"));
    formFor(Note.form({ title: "Earlier" }), title);
    expect(labels({ builder: WithField })).toEqual(["One", "Two"]);
    FormBuilder.prototype.label = byTitle;
    try {
      expect(labels({})).toEqual(["One", "Two"]);
    } finally {
      FormBuilder.prototype.label = stock;
    }
  });
});
