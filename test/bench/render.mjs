import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { Eta } from "eta";
import forms from "forms";
import { JSDOM } from "jsdom";
import { FormBuilder, formFor, html } from "../../dist/index.js";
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
function controlsOf(page) {
  const { document } = new JSDOM(page).window;
  const labels = new Map([...document.querySelectorAll("label")].map((label) => [label.htmlFor, label.textContent]));
  return [...document.querySelectorAll("input[type=text]")].map(({ id, value }) => [labels.get(id), value]);
}

/** Checks that each job shows the record, and gives its time and the size of its page. */
async function race(record, names, jobs) {
  const expected = (record.lines ?? [record]).flatMap((row) => names.map((name) => [labelOf(name), row[name]]));
  const kilobytes = {};
  for (const [name, job] of Object.entries(jobs)) {
    const page = await job();
    assert.deepEqual(controlsOf(page), expected, name);
    kilobytes[name] = Buffer.byteLength(page) / 1000;
  }
  // JavaScript joins strings lazily, so a page is not finished until it is bytes to send.
  const encoding = Object.entries(jobs).map(([name, job]) => [name, async () => Buffer.from(await job())]);
  return { kilobytes, times: await timeJobs(Object.fromEntries(encoding)) };
}

/** The least that a hand-written form needs, on stock Eta, so that it pays for nothing of ours. */
function leanTemplate(order) {
  const eta = new Eta();
  const template = eta.compile(readFileSync(new URL("views/rows-lean.eta", import.meta.url), "utf8"));
  return () => eta.render(template, { order, errors: {} });
}

class OwnInput extends FormBuilder {
  input(name, options) {
    return html`<p>${super.input(name, options)}</p>`;
  }
}

class OwnLabel extends FormBuilder {
  label(name, text, options) {
    return super.label(name, text, { ...options, class: "caption" });
  }
}

async function benchRows() {
  const order = orderOf(100);
  const ours = (view, builder) => () => render(view, { form: Order.form(order), builder });
  const { times, kilobytes } = await race(order, ROW_FIELDS, {
    plain: ours("rows"),
    buttons: ours("rows-with-buttons"),
    ownInput: ours("rows", OwnInput),
    ownLabel: ours("rows", OwnLabel),
    lean: leanTemplate(order),
    forms: () => renderForms(order),
    conform: () => renderConform(order),
  });
  const rate = (name) => (times[name] * 1000) / kilobytes[name];
  const forSameBytes = (work, name) => compared(work, rate(name), "the plain rows", rate("plain"), "µs/kB");
  return [
    compared("Render 100 rows to bytes", times.plain, "a lean template", times.lean),
    compared("Render 100 rows to bytes", times.plain, "`forms`", times.forms),
    compared("Render 100 rows to bytes", times.plain, "React with Conform", times.conform),
    compared("HTML of 100 rows", kilobytes.plain, "a lean template", kilobytes.lean, "kB"),
    compared("HTML of 100 rows", kilobytes.plain, "`forms`, which has no bindings or JSON", kilobytes.forms, "kB"),
    forSameBytes("100 rows with three buttons each", "buttons"),
    forSameBytes("100 rows, by a subclass with its own `input`", "ownInput"),
    forSameBytes("100 rows, by a subclass with its own `label`", "ownLabel"),
  ];
}

async function benchFlat() {
  const supplier = recordOf(FLAT_FIELDS, 1);
  const block = (f) => html`${FLAT_FIELDS.map((name) => f.input(name))}${f.submit()}`;
  const { times } = await race(supplier, FLAT_FIELDS, {
    ours: () => render("flat", { form: Supplier.form(supplier) }),
    direct: () => String(formFor(Supplier.form(supplier), block)),
    forms: () => renderForms(supplier),
    conform: () => renderConform(supplier),
  });
  return [
    compared("Render 12 flat fields to bytes", times.ours, "`forms`", times.forms),
    compared("The same without Express and Eta", times.direct, "`forms`", times.forms),
    compared("Render 12 flat fields to bytes", times.ours, "React with Conform", times.conform),
  ];
}

export async function benchRender() {
  return [...(await benchRows()), ...(await benchFlat())];
}
