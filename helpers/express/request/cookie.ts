import type { Request } from "express";

/** A cookie's value as it was sent, with or without a cookie parser in the app. */
export function cookieOf(req: Request, name: string): string | undefined {
  const cookies = req.get("cookie")?.split(/;\s*/);
  return cookies?.find((cookie) => cookie.startsWith(`${name}=`))?.slice(name.length + 1);
}
