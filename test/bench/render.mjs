import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { Eta } from "eta";
import forms from "forms";
import { JSDOM } from "jsdom";
import { renderConform } from "./conform.mjs";
import { compared, timeJobs } from "./measure.mjs";
import { FLAT_FIELDS, labelOf, Order, orderOf, ROW_FIELDS, recordOf, render, Supplier } from "./work.mjs";

const formOf = (names) =>
  forms.create(
    Object.fromEntries(names.map((name) => [name, forms.fields.string({ required: true, label: labelOf(name) })])),
  );
const [lineForm, supplierForm] = [formOf(ROW_FIELDS), formOf(FLAT_FIELDS)];

function renderForms(record) {
  const rows = record.lines?.map(
    (line, index) => `<div>${lineForm.bind(line).toHTML(`order[lines][${index}]`, undefined)}</div>`,
  );
  return `<form>${rows?.join("") ?? supplierForm.bind(record).toHTML()}</form>`;
}

/** Each text control's label and value, which every contender must agree on. */
function controlsOf(html) {
  const { document } = new JSDOM(html).window;
  const labels = new Map([...document.querySelectorAll("label")].map((label) => [label.htmlFor, label.textContent]));
  return [...document.querySelectorAll("input[type=text]")].map(({ id, value }) => [labels.get(id), value]);
}

async function race(Model, view, record, names, byHand) {
  const jobs = {
    ours: () => render(view, { form: Model.form(record) }),
    forms: () => renderForms(record),
    conform: () => renderConform(record),
    ...byHand,
  };
  const expected = (record.lines ?? [record]).flatMap((row) => names.map((name) => [labelOf(name), row[name]]));
  for (const [name, job] of Object.entries(jobs)) assert.deepEqual(controlsOf(await job()), expected, name);
  // JavaScript joins strings lazily, so the time until a page is bytes to send is measured too.
  const encoded = Object.entries(jobs).map(([name, job]) => [`${name}Bytes`, async () => Buffer.from(await job())]);
  const sizes = { oursSize: (await jobs.ours()).length / 1000, formsSize: jobs.forms().length / 1000 };
  return { ...sizes, ...(await timeJobs({ ...jobs, ...Object.fromEntries(encoded) })) };
}

/** The hand-written template gives the very same page. What never changes in the JSON is a constant to it. */
async function handWritten(order) {
  const ours = await render("rows", { form: Order.form(order) });
  const [, head, tail] = /<script type="application\/json">(.*"record":)\{.*\]\}(,.*)<\/script>/.exec(ours);
  // Stock Eta, so that the reference pays for nothing of ours.
  const eta = new Eta({ autoTrim: false });
  const template = eta.compile(readFileSync(new URL("views/rows-by-hand.eta", import.meta.url), "utf8"));
  const job = () => eta.render(template, { order, head, tail });
  const steady = (html) => html.replace(/(name="_submission" value=")[^"]+/, "$1");
  assert.equal(steady(await job()), steady(ours));
  return job;
}

export async function benchRender() {
  const order = orderOf(100);
  const byHand = await handWritten(order);
  const rows = await race(Order, "rows", order, ROW_FIELDS, { byHand });
  const flat = await race(Supplier, "flat", recordOf(FLAT_FIELDS, 1), FLAT_FIELDS);
  return [
    compared("Render 100 rows, JSON included", rows.ours, "hand-written Eta", rows.byHand, { most: 3 }),
    compared("Render 100 rows", rows.ours, "`forms`", rows.forms, { timesFaster: 3 }),
    compared("Render 100 rows", rows.ours, "React with Conform", rows.conform, { timesFaster: 30 }),
    compared("Render 100 rows and encode them as UTF-8", rows.oursBytes, "hand-written Eta", rows.byHandBytes),
    compared("Render 100 rows and encode them as UTF-8", rows.oursBytes, "`forms`", rows.formsBytes),
    compared("Render 100 rows and encode them as UTF-8", rows.oursBytes, "React with Conform", rows.conformBytes),
    compared("HTML of 100 rows", rows.oursSize, "`forms`, which has no bindings or JSON", rows.formsSize, {
      unit: "kB",
    }),
    compared("Render 12 flat fields", flat.ours, "`forms`", flat.forms),
    compared("Render 12 flat fields", flat.ours, "React with Conform", flat.conform),
  ];
}
