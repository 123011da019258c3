import type { Request } from "express";
import type { Model } from "../../model/definition/model.js";
import { checkForm } from "../../model/form/check.js";
import type { Form, ParseOptions } from "../../model/form/form.js";
import type { FormState } from "../../model/form/form-state.js";
import { blankForm, readSubmission } from "../../model/form/open.js";
import type { Sender } from "../../model/form/submissions/receipt.js";
import { malformed, RequestError } from "../../model/input/request-error.js";
import { type Param, parseParams } from "../../model/input/to-params.js";
import type { Data, ServerShape } from "../../model/shape.js";
import { checkOptions, UsageError } from "../../model/usage-error.js";
import { refusalText } from "../reply/refusal-text.js";
import { checkArgument, contextOf, limitsOf, replyLocale } from "../settings.js";
import { isUnavailable } from "../status.js";
import { restoreKeptFiles } from "../uploads/kept/restore.js";
import { prefersJson } from "./accept.js";
import { withBody } from "./body.js";
import { isWrite } from "./cross-site.js";
import { recordOfIds } from "./record-of-ids.js";
import { senderOf } from "./sender.js";

/**
 * What `readForm` takes. `locale`, `context` and `limits` go over those of `forms`.
 * @example
 * await readForm(req, Post, { record: store.find(req.params.id), store });
 */
export interface ReadFormOptions extends ParseOptions {
  /** The stored record to update. Given as a promise, it may turn out gone or unreachable without losing the typing. */
  readonly record?: object | null | Promise<object | null | undefined>;
  /** The scope that the form will be saved in. `uniqueness` rules see its values in place of posted ones. */
  readonly scope?: Data;
}

export type Failure = Parameters<Form["fail"]>;

export function checkModel(usage: string, model: unknown): void {
  if (!Array.isArray((model as ServerShape | undefined)?.fields)) {
    throw new UsageError(`${usage} needs a model from defineModel.`);
  }
}

/** The form as it was typed, before any rule has run. A request that is refused gives a form that has failed. */
export async function typedForm(req: Request, model: ServerShape, options: ParseOptions): Promise<FormState & Form> {
  const limits = limitsOf(req, options.limits);
  const localeFor = (sent?: string): string | undefined => replyLocale(req, options.locale, sent);
  const { context } = options;
  let form: (FormState & Form) | undefined;
  let refusal: RequestError | undefined;
  try {
    // The guards against other sites check only writes, so no other method may save.
    if (!isWrite(req)) throw malformed(`a form cannot be saved by ${req.method}`);
    form = await withBody(req, limits, (body) => {
      refusal = body.refusal;
      return readSubmission(model, body.input, { ...options, limits }, !!body.json, localeFor);
    });
    const unkept = await restoreKeptFiles(req, form);
    refusal ??= unkept;
  } catch (error) {
    if (!(error instanceof RequestError)) throw error;
    refusal ??= error;
  }
  form ??= blankForm(model, options.record, { locale: localeFor(), context });
  form.sender = senderOf(req);
  if (refusal) form.fail(refusal.status, refusalText(req, refusal, form.locale), refusal);
  return form;
}

/** The form as it was typed, when its record could not be loaded. Without `id`, the record is a new one. */
export async function unloadedForm(
  req: Request,
  model: ServerShape,
  options: ParseOptions,
  id: string | undefined,
  failure: Failure,
): Promise<FormState & Form> {
  const bare = await typedForm(req, model, { ...options, record: undefined });
  if (!bare.envelope) return bare;
  const record = id === undefined ? undefined : { ...recordOfIds(model, bare.envelope.posted), id };
  const form = record ? await typedForm(req, model, { ...options, record }) : bare;
  form.fail(...failure);
  return form;
}

async function formWithRecord(req: Request, model: ServerShape, options: ReadFormOptions): Promise<FormState & Form> {
  let { record } = options;
  let failure: Failure | undefined;
  try {
    record = await record;
    if (!record && options.record) failure = [404, "deleted"];
  } catch (error) {
    if (!isUnavailable(error)) throw error;
    failure = [503, "unavailable", error];
  }
  const own = { ...options, record, context: contextOf(req, options.context) };
  if (!failure) return typedForm(req, model, own);
  return unloadedForm(req, model, own, String(req.params.id ?? Object.values(req.params).at(-1) ?? ""), failure);
}

/**
 * Guards and reads a request, and runs the model's rules. A request that is refused gives a form that is not `ok`.
 * @example
 * const form = await readForm(req, Post);
 * if (!form.ok) return renderForm(res, "posts/form", form);
 */
export async function readForm<V>(req: Request, model: Model<V>, options: ReadFormOptions = {}): Promise<Form<V>> {
  checkArgument("readForm(req, Model)", req, "accepts");
  checkModel("readForm(req, Model)", model);
  checkOptions("readForm", options, ["record", "store", "scope", "context", "locale", "limits"]);
  const { scope, ...reading } = options;
  const form = await formWithRecord(req, model, reading);
  if (scope) form.sender = { ...(form.sender as Sender), scope: async () => scope };
  try {
    if (!form.failure) await checkForm(form, { scope });
  } catch (error) {
    if (error instanceof RequestError) form.fail(error.status, refusalText(req, error, form.locale), error);
    else if (isUnavailable(error)) form.fail(503, "unavailable", error);
    else throw error;
  }
  // A view that `res.render` is given can then say which files could not be kept.
  if (form.keptFiles && !form.ok && !prefersJson(req)) await form.keptFiles.prepare(form);
  return form as Form<V>;
}

/**
 * The same guard and parser for a route with no model. It rejects with a `RequestError`, which Express answers.
 * @example
 * const { reason } = await readParams(req);
 */
export async function readParams(
  req: Request,
  options: Pick<ReadFormOptions, "limits"> = {},
): Promise<Record<string, Param>> {
  checkArgument("readParams(req)", req, "accepts");
  checkOptions("readParams", options, ["limits"]);
  const limits = limitsOf(req, options.limits);
  try {
    return await withBody(req, limits, ({ input, refusal }) => {
      if (refusal) throw refusal;
      return parseParams(input, limits);
    });
  } catch (cause) {
    // An error handler shows this message to the visitor.
    throw cause instanceof RequestError ? new RequestError(cause.status, refusalText(req, cause), { cause }) : cause;
  }
}
