import type { Request, Response } from "express";
import { PAGE_KIND } from "../../model/wire/page-kind.js";
import { isWrite } from "../request/cross-site.js";

function isFromTurbo(req: Request): boolean {
  return !!req.get("accept")?.includes("text/vnd.turbo-stream.html");
}

/** Makes the page that answers a write one that Turbo and htmx show as a browser would. */
export function answerLibrary(res: Response, kind: "form" | "refusal"): void {
  const { req } = res;
  if (!isWrite(req) || res.headersSent) return;
  if (!isFromTurbo(req) && !req.get("hx-request")) return;
  res.set(PAGE_KIND, kind);
  // The address of a write is no place to go back to.
  if (req.get("hx-boosted") && !res.get("HX-Push-Url")) res.set("HX-Push-Url", "false");
}

/** Turbo Drive drops a page that answers a write with 200, as a row edit or a change of step does. */
export function unsavedStatus({ req, statusCode }: Response): number {
  return statusCode === 200 && isWrite(req) && isFromTurbo(req) ? 422 : statusCode;
}
