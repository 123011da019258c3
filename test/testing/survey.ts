import { fileURLToPath } from "node:url";
import express from "express";
import { defineModel, field, hasMany, hasOne } from "knockform";
import { etaEngine, formSaved, forms, readForm, renderForm } from "knockform/express";

const Choice = defineModel("choice", { label: field.string({ presence: true }) });
const Question = defineModel("question", {
  title: field.string({ presence: true }),
  choices: hasMany(Choice, { allowDestroy: true }),
});
const Venue = defineModel("venue", { street: field.string({ presence: true }) });

export const Survey = defineModel("survey", {
  title: field.string({ presence: true }),
  notes: field.text(),
  open: field.boolean(),
  closes: field.date(),
  size: field.string({ options: ["Small", "Large"] }),
  colour: field.string({ options: ["Red", "Green"] }),
  tags: field.list(field.string(), { options: ["Food", "Work", "Fun"] }),
  logo: field.file(),
  venue: hasOne(Venue, { allowDestroy: true }),
  questions: hasMany(Question, { allowDestroy: true, orderBy: "position", length: { maximum: 3 } }),
});

/** An app with one form. The title "Taken" and the title "Closed" are refused by the server alone. */
export function surveyApp(formOptions = {}) {
  const saved = [];
  const app = express().engine("eta", etaEngine()).set("view engine", "eta").use(forms());
  app.set("views", fileURLToPath(new URL(".", import.meta.url)));
  app.locals.formOptions = formOptions;
  app.get("/surveys/new", (_req, res) => renderForm(res, "survey", Survey.form()));
  app.get("/surveys/1", (_req, res) => res.send("<h1>Saved</h1>"));
  app.post("/surveys", async (req, res) => {
    const form = await readForm(req, Survey);
    if (form.values.title === "Taken") form.errors.add("title", "is taken");
    if (form.values.title === "Closed") form.errors.add("base", "Surveys are closed today");
    if (form.ok) {
      saved.push(form.values);
      return formSaved(res, form, { ...form.values, logo: null, id: 1 }, "/surveys/1");
    }
    renderForm(res, "survey", form);
  });
  return { app, saved };
}

/** An app that serves some markup at `/`, and keeps every other request. */
export function echoApp(markup) {
  const requests = [];
  const app = express().get("/", (_req, res) => res.send(`<!doctype html>${markup}`));
  app.use("/echo", express.raw({ type: () => true }), (req, res) => {
    requests.push({ method: req.method, url: req.originalUrl, headers: req.headers, body: String(req.body ?? "") });
    res.json({ list: [1] });
  });
  return { app, requests };
}
