import type { Response } from "express";
import type { FormState } from "../../model/form/form-state.js";
import { pluralName } from "../../model/inflect.js";
import type { Data } from "../../model/shape.js";
import type { Stored } from "../../model/store.js";
import { pageOf } from "../page/view-helpers.js";
import { loadedForView } from "../reply/loaded-form.js";
import { carriesForm, sendRefusal, wantsJson } from "../reply/refusal.js";
import { reportError } from "../settings.js";
import type { Paging } from "./list-query.js";
import { takeNotice } from "./notice.js";
import { sendDefaultPage } from "./pages/default-pages.js";
import type { Visit } from "./visit.js";

/** A view's name and what it shows. */
export type View =
  | {
      readonly name: "index";
      readonly records: readonly Stored[];
      readonly forms: readonly FormState[];
      readonly paging: Paging;
    }
  | { readonly name: "show" | "new" | "edit"; readonly form: FormState };

/** Undefined if the application has no such view. */
function renderIfThere(res: Response, view: string, locals: object): Promise<string | undefined> {
  return new Promise((resolve, reject) => {
    res.render(view, { ...locals }, (error: (Error & { view?: { name?: string } }) | null, html) => {
      if (error && error.view?.name !== view) reject(error);
      else resolve(error ? undefined : html);
    });
  });
}

const warnedOf = new WeakSet<object>();

function warnOfUnusedViews({ model, options }: Visit): void {
  if (options.views === undefined || warnedOf.has(options)) return;
  warnedOf.add(options);
  console.warn(
    `knockform: the resource for ${model.name} has views: "${options.views}", but the app has no view engine, so the ` +
      'built-in pages are sent. Set one, as with app.engine("eta", etaEngine()).set("view engine", "eta").',
  );
}

/** Sends the first of these views that the application has. It gives whether there was one. */
async function sendOwn(visit: Visit, names: readonly string[], locals: () => Promise<object>): Promise<boolean> {
  const { req, res, path } = visit;
  if (!req.app.get("view engine")) {
    warnOfUnusedViews(visit);
    return false;
  }
  const given = { path, ...(await locals()) };
  for (const name of names) {
    const html = await renderIfThere(res, name, given);
    if (html === undefined) continue;
    res.send(html);
    return true;
  }
  return false;
}

function viewName({ model, options }: Visit, file: string): string {
  return `${options.views ?? pluralName(model.name)}/${file}`;
}

/** Whether the application has a view for the list. It is looked up as `res.render` does. */
export function hasOwnIndex(visit: Visit): boolean {
  const { app } = visit.req;
  const { engines } = app as unknown as Data;
  const settings = { defaultEngine: app.get("view engine"), root: app.get("views"), engines };
  return !!settings.defaultEngine && !!new (app.get("view"))(viewName(visit, "index"), settings).path;
}

/** Sends the application's view, or else the built-in one. */
export async function sendView(visit: Visit, given: View): Promise<void> {
  const { req, res, model, options } = visit;
  const view = "form" in given && given.form ? { ...given, form: await loadedForView(res, given.form) } : given;
  const { name, ...shown } = view;
  const notice = takeNotice(visit);
  const record = "form" in view ? view.form.record : undefined;
  const names = (name === "new" || name === "edit" ? [name, "form"] : [name]).map((file) => viewName(visit, file));
  const locals = async (): Promise<object> => {
    const own = await options.locals?.(req);
    const { forms }: Data = { ...req.app.locals, ...res.locals, ...own };
    // The application may have a local of its own under this name.
    return { notice, ...own, ...shown, record, ...(forms !== undefined && { forms }) };
  };
  pageOf(res).forms.collections.set(model.name, visit.base);
  if (!(await sendOwn(visit, names, locals))) sendDefaultPage(visit, view, notice);
}

/** Sends a message in the application's error view. Someone who sent a form is told to go back to it instead. */
export async function sendError(visit: Visit, status: number, message: string): Promise<void> {
  const { req, res } = visit;
  const error = { status, message };
  res.status(status);
  try {
    const names = [viewName(visit, "error"), "error"];
    if (!wantsJson(res) && !carriesForm(req) && (await sendOwn(visit, names, async () => ({ ...error, error }))))
      return;
  } catch (failure) {
    reportError(req, failure);
  }
  sendRefusal(res, { ...error, back: req.method === "DELETE" ? visit.path.index() : undefined });
}
