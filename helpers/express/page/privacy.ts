import { createHash } from "node:crypto";
import type { Request, Response } from "express";
import type { Data } from "../../model/shape.js";
import { settingsOf } from "../settings.js";

/** Keeps a response out of shared caches, unless the application has decided. It gives whether one may hold it. */
export function keepPrivate(res: Response): boolean {
  const given = res.get("Cache-Control");
  if (given === undefined && !res.headersSent) res.set("Cache-Control", "private");
  const text = given?.toLowerCase() ?? "";
  const seconds = (/\bs-maxage=(\d+)/.exec(text) ?? /\bmax-age=(\d+)/.exec(text))?.[1];
  return (seconds ? Number(seconds) > 0 : /\bpublic\b/.test(text)) && !/\b(private|no-store|no-cache)\b/.test(text);
}

function usualUser(req: Request): unknown {
  const { user } = req as { user?: unknown };
  return typeof user === "object" ? ((user as Data | null)?.id ?? (user as Data | null)?._id) : user;
}

/** Stands for the signed-in user in a page, which then need not hold their id. */
export function userMark(req: Request): string | undefined {
  const user = (settingsOf(req).user ?? usualUser)(req);
  return user == null ? undefined : createHash("sha256").update(String(user)).digest("base64url").slice(0, 16);
}
