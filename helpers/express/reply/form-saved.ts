import type { Response } from "express";
import type { Form } from "../../model/form/form.js";
import { stateOf } from "../../model/form/form-state.js";
import { blankForm } from "../../model/form/open.js";
import { rowJson } from "../../model/form/row-json.js";
import { versionOf } from "../../model/form/submissions/versions.js";
import type { Data, Id } from "../../model/shape.js";
import { checkOptions, UsageError } from "../../model/usage-error.js";
import { cookieOf } from "../request/cookie.js";
import { checkArgument } from "../settings.js";
import { findNewIds } from "./new-ids.js";
import { textLocaleOf } from "./record-reply.js";
import { wantsJson } from "./refusal.js";

/**
 * What `formSaved` takes.
 * @example
 * formSaved(res, form, order, "/orders", { ids: { [form.pathOf(line)]: lineId } });
 */
export interface FormSavedOptions {
  /** The ids of new rows by path, for a save that a store did not make. */
  readonly ids?: Readonly<Record<string, Id>>;
}

const YEAR = 365 * 24 * 3_600_000;

/** A page that keeps a draft is gone when its save is answered. It asks by cookie for a receipt that it reads later. */
function leaveReceipt(res: Response, submission: string | undefined): void {
  const token = submission && cookieOf(res.req, `knockform_sent_${submission}`);
  if (!token || !/^[\w-]{1,64}$/.test(token)) return;
  res.cookie(`knockform_saved_${token}`, "1", { path: "/", sameSite: "lax", secure: res.req.secure, maxAge: YEAR });
}

/**
 * Answers a save: a 303 to `location`, or JSON with the record and the ids of its new rows.
 * @example
 * formSaved(res, form, record, `/posts/${record.id}`);
 */
export function formSaved<V>(
  res: Response,
  form: Form<V>,
  record: object,
  location: string,
  options: FormSavedOptions = {},
): void {
  checkArgument("formSaved(res, form, record, location)", res, "render");
  checkOptions("formSaved", options, ["ids"]);
  const state = stateOf(form, "formSaved");
  state.checkOk("formSaved");
  const { model, root, context, persisted, envelope } = state;
  if (!record || typeof record !== "object" || record instanceof Promise || typeof location !== "string") {
    throw new UsageError(
      'formSaved needs the saved record, awaited, and a URL: formSaved(res, form, record, "/posts").',
    );
  }
  leaveReceipt(res, envelope?.submission);
  if (!wantsJson(res)) return void res.redirect(303, location);
  const saved = blankForm(model, record, { context }).root;
  const ids = { ...form.ids, ...options.ids };
  findNewIds(root, saved, ids);
  const json = rowJson(saved, false, textLocaleOf(res));
  // An empty list would tell the page that rows which were merely not loaded are gone.
  for (const { name } of model.associations) {
    if ((record as Data)[name] === undefined && root.shown(name).length) delete json[name];
  }
  if (!persisted) res.status(201).location(location);
  res.json({ record: json, location, ids, version: versionOf(model, record) });
}
