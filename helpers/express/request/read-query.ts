import type { Request } from "express";
import type { Model } from "../../model/definition/model.js";
import type { Form, FormOptions } from "../../model/form/form.js";
import { queryForm } from "../../model/form/query.js";
import type { Limits } from "../../model/input/limits.js";
import { RequestError } from "../../model/input/request-error.js";
import { checkOptions, UsageError } from "../../model/usage-error.js";
import { refusalText } from "../reply/refusal-text.js";
import { checkArgument, contextOf, limitsOf, replyLocale } from "../settings.js";
import { checkModel } from "./read-form.js";
import { queryOf } from "./url.js";

interface ReadQueryOptions extends FormOptions {
  /** False reads bare names, such as `q` in place of `search[q]`. */
  readonly as?: false;
  readonly limits?: Partial<Limits>;
}

/**
 * Reads the query string into a form, and runs the model's rules. The form cannot be saved.
 * @example
 * const form = await readQuery(req, Search, { as: false });
 * renderForm(res, "search", form, { results: form.ok ? await find(form.values) : [] });
 */
export async function readQuery<V>(req: Request, model: Model<V>, options: ReadQueryOptions = {}): Promise<Form<V>> {
  checkArgument("readQuery(req, Model)", req, "accepts");
  checkModel("readQuery(req, Model)", model);
  checkOptions("readQuery", options, ["as", "context", "locale", "limits"]);
  if (options.as && options.as !== model.name) {
    throw new UsageError('The option "as" of readQuery takes false, for bare names. Other names come from the model.');
  }
  const reading = {
    bare: options.as === false,
    locale: (sent?: string) => replyLocale(req, options.locale, sent),
    context: contextOf(req, options.context),
    limits: limitsOf(req, options.limits),
  };
  try {
    return (await queryForm(model, queryOf(req), reading)) as Form<V>;
  } catch (error) {
    if (!(error instanceof RequestError)) throw error;
    const form = await queryForm(model, "", reading);
    form.fail(error.status, refusalText(req, error, form.locale), error);
    return form as Form<V>;
  }
}
