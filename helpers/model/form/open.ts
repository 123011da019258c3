import { catalogueFor } from "../catalogue.js";
import { openEnvelope } from "../input/envelope.js";
import { withLimits } from "../input/limits.js";
import { isTree, toParams } from "../input/to-params.js";
import { readRowIntent } from "../row-edits.js";
import type { ServerShape } from "../shape.js";
import { storeOf } from "../store.js";
import { checkOptions, UsageError } from "../usage-error.js";
import { editRows } from "./edit-rows.js";
import type { Form, FormOptions, ParseOptions } from "./form.js";
import { FormState, versionOf } from "./form-state.js";
import { validate } from "./validate.js";

function checkRecord(model: ServerShape, record: unknown): void {
  if (record == null || (typeof record === "object" && !Array.isArray(record) && !(record instanceof Promise))) return;
  const hint = record instanceof Promise ? "a promise. Add await" : "something else";
  throw new UsageError(`The record of a ${model.name} form must be an object, but it is ${hint}.`);
}

export function blankForm(model: ServerShape, record?: object | null, options: FormOptions = {}): FormState & Form {
  checkOptions(`${model.name}.form`, options, ["locale", "context"]);
  checkRecord(model, record);
  const { locale } = catalogueFor(options.locale);
  const reading = { context: options.context ?? {}, locale, limits: withLimits(undefined), json: false, rowCount: 0 };
  return new FormState(model, record, locale, reading) as FormState & Form;
}

/**
 * Reads input into a form without running its rules. `json` says that the input is data and not a form's controls,
 * which is assumed of any nested object.
 */
export function readSubmission(
  model: ServerShape,
  input: unknown,
  options: ParseOptions = {},
  json = true,
): FormState & Form {
  checkOptions(`${model.name}.parse`, options, ["record", "locale", "context", "store", "limits"]);
  const { record, context = {} } = options;
  checkRecord(model, record);
  const limits = withLimits(options.limits);
  const envelope = openEnvelope(toParams(input, limits), model.name, limits);
  const { locale } = catalogueFor(envelope.locale ?? options.locale);
  const posted = envelope.posted.get("_controls");
  const controls = posted instanceof Map ? posted : undefined;
  // Only a page posts its locale, so an object that has one came from a form by way of another parser.
  const isData = json && !envelope.locale && isTree(input);
  const reading = { context, locale, limits, json: isData, controls, rowCount: 0 };
  const form = new FormState(model, record, options.locale ?? locale, reading, envelope);
  form.store = options.store ?? storeOf(record);
  const edit = readRowIntent(envelope.intent);
  if (edit) form.focus = editRows(form.root, edit.action, edit.path, reading);
  return form as FormState & Form;
}

/** Runs the rules of a form that was read, and compares versions. */
export async function checkForm<F extends FormState>(form: F): Promise<F> {
  if (form.intent === "edit") return form;
  const { context, locale, store, record, errors } = form;
  const current = versionOf(form.model, record);
  const stale = current !== undefined && form.version !== current;
  if (stale && form.intent === "save") form.conflict(record as object);
  await validate(form.root, errors, { context, locale, store, stale });
  form.checked = true;
  if (!errors.size || form.intent !== "save" || !store?.hasSaved) return form;
  // The second copy of a submission finds its own work in the way: a newer version, or a value now taken.
  const submission = await form.submission();
  if (submission && (await store.hasSaved(submission))) {
    form.replayed = true;
    form.stale = false;
    errors.entries.length = 0;
  }
  return form;
}
