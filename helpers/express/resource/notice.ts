import { wantsJson } from "../reply/refusal.js";
import { cookieOf } from "../request/cookie.js";
import type { Visit } from "./visit.js";

const NOTICES = ["created", "updated", "destroyed"] as const;
const COOKIE = { path: "/", httpOnly: true, sameSite: "lax" } as const;

function cookieName({ model }: Visit): string {
  return `knockform_${Buffer.from(model.name).toString("base64url")}`;
}

/** Leaves a notice for the next page. The cookie holds a key, so nobody can put words in it and it needs no secret. */
export function leaveNotice(visit: Visit, key: (typeof NOTICES)[number]): void {
  const { req, res } = visit;
  if (wantsJson(res) && req.get("x-knockform") !== "navigate") return;
  res.cookie(cookieName(visit), key, { ...COOKIE, secure: req.secure, maxAge: 60_000 });
}

export function takeNotice(visit: Visit): string | undefined {
  const name = cookieName(visit);
  const key = NOTICES.find((each) => each === cookieOf(visit.req, name));
  if (!key) return undefined;
  visit.res.clearCookie(name, COOKIE);
  return visit.say(key);
}
