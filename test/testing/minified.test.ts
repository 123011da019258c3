import { minify } from "html-minifier-terser";
import { defineModel, field, hasMany, html } from "knockform";
import { visit } from "knockform/testing";
import supertest from "supertest";
import { expect, test } from "vitest";
import { startSite } from "../support/site.js";

const Choice = defineModel("choice", { label: field.string() });
const Question = defineModel("question", { text: field.string(), choices: hasMany(Choice) });
const Quiz = defineModel("quiz", { title: field.string(), questions: hasMany(Question) });

const question = (q) =>
  html`<li>${q.input("text")}${q.fieldsFor("choices", (c) => c.input("label"))}${q.addItem("choices")}</li>`;
const form = (f) =>
  html`<ul>${f.fieldsFor("questions", question)}</ul>${f.addItem("questions")}${f.input("title")}${f.submit()}`;

test.each([false, true])("rows are found in a page without comments (javascript: %s)", async (javascript) => {
  const site = await startSite();
  site.before.use("/quizzes", (_req, res, next) => {
    const send = res.send.bind(res);
    res.send = (page) => minify(page, { removeComments: true, collapseWhitespace: true }).then(send, next);
    next();
  });
  const quizzes = await site.resource(Quiz, { form });
  await quizzes.create({ questions: [{ text: "a", choices: [{ label: "a1" }] }] });
  const page = await visit(supertest.agent(site.url()), "/quizzes/1/edit", { javascript });
  const added = await page.addRow("questions");
  await added.fill("Text", "b");
  await (await added.addRow("choices")).fill("Label", "b1");
  await page.fill("Title", "Quiz");
  await page.submit();
  expect((await quizzes.find()).questions).toMatchObject([
    { text: "a", choices: [{ label: "a1" }] },
    { text: "b", choices: [{ label: "b1" }] },
  ]);
});
