import { defineModel, field, hasMany } from "knockform";
import { describe, expect, test } from "vitest";
import { Account, Application } from "./application.js";

const text = field.string();
const layout = (model) => model.steps?.map(({ name, members }) => `${name}: ${members.join(" ")}`);
const post = (_step, _intent, application, more = {}) => Application.parse({ _step, _intent, application, ...more });
const outcome = ({ ok, status, step, errors }) => ({ ok, status, step, errors: Object.keys(errors.toJSON()) });
const COMPLETE = { name: "Ann", city: "Oslo" };

describe("declaring steps", () => {
  test.each([
    [{ one: ["a"] }, "form.b is in no step"],
    [{ one: ["a", "b"], two: ["b"] }, 'form.b is in the step "one", and again in "two"'],
    [{ one: ["a", "b", "c"] }, /"one" of form.*"c"/],
    [{ 2: ["a"], 1: ["b"] }, "starting with a letter"],
    [["a", "b"], "an object with the members of each step"],
    [{ one: "a" }, "an object with the members of each step"],
    [{}, "an object with the members of each step"],
  ])("%j is refused", (steps, message) => {
    expect(() => defineModel("form", { a: text, b: text }, { steps })).toThrow(message);
  });

  test("an implied confirmation is in its field's step, and leaves with it", () => {
    expect(layout(Account)[0]).toBe("login: email password password_confirmation");
    expect(layout(Account.omit("password"))[0]).toBe("login: email");
  });

  test("pick and omit drop a step that loses its members, and keep a review", () => {
    expect(layout(Application.pick("name", "city"))).toEqual(["about: name", "work: city", "review: "]);
  });

  test("extend must place what it adds, in a step that exists or in a new one before the review", () => {
    const Short = Application.pick("name", "city");
    expect(() => Short.extend({ pet: text })).toThrow("application.pet is in no step");
    expect(layout(Short.extend({ city: field.text() }))).toEqual(layout(Short));
    expect(layout(Short.extend({ pet: text, age: text }, { steps: { about: ["age"], pets: ["pet"] } }))).toEqual([
      "about: name age",
      "work: city",
      "pets: pet",
      "review: ",
    ]);
  });

  test("steps that place every member replace the earlier ones", () => {
    const steps = { first: ["city"], second: ["name"] };
    expect(layout(Application.pick("name", "city").extend({}, { steps }))).toEqual(["first: city", "second: name"]);
  });

  test("a row's steps do not count", async () => {
    const Batch = defineModel("batch", { applications: hasMany(Application) });
    const form = await Batch.parse({ batch: { applications: [{ name: "Ann" }] } });
    expect(outcome(form)).toEqual({ ok: false, status: 422, step: undefined, errors: ["applications[0].city"] });
    await expect(Batch.parse({ _intent: "next", batch: {} })).rejects.toMatchObject({ status: 400 });
  });
});

describe("changing step", () => {
  test("a form opens at its first step", () => {
    expect(Application.form().step).toBe("about");
  });

  test.each([
    ["about", "next", { name: "" }, 422, "about", ["name"]],
    ["about", "next", { name: "Root" }, 422, "about", ["name"]],
    ["about", "next", { name: "Ann" }, 200, "work", []],
    ["about", "next", { name: "Ann", needsVisa: true }, 200, "visa", []],
    [undefined, "next", { name: "Ann" }, 200, "work", []],
    ["work", "next", { city: "Oslo", jobs: [{ title: "" }] }, 422, "work", ["jobs[0].title"]],
    ["work", "next", { city: "Oslo" }, 200, "review", []],
    ["review", "next", COMPLETE, 200, "review", []],
    ["work", "back", {}, 200, "about", []],
    ["work", "back", { needsVisa: true }, 200, "visa", []],
    ["about", "back", {}, 200, "about", []],
    ["review", "step:work", {}, 200, "work", []],
    ["about", "step:review", { name: "Ann" }, 422, "work", ["city"]],
    ["work", "step:review", { city: "Oslo" }, 422, "about", ["name"]],
    ["about", "step:review", COMPLETE, 200, "review", []],
    ["about", "step:visa", { name: "Ann" }, 200, "work", []],
    ["about", "errors:work", {}, 422, "work", ["name", "city"]],
    ["work", "add:jobs", {}, 200, "work", []],
    ["review", "save", { name: "Ann", needsVisa: true }, 422, "visa", ["visaYears", "city"]],
  ])("from %s, %s with %j answers %i and shows %s", async (from, intent, values, status, step, errors) => {
    expect(outcome(await post(from, intent, values))).toEqual({ ok: false, status, step, errors });
  });

  test.each([
    ["about", "step:nowhere"],
    ["nowhere", "next"],
  ])("from %s, %s is malformed", async (from, intent) => {
    await expect(post(from, intent, COMPLETE)).rejects.toThrow('"nowhere" is not a step of this form');
  });

  test("a submit is a save from any step, or from none", async () => {
    for (const from of ["about", "gone", undefined]) expect((await post(from, undefined, COMPLETE)).ok).toBe(true);
  });

  test("an error that is added after the rules opens its step", async () => {
    const form = await post("review", "save", COMPLETE);
    form.errors.add("base", "Try later");
    expect(form.step).toBe("review");
    form.errors.add("city", "taken");
    expect(form.step).toBe("work");
  });

  test("Next runs no rule of another step, and of the whole record's keeps what is about its own", async () => {
    const ran = [];
    const noting = (name) => field.string({ validate: () => !!ran.push(name) });
    const validate = () => ({ a: "is odd", b: "is odd", base: "Nothing fits" });
    const Pair = defineModel("pair", { a: noting("a"), b: noting("b") }, { validate, steps: { a: ["a"], b: ["b"] } });
    const form = await Pair.parse({ _intent: "next", _step: "a", pair: { a: "1", b: "2" } });
    expect([ran, form.errors.toJSON()]).toEqual([["a"], { a: ["is odd"] }]);
  });

  test("Next does not bring a page up to a newer version of its record", async () => {
    const record = { id: 1, ...COMPLETE, lock_version: 2 };
    const form = await Application.parse({ _intent: "next", _version: "1", application: COMPLETE }, { record });
    expect([form.status, form.step, form.version]).toEqual([200, "work", "1"]);
  });
});
