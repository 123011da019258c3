import type { Response } from "express";
import type { FormState } from "../../model/form/form-state.js";
import { pluralName } from "../../model/inflect.js";
import type { Stored } from "../../model/store.js";
import { pageOf } from "../page/view-helpers.js";
import { sendDefaultPage } from "./default-pages.js";
import type { Paging } from "./list-query.js";
import { takeNotice } from "./notice.js";
import type { Visit } from "./visit.js";

/** A view's name and what it shows. */
export type View =
  | { readonly name: "index"; readonly records: readonly Stored[]; readonly paging: Paging }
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

/** Sends the application's view, or else the built-in one. */
export async function sendView(visit: Visit, view: View): Promise<void> {
  const { req, res, model, options, path } = visit;
  const notice = takeNotice(visit);
  pageOf(res).forms.collections.set(model.name, visit.base);
  if (req.app.get("view engine")) {
    const { name, ...shown } = view;
    const record = "form" in view ? view.form.record : undefined;
    const locals = { path, notice, ...(await options.locals?.(req)), ...shown, record };
    for (const file of name === "new" || name === "edit" ? [name, "form"] : [name]) {
      const html = await renderIfThere(res, `${options.views ?? pluralName(model.name)}/${file}`, locals);
      if (html !== undefined) return void res.send(html);
    }
  }
  sendDefaultPage(visit, view, notice);
}
