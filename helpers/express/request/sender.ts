import type { Request } from "express";
import type { FormState } from "../../model/form/form-state.js";
import type { Sender } from "../../model/form/submissions/receipt.js";
import { isFromScript } from "../../model/form/submissions/repeats.js";
import { CREATED_COOKIE, endOfToken } from "../../model/wire/submission.js";
import { userMark } from "../page/privacy.js";
import { prefersJson } from "./accept.js";
import { cookieOf } from "./cookie.js";
import { postedUrl } from "./url.js";

const MOST_TOKENS = 20;
const MOST_COOKIES = 50;
const WEEK = 7 * 24 * 3_600_000;

/**
 * The page that made a native submit never sees its answer. After Back, this cookie tells it that the visitor did,
 * so that a changed form is another record, and not a second try at this one.
 */
function confirmCreate(req: Request, form: FormState): void {
  const { res } = req;
  const token = form.envelope?.submission ?? "";
  const staysInPage = prefersJson(req) && req.get("x-knockform") !== "navigate";
  if (form.persisted || !isFromScript(form) || staysInPage || !res || res.headersSent) return;
  const ends = [endOfToken(token), ...(cookieOf(req, CREATED_COOKIE)?.split(".") ?? [])];
  const value = [...new Set(ends.filter((end) => /^[\w-]{10}$/.test(end)))].slice(0, MOST_TOKENS).join(".");
  const { writeHead } = res;
  // The cookie is added last, because the application may yet replace the whole header.
  res.writeHead = ((...given: Parameters<typeof writeHead>) => {
    // An error page that follows the commit tells the visitor that the save failed.
    if (given[0] < 400)
      res.cookie(CREATED_COOKIE, value, { path: "/", sameSite: "lax", secure: req.secure, maxAge: WEEK });
    return writeHead.apply(res, given);
  }) as typeof writeHead;
}

export function senderOf(req: Request): Sender {
  const cookies = (req.get("cookie")?.split(/;\s*/) ?? []).filter((cookie) => !cookie.startsWith("knockform_"));
  return {
    user: userMark(req),
    credentials: [
      ...cookies.slice(0, MOST_COOKIES).map((cookie) => [cookie.replace(/=.*/, ""), cookie] as const),
      ["", req.get("authorization") ?? ""],
    ],
    address: postedUrl(req),
    saved: (form) => confirmCreate(req, form),
  };
}
