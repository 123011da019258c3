import type { Request } from "express";

export const COOKIE = { httpOnly: true, sameSite: "lax" } as const;

/** The value of a cookie, if it is one of those allowed. Nothing else is trusted, so no cookie needs a signature. */
export function cookieAmong<Value extends string>(req: Request, name: string, allowed: Value[]): Value | undefined {
  const cookies = req.get("cookie")?.split("; ") ?? [];
  return allowed.find((value) => cookies.includes(`${name}=${value}`));
}
