import { buttonTo, defineModel, field, hasMany, html, raw } from "knockform";
import { expect, test } from "vitest";
import { attributesOf, render } from "./page.js";

const Step = defineModel("step", {
  name: field.string(),
  notes: hasMany(defineModel("note", { text: field.string() })),
});
const NEXT = { name: "commit", value: "Next" };

/** What the button that Enter presses adds to the request. */
function pressed(block) {
  const { form } = render(Step.form(), block);
  const button = [...form.querySelectorAll("button, input")].find(
    (each) => /submit|image/.test(each.type) && each.form === form,
  );
  return Object.fromEntries(Object.entries(attributesOf(button)).filter(([name]) => /^(name|value|form)/.test(name)));
}

test.each([
  ["a Back with its own address", (f) => f.submit("Back", { formaction: "/back" })],
  ["a Back that skips the rules", (f) => f.button("Back", { name: "back", formnovalidate: true })],
  ["a dialog's Cancel", (f) => f.button("Cancel", { formmethod: "dialog" })],
  ["a Preview in another tab", (f) => f.submit("Preview", { formtarget: "_blank" })],
  ["a hand-written button", () => html`<button onclick="history.back()">Back</button>`],
  ["a hand-written named button", () => html`<BUTTON title="a > b" name=step value='back'>Back</BUTTON>`],
  ["a hand-written input", () => html`<input name="back" id="back" type="submit">`],
  ["an image", () => html`<input type=image name=back alt=Back>`],
  ["a hand-written row button", () => html`<button name="_intent" value="add:notes">Add</button>`],
  ["a buttonTo", () => buttonTo("Delete", "/steps/1")],
  ["another form's button", (f) => f.submit("Search", { form: "search" })],
  ["a button in a comment", () => html`<!-- <button name="commit" data-default> -->`],
])("Enter presses Next after %s", (_, before) => {
  expect(pressed((f) => [f.input("name"), before(f), f.submit("Next")])).toEqual(NEXT);
});

test.each([
  [
    "a named first submit",
    (f) => [html`<button name="back"></button>`, f.submit("Publish", { name: "publish" }), f.submit("Next")],
    { name: "publish", value: "Publish" },
  ],
  [
    "a hand-written Save after a hand-written Back",
    () => html`<button name="back"></button><button name='commit' value='"A" &amp; B'></button>`,
    { name: "commit", value: '"A" & B' },
  ],
  [
    "a hand-written Save before a named submit",
    (f) => [html`<button value="save"></button>`, f.submit("Delete", { name: "delete" })],
    { value: "save" },
  ],
  [
    "a Next with its own address, after Back",
    (f) => [f.submit("Back", { formaction: "/1", formnovalidate: true }), f.submit("Next", { formaction: "/3" })],
    { ...NEXT, formaction: "/3" },
  ],
  ["the button that is marked", (f) => [f.submit("Back"), f.submit("Next", { data: { default: true } })], NEXT],
  ["a plain save, where no button saves", (f) => f.button("Check", { name: "_intent", value: "check" }), {}],
])("Enter posts as %s", (_, block, expected) => {
  expect(pressed(block)).toEqual(expected);
});

test("a button in a row that is yet to be added cannot come first", () => {
  const page = render(Step.form(), (f) => [f.fieldsFor("notes", () => html`<button></button>`), f.submit("Next")]);
  expect(attributesOf(page.form.firstElementChild)).toEqual({ hidden: "hidden", ...NEXT });
});

test("a form whose first button is Save gets no other", () => {
  const page = render(Step.form(), (f) => [f.submit("Next"), f.submit("Back", { formaction: "/back" })]);
  expect(page.all("button")).toEqual([]);
});

test.each(["template", "script", "style"])("a button in a %s that starts in an earlier row is not pressed", (name) => {
  const hidden = (f) => [
    raw(`<${name}>`),
    f.fieldsFor("notes", () => ""),
    raw(`<button data-default name="hidden"></button></${name}>`),
  ];
  const { form } = render(Step.form({ notes: [{}, {}] }), (f) => [hidden(f), f.addItem("notes"), f.submit("Next")]);
  expect(attributesOf(form.firstElementChild)).toEqual({ hidden: "hidden", ...NEXT });
});

test.each([
  "<BUTTON name=back></BUTTON>",
  "<input name=back TYPE = 'Submit'>",
  "<input name=back type=image>",
  '<input type="submit" name="_intent" value="add:notes">',
])("%s in one of many rows does not come first", (button) => {
  const row = (note) => [note.input("text"), note.index === 1 && raw(button)];
  const { form } = render(Step.form({ notes: [{}, {}, {}] }), (f) => [f.fieldsFor("notes", row), f.submit("Next")]);
  expect(attributesOf(form.firstElementChild)).toEqual({ hidden: "hidden", ...NEXT });
});
