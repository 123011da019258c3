import type { RequestHandler, Response } from "express";
import { en } from "../locales/en.js";
import { COOKIE, cookieAmong } from "./cookies.js";

/** Leaves a message for the page after a redirect. `resource` does the same for its own pages. */
export function flash(res: Response, key: keyof typeof en.app.flash): void {
  if (res.req.accepts("html")) res.cookie("flash", key, COOKIE);
}

export const showFlash: RequestHandler = (req, res, next) => {
  const key = cookieAmong(req, "flash", Object.keys(en.app.flash));
  if (key)
    res.clearCookie("flash", COOKIE).locals[key === "userInUse" ? "alert" : "notice"] = res.locals.words.flash[key];
  next();
};
