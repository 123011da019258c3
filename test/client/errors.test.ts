import { defineModel, defineRule, defineType, field, hasMany } from "knockform";
import { describe, expect, test } from "vitest";
import { formPage } from "../support/jsdom-page.js";
import { lunch, Question, Survey } from "./models.js";

const open = (model = Survey) => formPage(model.form(lunch()));

test("a client error shows once the field is left, and clears while typing", () => {
  const { vm, type } = open();
  type("title", "", { stay: true });
  expect([vm.errors.title(), vm.isValid()]).toEqual([null, false]);
  type("title", "");
  expect(vm.errors.title()).toBe("can't be blank");
  type("title", "T", { stay: true });
  expect([vm.errors.title(), vm.isValid()]).toEqual([null, true]);
});

test("both sides' errors are one list without repeats", () => {
  const { vm } = open();
  vm.title("");
  vm.$form.setErrors({ title: ["is dull", "can't be blank", "is dull"] });
  expect(vm.title.errors()).toEqual(["can't be blank", "is dull"]);
});

test("a server error follows its row, and stays until that value changes", () => {
  const { vm, type, press } = open();
  vm.$form.setErrors({ "questions[1].text": "is taken" });
  type("title", "Tea");
  type("questions_attributes_1_points", "9");
  type("questions_attributes_1_text", "B");
  press("remove:questions[0]");
  press("down:questions[1]");
  expect([vm.$form.validate(), vm.$form.messages()]).toEqual([true, ["Question 2: Text is taken"]]);
  type("questions_attributes_1_text", "b", { stay: true });
  expect(vm.$form.messages()).toEqual([]);
});

test("a new row starts clean, and a removed one is not checked", () => {
  const { vm, press, type } = open();
  press("add:questions");
  type("questions_attributes_0_choices_attributes_0_label", "");
  expect(vm.$form.validate()).toBe(false);
  press("remove:questions[3]");
  press("remove:questions[0]");
  expect(vm.isValid()).toBe(true);
  press("add:questions");
  expect([vm.$form.messages(), vm.isValid()]).toEqual([[], false]);
});

test("a collection's errors are its own, and are checked again on each edit", () => {
  const { vm } = open(
    Survey.extend({ questions: hasMany(Question, { allowDestroy: true, length: { minimum: 3 }, distinct: "text" }) }),
  );
  vm.questions.pop();
  expect(vm.$form.messages()).toEqual(["Questions must have at least 3 entries"]);
  vm.questions.add().text("A");
  expect(vm.$form.messages()).toEqual(["Question 3: Text has already been taken"]);
  vm.questions()[0].text("Z");
  expect(vm.$form.messages()).toEqual([]);
});

test("a confirmation waits to be visited, and is checked again when either side changes", () => {
  const { vm, type } = formPage(defineModel("user", { password: field.password({ confirmation: true }) }).form());
  type("password", "a");
  expect(vm.$form.messages()).toEqual([]);
  type("password_confirmation", "b");
  expect(vm.errors.password_confirmation()).toBe("doesn't match Password");
  type("password", "b");
  expect(vm.$form.messages()).toEqual([]);
});

test.each([
  ["base", "Wrong"],
  ["owner", "Owner Wrong"],
  ["author", "Author Wrong"],
  ["questions[1]", "Question 2: Wrong"],
  ["questions[1].base", "Question 2: Wrong"],
  ["questions_attributes[1].text", "Question 2: Text Wrong"],
  ["questions.0.choices.1.label", "Question 1, Choice 2: Label Wrong"],
  ["cover.caption", "Cover: Caption Wrong"],
  ["questions.text", "Questions text Wrong"],
  ["questions[9].title", "Questions title Wrong"],
  ["questions[9]", "Questions Wrong"],
  ["__proto__", "Proto Wrong"],
])("a server error on %s is shown as %j, also in a summary that is open", (path, sentence) => {
  const { vm, texts } = open(Survey.extend({ authorId: field.integer() }));
  vm.$form.setErrors({ notes: "is odd" });
  vm.$form.setErrors({ notes: "is odd", [path]: "Wrong" });
  expect(texts("[data-summary] li").sort()).toEqual(["Notes is odd", sentence].sort());
  expect([vm.title.error(), vm.authorId.error()]).toEqual([null, path === "author" ? "Wrong" : null]);
});

test("a row whose removal is refused comes back with its error", () => {
  const { vm, press, shown } = open();
  press("remove:questions[1]");
  vm.$form.setErrors({ "questions[1].base": "Has answers" });
  expect([shown("text"), vm.questions()[1].errors.base()]).toEqual([["A", "B", "C"], "Has answers"]);
});

test("a stored row that the template leaves out does not keep the form from being saved", () => {
  const record = { ...lunch(), questions: [{ id: 11, text: "" }] };
  expect(formPage(Survey.form(record), { block: (f) => f.input("title") }).vm.$form.validate()).toBe(true);
  expect(formPage(Survey.form(record)).vm.$form.validate()).toBe(false);
});

test("typing that changes no message tells nobody who watches the messages", () => {
  const { vm, type } = open();
  type("questions_attributes_0_points", "x");
  vm.$form.validate();
  const heard = [];
  vm.$form.messages.subscribe((messages) => heard.push(messages));
  type("title", "Tea");
  type("questions_attributes_0_points", "xy");
  expect(heard).toEqual([]);
  type("questions_attributes_0_points", "1.5");
  expect(heard.at(-1)).toEqual(["Question 1: Points must be an integer"]);
});

test("in a large form isValid is current when read, and its subscribers hear later", async () => {
  const questions = Array.from({ length: 60 }, (_, id) => ({ id, text: "A" }));
  const { vm } = formPage(Survey.form({ ...lunch(), questions }));
  const heard = [];
  vm.isValid.subscribe((valid) => heard.push(valid));
  vm.questions()[59].text("");
  expect([heard.length, vm.isValid()]).toEqual([0, false]);
  await expect.poll(() => heard).toEqual([false]);
});

describe("a custom rule and type", () => {
  const check = (value, { options }) => value % options.step === 0;
  const type = {
    parse: (text) => (/^\d+%$/.test(text) ? Number.parseInt(text, 10) : undefined),
    format: (value) => `${value}%`,
  };
  const Line = defineModel("line", {
    eggs: field.integer({ validate: defineRule("boxes", check)({ step: 6, message: "must fill boxes" }) }),
    tax: defineType("percent", type)({ presence: true }),
  });

  function typeInto(register) {
    const page = formPage(Line.form({ id: 1, eggs: 6, tax: 5 }));
    register(page.ko.form);
    const { vm } = page;
    expect([vm.$form.validate(), vm.$form.dirty()]).toEqual([true, false]);
    page.type("eggs", "7");
    page.type("tax", "20%");
    const tax = vm.tax();
    page.type("tax", "lots");
    return [tax, vm.$form.messages()];
  }

  test("run in a page that registers them", () => {
    const register = (form) => [form.defineRule("boxes", check), form.defineType("percent", type)];
    expect(typeInto(register)).toEqual([20, ["Eggs must fill boxes", "Tax is invalid"]]);
  });

  test("are left to the server in a page that does not", () => {
    expect(typeInto(() => {})).toEqual(["20%", []]);
  });
});
