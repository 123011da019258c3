import { visit } from "knockform/testing";
import supertest from "supertest";
import { expect } from "vitest";
import { serve, sh, writeFiles } from "./support.js";

const IMPORTS = {
  express: "express",
  "{ defineModel, field, hasMany }": "knockform",
  "{ etaEngine, forms, formSaved, readForm, renderForm }": "knockform/express",
};

const APP = `
const Choice = defineModel("choice", { label: field.string({ presence: true }) });
const Question = defineModel("question", { text: field.string(), choices: hasMany(Choice) });
const Poll = defineModel("poll", { questions: hasMany(Question) });
const saved = [];
const app = express().engine("eta", etaEngine()).set("view engine", "eta").use(forms());
app.get("/polls/new", (req, res) => renderForm(res, "poll", Poll.form()));
app.get("/polls/1", (req, res) => res.json(saved));
app.post("/polls", async (req, res) => {
  const form = await readForm(req, Poll);
  if (!form.ok) return renderForm(res, "poll", form);
  saved.push(form.values);
  formSaved(res, form, { ...form.values, id: 1 }, "/polls/1");
});
const server = app.listen(0, "127.0.0.1", () => console.log("http://127.0.0.1:" + server.address().port));
`;

const program = (load) => Object.entries(IMPORTS).map(load).join("\n") + APP;

/** Someone's app with a nested form, as a module and as CommonJS. */
const CONSUMER = {
  "poll.mjs": program(([names, from]) => `import ${names} from "${from}";`),
  "poll.cjs": program(([names, from]) => `const ${names} = require("${from}");`),
  "views/poll.eta": `<!doctype html>
<%= it.formFor(it.form, (f) => { %>
  <%= f.fieldsFor("questions", (q) => { %><%= q.inputs() %><% }) %>
  <%= f.addItem("questions") %> <%= f.submit() %>
<% }) %>
<%= it.formScripts() %>`,
};

/** It compiles only if the types are real: `any` would leave each expected error unused. */
export const TYPED_USE = `
import { defineModel, field, formFor, hasMany, type Values } from "knockform";
import { readForm } from "knockform/express";
import { visit } from "knockform/testing";
import express from "express";

const Line = defineModel("line", { count: field.integer({ presence: true }) });
const Order = defineModel("order", { lines: hasMany(Line) });
export const order: Values<typeof Order> = { lines: [{ count: 1 }] };
// @ts-expect-error
formFor(Order.form(), (f) => f.input("lnes"));
// @ts-expect-error
defineModel("a", {}, { schema: 1 });
const app = express().post("/", async (req, res) => {
  const form = await readForm(req, Order);
  // @ts-expect-error
  if (form.ok) res.send(form.values.lines[0]?.count.trim());
});
// @ts-expect-error
visit(app, "/").then((page) => page.status.trim());
`;

/** Writes the app into a new project, and installs its packages. */
export function install(folder, ...packages) {
  return sh(writeFiles(folder, { "package.json": {}, ...CONSUMER }), "npm", "install", ...packages);
}

export async function expectNestedForm(folder, file) {
  const { url } = await serve(folder, ["node", file]);
  const page = await visit(supertest.agent(url), "/polls/new", { javascript: true });
  await (await page.addRow("questions")).addRow("choices");
  expect(page.viewmodel().questions()).toHaveLength(1);
  await page.submit();
  expect(page.errors).toEqual({ "questions[0].choices[0].label": "can't be blank" });
  await page.fill({ Text: "Where?", Label: "Here" });
  await page.submit();
  expect(JSON.parse(page.text)).toEqual([{ questions: [{ text: "Where?", choices: [{ label: "Here" }] }] }]);
}
