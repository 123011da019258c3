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
