import { defineModel, field, hasMany, hasOne, html } from "knockform";
import { describe, expect, it } from "vitest";
import { formPage } from "../support/jsdom-page.js";
import { render } from "./page.js";

const Task = defineModel("task", { text: field.string({ presence: true }), done: field.boolean() });
const Address = defineModel("address", { town: field.string() });
const Plan = defineModel("plan", { tasks: hasMany(Task, { allowDestroy: true }), address: hasOne(Address) });
const tasks = ["a", "b", "c"].map((text, at) => ({ id: at + 1, text, done: text === "b" }));
const record = { id: 1, tasks };
const row = (t) => [t.input("text"), t.input("done"), t.removeItem()];
const textsIn = (page, selector = "form") => page.all(`${selector} [name$="[text]"]`).map(({ value }) => value);
const saved = async (page) => (await Plan.parse(String(page.body()), { record })).values.tasks.map(({ text }) => text);

describe("fieldsFor with an object", () => {
  it("renders the given rows in the given order, and leaves the others as they are", async () => {
    const page = render(Plan.form(record), (f) => f.fieldsFor("tasks", [{ id: "3" }, tasks[0]], row));
    expect(textsIn(page)).toEqual(["c", "a"]);
    page.one("#plan_tasks_attributes_2_text").value = "z";
    expect(await saved(page)).toEqual(["a", "b", "z"]);
  });

  it("can be called for each row, with one template for all", () => {
    const page = render(Plan.form(record), (f) => f.object.tasks.map((task) => f.fieldsFor("tasks", task, row)));
    expect([textsIn(page), page.all("template[data-rows]").length]).toEqual([["a", "b", "c"], 1]);
  });

  it("makes a new row of a new object, without changing the form", async () => {
    const form = Plan.form(record);
    const block = (f) => [
      f.fieldsFor("address", f.object.address ?? { town: "Oban" }, (a) => a.input("town")),
      ["x", "y"].map((text) => f.fieldsFor("tasks", { text }, row)),
    ];
    const page = render(form, block);
    expect([form.values.address, form.values.tasks.length]).toEqual([null, 3]);
    const posted = await Plan.parse(page.body(), { record });
    expect(posted.values.address).toEqual({ town: "Oban" });
    expect(await saved(page)).toEqual(["a", "b", "c", "x", "y"]);
    expect(textsIn(render(posted, block))).toEqual(["x", "y"]);
    expect(await saved(formPage(form, { block }))).toEqual(["a", "b", "c", "x", "y"]);
  });

  it("leaves no row in the form when the template throws", () => {
    const form = Plan.form(record);
    expect(() => render(form, (f) => [f.fieldsFor("tasks", { text: "d" }, row), f.input("zz")])).toThrow("zz");
    expect(form.values.tasks.map(({ text }) => text)).toEqual(["a", "b", "c"]);
  });

  it("shows again what was typed and added, though no call chooses it", async () => {
    const open = (f) => f.object.tasks.filter(({ id, done }) => id && !done);
    const block = (f) => [f.fieldsFor("tasks", open(f), row), f.addItem("tasks")];
    const page = render(Plan.form(record), block);
    page.one("#plan_tasks_attributes_0_done").checked = true;
    const again = render(await Plan.parse(page.body(page.one("[value='add:tasks']")), { record }), block);
    expect(textsIn(again)).toEqual(["c", "a", ""]);
    expect(again.one("#plan_tasks_attributes_0_done").checked).toBe(true);
  });

  it("keeps each call's rows apart with the script, and adds rows to the last", async () => {
    const block = (f) => html`<div id="done">${f.fieldsFor("tasks", [tasks[1]], row)}</div>
      <div id="open">${f.fieldsFor("tasks", [tasks[2], tasks[0]], row)}</div> ${f.addItem("tasks")}`;
    const page = formPage(Plan.form(record), { block });
    expect(page.vm.tasks()).toHaveLength(3);
    page.press("add:tasks");
    page.type("tasks_attributes_3_text", "d");
    expect([textsIn(page, "#done"), textsIn(page, "#open")]).toEqual([["b"], ["c", "a", "d"]]);
    page.press("remove:tasks[1]");
    expect(await saved(page)).toEqual(["a", "c", "d"]);
    page.vm.$form.undo();
    expect([textsIn(page, "#done"), textsIn(page, "#open")]).toEqual([["b"], ["c", "a", "d"]]);
  });

  it("does not check a stored row that it leaves out, but checks those that it shows", async () => {
    const record = { id: 1, tasks: [{ id: 1, text: "" }, tasks[1]] };
    const block = (f) => [f.errorSummary(), f.fieldsFor("tasks", [{ id: 2 }], row)];
    const scripted = formPage(Plan.form(record), { block });
    expect(scripted.vm.isValid()).toBe(true);
    const plain = render(Plan.form(record), block);
    for (const page of [plain, scripted]) expect((await Plan.parse(String(page.body()), { record })).ok).toBe(true);
    scripted.type("tasks_attributes_1_text", "");
    expect(scripted.vm.isValid()).toBe(false);
    const { errors } = await Plan.parse(String(scripted.body()), { record });
    expect([...errors].map(({ path }) => path)).toEqual(["tasks[1].text"]);
  });

  it("does not check a row that it leaves out below another row", async () => {
    const Book = defineModel("book", { plans: hasMany(Plan) });
    const plans = [1, 2, 3].map((id) => ({
      id,
      tasks: [
        { id: id * 10, text: "" },
        { id: id * 10 + 1, text: "a" },
      ],
    }));
    const record = { id: 1, plans };
    const block = (f) => f.fieldsFor("plans", (p) => p.fieldsFor("tasks", p.object.tasks.slice(1), row));
    const page = formPage(Book.form(record), { block });
    expect(page.vm.isValid()).toBe(true);
    expect(await page.vm.$form.validate()).toBe(true);
    expect((await Book.parse(String(page.body()), { record })).ok).toBe(true);
  });

  it("gives a form without a model an object that its own lacks", () => {
    const block = (f) => f.fieldsFor("permission", { admin: true, secret: "s" }, (p) => p.checkBox("admin"));
    const page = formPage({ name: "Al" }, { options: { as: "person" }, block });
    expect(page.vm.permission().admin()).toBe(true);
    expect(page.body().getAll("person[permission_attributes][admin]")).toEqual(["0", "1"]);
    expect(page.form.outerHTML).not.toContain("secret");
  });

  it.each([
    [{ id: 9 }, /the id 9, which is not among the rows/],
    [{ spar: true }, /"spar"/],
    [["a"], /takes an object or a list of objects, but got a/],
    [Promise.resolve([]), /Add await/],
  ])("names the mistake in %j", (given, message) => {
    expect(() => render(Plan.form(record), (f) => f.fieldsFor("tasks", given, row))).toThrow(message);
  });
});
