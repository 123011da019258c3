import { defineModel, field } from "knockform";
import { expect, test } from "vitest";
import { formPage } from "../support/jsdom-page.js";

const Reply = defineModel("reply", { coming: field.boolean() });
const unanswered = () => Reply.form({ id: 1, coming: null });

test("choosing No for a question that had no answer is a change", () => {
  const { vm, type } = formPage(unanswered(), { block: (f) => f.input("coming", { as: "radio" }) });
  type("coming_false", true);
  expect([vm.coming(), vm.$form.dirty()]).toEqual([false, true]);
});

test("ticking a box and unticking it again is none", () => {
  const { vm, type } = formPage(unanswered());
  for (const ticked of [true, false]) type("coming", ticked);
  expect(vm.$form.dirty()).toBe(false);
});
