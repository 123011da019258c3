import type { Request, Response } from "express";
import { PAGE_KIND } from "../../model/wire/page-kind.js";
import { isWrite } from "../request/cross-site.js";

const TURBO_STREAM = "text/vnd.turbo-stream.html";

function isFromTurbo(req: Request): boolean {
  return !!req.get("accept")?.includes(TURBO_STREAM);
}

/** Makes the page that answers a write one that Turbo and htmx show as a browser would. */
export function answerLibrary(res: Response, kind: "form" | "refusal"): void {
  const { req } = res;
  if (!isWrite(req) || res.headersSent) return;
  if (!isFromTurbo(req) && !req.get("hx-request")) return;
  res.set(PAGE_KIND, kind);
  // The address of a write is no place to go back to.
  const mayPush = req.get("hx-boosted") || (req.get("hx-request") && res.statusCode >= 400);
  if (mayPush && !res.get("HX-Push-Url")) res.set("HX-Push-Url", "false");
}

/** Whether a status is none that a route gives to a form with errors. A form on such a page is the layout's own. */
export function isErrorPage({ statusCode }: Response): boolean {
  return statusCode > 400 && statusCode !== 409 && statusCode !== 422;
}

/** Turbo Drive drops a page that answers a write with 200, as a row edit or a change of step does. */
export function unsavedStatus(res: Response): number {
  const { req, statusCode } = res;
  // A frame and a stream are shown with 200, which the page's listeners may take for a success.
  const isShown = req.get("turbo-frame") || res.get("content-type")?.includes(TURBO_STREAM);
  return statusCode === 200 && isWrite(req) && isFromTurbo(req) && !isShown ? 422 : statusCode;
}
