import { defineModel, field, formFor, hasMany } from "knockform";
import { expect, test } from "vitest";

const define = (options, kind) => () =>
  defineModel("expense", { kind: field.string({ options }), distance: field.integer({ when: { kind } }) });

test.each([
  [[["By car", "mileage"]], "By car"],
  [["purchase", "mileage"], "Mileage"],
  [[["Travel", [{ label: "By car", value: "mileage" }]]], ["purchase", "by car"]],
  [{ "By car": "mileage" }, "By car"],
])("a condition that names a choice of %j as %j is told its value", (options, kind) => {
  expect(define(options, kind)).toThrow(/expense\.distance asks whether kind is .* that choice is "mileage"/);
});

test.each([
  [["mileage"], "taxi"],
  [["mileage"], ["mileage", "Mileage"]],
  [{ a: "b", b: "a" }, "a"],
  [() => ["mileage"], "Mileage"],
])("with the choices %j, a condition may name %j, which a stored record could have", (options, kind) => {
  expect(define(options, kind)).not.toThrow();
});

test("a row's field that is asked of the form's builder points to the row's builder", () => {
  const Claim = defineModel("claim", { expenses: hasMany(defineModel("expense", { price: field.decimal() })) });
  const render = (name) => () => formFor(Claim.form(), (f) => f.fieldsFor("expenses", () => f.input(name)));
  expect(render("price")).toThrow(
    /claim has no field "price".* For the one in expenses, use the builder that fieldsFor/,
  );
  expect(render("cost")).toThrow(/It has: expenses\.$/);
});

test("a file's size with a unit is told to be bytes", () => {
  expect(() => defineModel("expense", { receipt: field.file({ size: "5MB" }) })).toThrow("a whole number of bytes");
});
