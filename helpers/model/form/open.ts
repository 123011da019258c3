import { catalogueFor } from "../catalogue.js";
import { openEnvelope } from "../input/envelope.js";
import { withLimits } from "../input/limits.js";
import { isTree, toParams } from "../input/to-params.js";
import type { ServerShape } from "../shape.js";
import { storeOf } from "../store.js";
import { checkOptions, UsageError } from "../usage-error.js";
import type { Form, FormOptions, ParseOptions } from "./form.js";
import { FormState } from "./form-state.js";
import { withoutDataIds } from "./reading/data-ids.js";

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
  const store = storeOf(record);
  const form = new FormState(store ? withoutDataIds(model) : model, record, locale, reading);
  form.store = store;
  return form as FormState & Form;
}

/**
 * Reads input into a form without running its rules. `json` says that the input is data and not a form's controls,
 * which is assumed of any nested object. `replyLocale` chooses the form's language, given that of the page.
 */
export function readSubmission(
  model: ServerShape,
  input: unknown,
  options: ParseOptions = {},
  json = true,
  replyLocale: (posted?: string) => string | undefined = () => options.locale,
): FormState & Form {
  checkOptions(`${model.name}.parse`, options, ["record", "locale", "context", "store", "limits"]);
  const { record, context = {} } = options;
  checkRecord(model, record);
  const limits = withLimits(options.limits);
  const envelope = openEnvelope(toParams(input, limits), model.name, limits);
  const wanted = replyLocale(envelope.posted.has("_canonical") ? undefined : envelope.locale);
  const { locale } = catalogueFor(envelope.locale ?? wanted);
  const { controls } = envelope;
  // Only a page posts its locale, so an object that has one came from a form by way of another parser.
  const isData = json && !envelope.locale && isTree(input);
  const reading = { context, locale, limits, json: isData, isSubmitted: true, controls, rowCount: 0 };
  const store = options.store ?? storeOf(record);
  const form = new FormState(store ? withoutDataIds(model) : model, record, wanted ?? locale, reading, envelope);
  form.store = store;
  return form as FormState & Form;
}
