import type { Request, Response } from "express";
import { html } from "../../builder/html.js";
import { catalogueFor } from "../../model/catalogue.js";
import { RequestError } from "../../model/input/request-error.js";
import { say } from "../../model/wording.js";
import { sendDocument } from "../page/document.js";
import { prefersJson } from "../request/accept.js";
import { isWrite } from "../request/cross-site.js";
import { localeOf } from "../settings.js";
import { answerLibrary } from "./libraries.js";
import { refusalText } from "./refusal-text.js";

/** Whether to answer with JSON. Asking makes the reply vary by `Accept`. */
export function wantsJson(res: Response): boolean {
  return prefersJson(res.vary("Accept").req);
}

export function carriesForm(req: Request): boolean {
  return isWrite(req) && req.method !== "DELETE";
}

/** Answers with a message alone. An empty form would look as if the visitor's work were gone. */
export function sendRefusal(
  res: Response,
  refusal: { readonly status: number; readonly message: string; readonly back?: string },
  locale = localeOf(res.req),
): void {
  const message = refusal instanceof RequestError ? refusalText(res.req, refusal, locale) : refusal.message;
  res.status(refusal.status);
  if (wantsJson(res)) return void res.json({ errors: { base: [message] } });
  answerLibrary(res, "refusal");
  const words = catalogueFor(locale);
  const hadForm = carriesForm(res.req);
  const title = say(words, hadForm ? "pages.not_saved" : "pages.problem");
  const advice = hadForm && html`<p>${say(words, "go_back")}</p>`;
  const back = refusal.back && html`<p><a href="${refusal.back}">${say(words, "pages.back")}</a></p>`;
  const main = html`<h1>${title}</h1><div class="kf-card"><p>${message}</p>${advice}${back}</div>`;
  sendDocument(res, { locale: words.locale, title, main });
}
