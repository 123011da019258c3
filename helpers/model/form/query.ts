import { catalogueFor } from "../catalogue.js";
import { openEnvelope } from "../input/envelope.js";
import type { Limits } from "../input/limits.js";
import type { Params } from "../input/params.js";
import { toParams } from "../input/to-params.js";
import type { Context, ServerShape } from "../shape.js";
import { checkForm } from "./check.js";
import { FormState } from "./form-state.js";

export interface QueryReading {
  /** The fields' names are not nested in the model's. */
  readonly bare: boolean;
  /** Gives the language of the reply, from that of the page which sent the query. */
  locale(sent?: string): string | undefined;
  readonly context: Context | undefined;
  readonly limits: Limits;
}

function decoded(text: string): string {
  return new URLSearchParams(`name=${text}`).get("name") as string;
}

/** The name that a form with the model's name would post a parameter under. Undefined if it is not the model's. */
function nestedName(model: ServerShape, name: string, bare: boolean): string | undefined {
  const [, first = "", rest = ""] = /^([^[]*)(.*)/s.exec(name) ?? [];
  if (!bare) return first === model.name && rest ? name : undefined;
  const isOwn =
    name === "_locale" ||
    // Our own names in a record, such as the search box of a lookup, are followed by a field's.
    (first.startsWith("_") && !!rest) ||
    model.fields.some((field) => field.name === first || first.startsWith(`${field.name}(`)) ||
    model.associations.some((association) => `${association.name}_attributes` === first);
  return isOwn ? `${model.name}[${first}]${rest}` : undefined;
}

/** The model's part of a query, and a button that renders the form again. Any other parameter is left unread, so it cannot be at fault. */
function ownParams(model: ServerShape, query: string, { bare, limits }: QueryReading): Params {
  const lists = model.fields.flatMap(({ name, list }) => (list ? `${model.name}[${name}]` : []));
  // A check counts only with a question, such as that for a lookup's results.
  const ignored = /(^|&)_ask=./.test(query) ? /^(save)?$/ : /^(check|save)?$/;
  const pairs = query.split("&").map((pair): [string | undefined, string] => {
    const [name = "", ...parts] = pair.split("=");
    const value = parts.join("=");
    if (name === "_intent") return [ignored.test(decoded(value)) ? undefined : name, value];
    if (name === "_ask") return [name, value];
    return [nestedName(model, decoded(name), bare), value];
  });
  // `tag=a&tag=b` is how most links write a list. One text alone may be the lines of a text box.
  const repeated = lists.filter((list) => pairs.filter(([name]) => name === list || name === `${list}[]`).length > 1);
  const own = pairs.flatMap(([name, value]) =>
    name ? `${encodeURIComponent(repeated.includes(name) ? `${name}[]` : name)}=${value}` : [],
  );
  return toParams(own.join("&"), limits);
}

/** Reads a query string into a form that cannot be saved, and runs its rules. */
export async function queryForm(model: ServerShape, query: string, options: QueryReading): Promise<FormState> {
  const { limits, context = {} } = options;
  const params = ownParams(model, query, options);
  const isEmpty = !params.size;
  if (!params.has(model.name)) params.set(model.name, new Map());
  const envelope = openEnvelope(params, model.name, limits);
  const wanted = options.locale(envelope.locale);
  const { locale } = catalogueFor(envelope.locale ?? wanted);
  const { controls } = envelope;
  const reading = { context, locale, limits, json: false, isQuery: true, controls, rowCount: 0 };
  const form = await checkForm(new FormState(model, undefined, wanted ?? locale, reading, envelope));
  // An empty query has no errors, but is `ok` only if its defaults pass the rules.
  if (isEmpty && form.errors.size) {
    form.errors.clear();
    form.checked = false;
  }
  return form;
}
