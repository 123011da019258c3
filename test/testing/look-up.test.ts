import { defineModel, field, formFor } from "knockform";
import { visit } from "knockform/testing";
import { expect, test } from "vitest";
import { echoApp, surveyApp } from "./survey.js";

const open = (markup) => visit(echoApp(markup).app, "/");

test("a wrong name fails with those that exist", async () => {
  const page = await visit(surveyApp().app, "/surveys/new");
  await expect(page.fill("Titel", "x")).rejects.toThrow(
    'There is no label "Titel" in the page /surveys/new. The labels there: "Title", "Notes", "Open"',
  );
  await expect(page.press("Send")).rejects.toThrow('The buttons there: "Add venue", "Add question", "Save".');
  await expect(page.fill("Colour", "Blue")).rejects.toThrow('no choice "Blue". Its choices: "Red", "Green".');
  await expect(page.addRow("question")).rejects.toThrow('Rows can be added to: "venue", "questions".');
  await page.addRow("questions");
  await expect(page.row("questions", 1).remove()).rejects.toThrow('The rows there: "questions[0]".');
  expect(() => page.form("poll").text).toThrow('The forms there: "survey".');
});

test("a label that several rows have fails with those rows", async () => {
  const page = await visit(surveyApp().app, "/surveys/new");
  const question = await page.addRow("questions");
  await question.addRow("choices");
  await question.addRow("choices");
  await expect(page.fill("Label", "x")).rejects.toThrow("2 times, in questions[0].choices[0], questions[0].choices[1]");
});

test("a failure on an error page quotes that page", async () => {
  const page = await visit(echoApp("").app, "/missing");
  await expect(page.fill("Title", "x")).rejects.toThrow("(status 404: Cannot GET /missing)");
});

test.each([
  ["<label hidden>A <input></label>", "x", "is hidden"],
  ['<p style="display: none"><input aria-label="A"></p>', "x", "is hidden"],
  ["<fieldset disabled><label>A <input></label></fieldset>", "x", "is disabled"],
  ["<label>A <input readonly></label>", "x", "is read-only"],
  ["<label>A <input></label>", true, "takes text, not true"],
  ["<label>A <input></label>", undefined, "takes text"],
  ['<label>A <input type="date"></label>', "31.1.2030", 'what an <input type="date"> can hold'],
  ['<label>A <input type="checkbox"></label>', "yes", "takes true or false"],
  ['<label>A <input type="radio" checked></label>', false, "Choose another one"],
  ['<label>A <input type="file"></label>', "a.txt", "attach()"],
  ["<label>A <select><option>x<option disabled>y</select></label>", "y", "is disabled"],
  ["<label>A <select><option>x<option>y</select></label>", ["x", "y"], "takes one choice"],
])("what a visitor cannot do is refused: %s", async (markup, value, reason) => {
  await expect((await open(markup)).fill("A", value)).rejects.toThrow(reason);
});

test("forms, table rows and links are told apart", async () => {
  const form = (id) =>
    `<form id="${id}" action="/echo/${id}"><input name="q" placeholder="Name"><button>Go</button></form>`;
  const row = (name) => `<tr><td>${name}</td><td><a href="/echo/${name}">Edit</a></td></tr>`;
  const page = await open(`${form("a")}${form("b")}<table>${row("Ann")}${row("Bob")}</table>`);
  await expect(page.submit()).rejects.toThrow('several forms in the page /: "a", "b"');
  await expect(page.follow("Edit")).rejects.toThrow("2 times");
  await page.form("b").fill("Name", 7);
  await page.form("b").submit();
  expect(page.path).toBe("/echo/b?q=7");
  await page.visit("/");
  await page.within("tr", "Bob").follow("Edit");
  expect(page.path).toBe("/echo/Bob");
});

test("text is what a visitor can read", async () => {
  const page = await open("<h1>A</h1><p>b<b>c</b>\n d</p><p hidden>no</p><script>no</script><template>no</template>");
  expect(page.text).toBe("A bc d");
});

test("a mistake in the call names the fix", async () => {
  const { app } = echoApp("");
  await expect(visit(Promise.resolve(app), "/")).rejects.toThrow("Await it first");
  await expect(visit(app)).rejects.toThrow("an app and a path");
  await expect(visit(app, "/", { js: true })).rejects.toThrow("Its options: javascript, headers");
  const [plain, scripted] = [await visit(app, "/"), await visit(app, "/", { javascript: true })];
  expect(() => plain.viewmodel()).toThrow("{ javascript: true }");
  expect(() => scripted.viewmodel()).toThrow("formScripts() is missing");
});

test("a theme's marks and error prefix are no part of a label or a message", async () => {
  const Note = defineModel("note", { title: field.string({ presence: true }) });
  const theme = { marks: "required", errorPrefix: "unseen" };
  const page = await open(String(formFor(await Note.parse("note[title]="), { theme }, (f) => f.inputs())));
  expect(page.errors).toEqual({ title: "can't be blank" });
  await expect(page.fill("Name", "x")).rejects.toThrow('The labels there: "Title".');
});
