import { defineModel, field, hasMany } from "knockform";
import { expect, test } from "vitest";
import { render } from "./page.js";

const lookup = { search: () => [], find: (ids) => ids.map((value) => ({ value, label: "Acme" })) };
const jobWith = (options) => defineModel("job", { firmId: field.integer({ lookup, ...options }) });
const choicesIn = (form) => render(form, (f) => f.inputs()).texts("[data-boxes] label");

test("a lookup offers None only if it may be left blank", () => {
  expect(choicesIn(jobWith({}).form({ firmId: 1 }))).toEqual(["Acme", "None"]);
  expect(choicesIn(jobWith({ presence: true }).form({ firmId: 1 }))).toEqual(["Acme"]);
});

test("a required lookup offers None in a new row that is skipped while blank", () => {
  const Career = defineModel("career", { jobs: hasMany(jobWith({ presence: true }), { rejectIf: "allBlank" }) });
  const form = Career.form({ id: 1, jobs: [{ id: 1, firmId: 1 }, { firmId: 1 }] });
  expect(choicesIn(form)).toEqual(["Acme", "Acme", "None"]);
});
