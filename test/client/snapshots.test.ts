import { defineModel, field } from "knockform";
import { expect, test } from "vitest";
import { restore } from "../../helpers/client/core/merging/restore.js";
import { takeSnapshot } from "../../helpers/client/core/merging/snapshot.js";
import { lunch, Survey, stateOf } from "./models.js";

function carriedOver(form, edit, later = form) {
  const [first, second] = [stateOf(form), stateOf(later)];
  edit(first.vm);
  const text = JSON.stringify(takeSnapshot(first.formState));
  restore(second.formState, JSON.parse(text));
  return { text, before: first.vm, after: second.vm };
}

test("a new record comes back with its rows, and with input that did not parse", () => {
  const { before, after } = carriedOver(Survey.form({ questions: [{}, {}] }), (vm) => {
    vm.questions.shift();
    vm.questions.unshift({ text: "A", choices: [{ label: "x" }] });
    vm.questions()[1].text("B").points("many");
  });
  expect(after.$form.toJSON()).toEqual(before.$form.toJSON());
  after.$form.validate();
  expect(after.questions()[1].points.error()).toBe("is not a number");
});

test("a blank row that the page starts with is not doubled by a row that was saved meanwhile", () => {
  const withBlank = (...more) => Survey.form({ ...lunch(), questions: [...lunch().questions, ...more, {}] });
  const { after } = carriedOver(withBlank(), (vm) => vm.questions()[3].text("M"), withBlank({ id: 14, text: "T" }));
  expect(after.questions().map((each) => `${each.text()}${each.id() ?? ""}`)).toEqual([
    "A11",
    "B12",
    "C13",
    "M",
    "T14",
  ]);
});

test("a snapshot holds no password and no upload", () => {
  const User = defineModel("user", {
    name: field.string(),
    password: field.password({ confirmation: true }),
    photo: field.file(),
  });
  const { text, after } = carriedOver(User.form({ id: 1 }), (vm) =>
    vm
      .name("A")
      .password("secret")
      .password_confirmation("secret")
      .photo(new File(["x"], "secret.png")),
  );
  expect(text).not.toContain("secret");
  expect([after.name(), after.password(), after.photo()]).toEqual(["A", null, null]);
});
