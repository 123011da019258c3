import { describe, expect, test } from "vitest";
import { formPage } from "../support/jsdom-page.js";
import { lunch, Survey } from "./models.js";

const open = (script = "") => formPage(Survey.form(lunch()), { script });
const ROW = "ko.form(form).questions()[0].choices()[1]";
const THERE = { id: 22, label: "There" };

describe("a row that nothing has used yet", () => {
  test.each([
    [`Object.keys(${ROW})`, ["id", "label"]],
    [`ko.toJS(${ROW})`, THERE],
    [`ko.toJS({ ...${ROW} })`, THERE],
    [`ko.mapping.toJS(${ROW})`, THERE],
    [`!!ko.mapping.isMapped(${ROW})`, true],
    [`Object.create(${ROW}).label()`, "There"],
    [`${ROW}.label === ${ROW}.label`, true],
    [`${ROW}.$form.toJSON()`, THERE],
    [`Object.keys(${ROW}.errors)`, ["label", "base"]],
  ])("gives its values to %s", (code, expected) => {
    expect(open().run(code)).toEqual(expected);
  });

  test.each([`${ROW}.label("Away")`, `ko.mapping.fromJS({ label: "Away" }, ${ROW})`])(
    "posts what %s writes",
    (code) => {
      const page = open();
      page.run(code);
      expect(page.body().get("survey[questions_attributes][0][choices_attributes][1][label]")).toBe("Away");
    },
  );

  test("keeps what the page puts in a member's place", () => {
    expect(open().run(`${ROW}.label = "mine"; ko.toJS(${ROW})`)).toEqual({ id: 22, label: "mine" });
  });

  test.each(["freeze", "seal", "preventExtensions"])("takes input and posts it after Object.%s", (lock) => {
    const page = open();
    page.run(`Object.${lock}(${ROW})`);
    page.type("choices_attributes_1_label", "Away");
    expect(page.run(`ko.mapping.toJS(${ROW})`)).toEqual({ id: 22, label: "Away" });
    page.run(`${ROW}.label("Home")`);
    expect(page.shown("label")).toEqual(["Here", "Home"]);
  });

  test.each([
    [`Object.defineProperty(${ROW}, "label", { value: "mine" })`, { id: 22, label: "mine" }],
    [`Object.defineProperty(${ROW}, "label", { get: () => "mine" })`, { id: 22, label: "mine" }],
    [`Object.defineProperty(${ROW}, "label", { enumerable: false })`, { id: 22 }],
    [`Object.create(${ROW}).label = "its heir's"`, THERE],
    [`delete ${ROW}.label`, { id: 22 }],
  ])("is as the page left it after %s", (code, expected) => {
    const page = open();
    expect(page.run(`${code}; ko.toJS(${ROW})`)).toEqual(expected);
    expect(page.run(`${ROW}.$form.toJSON()`)).toEqual(THERE);
  });

  test.each(["ignore", "copy", "observe"])("has its observables though a later default option says %s", (option) => {
    const page = open(`ko.form(form); ko.mapping.defaultOptions().${option} = ["label"]`);
    expect(page.run(`[${ROW}.id(), ${ROW}.label(), ko.mapping.defaultOptions().${option}]`)).toEqual([
      22,
      "There",
      ["label"],
    ]);
  });

  test("is a dependency only through the members that a computed reads", () => {
    const count = open().run(`{ const row = ${ROW}; ko.computed(() => row.label()).getDependenciesCount() }`);
    expect(count).toBe(1);
  });

  test("keeps the values that it was given, though their object changes", () => {
    const page = open(`window.model = ${JSON.stringify(lunch())};
      ko.form(form, { model });
      Object.assign(model.questions[0].choices[1], { id: 99, label: "Later" })`);
    expect(page.run(`ko.toJS(${ROW})`)).toEqual(THERE);
  });

  test("lacks a member that knockout-mapping's default options ignore", () => {
    expect(open('ko.mapping.defaultOptions().ignore = ["label"]').run(`Object.keys(${ROW})`)).toEqual(["id"]);
  });

  test("is mapped once, when it is first used", () => {
    const page = open(`{
      const { fromJS } = ko.mapping;
      window.labels = [];
      ko.mapping.fromJS = (data, ...rest) => (data.label && labels.push(data.label), fromJS(data, ...rest));
    }`);
    expect(page.run(`${ROW}.id(); ${ROW}.label(); labels`)).toEqual(["There"]);
  });
});
