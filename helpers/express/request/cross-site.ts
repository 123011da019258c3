import type { Request } from "express";
import { quote, RequestError } from "../../model/input/request-error.js";
import { toArray } from "../../model/shape.js";
import { UsageError } from "../../model/usage-error.js";
import { settingsOf } from "../settings.js";

function parsed(address: string): URL | undefined {
  return URL.canParse(address) ? new URL(address) : undefined;
}

/** Trusted origins as browsers spell them. */
export function originsOf(listed: readonly string[]): string[] {
  return toArray(listed).map((address) => {
    const url = parsed(address);
    if (url?.host && !url.host.includes("*") && url.pathname.length < 2) return `${url.protocol}//${url.host}`;
    throw new UsageError(`trustedOrigins takes whole origins such as "https://www.example.com", not "${address}".`);
  });
}

/** A page cannot make a browser send `X-Forwarded-Host` to another site, so it needs no trusted proxy. */
function isOwnOrigin(req: Request, origin: string): boolean {
  const url = parsed(origin);
  const hosts = [req.headers.host ?? req.get(":authority"), ...(req.get("x-forwarded-host")?.split(",") ?? [])];
  return !!url?.host && hosts.some((host) => parsed(`${url.protocol}//${host?.trim()}`)?.host === url.host);
}

export function isWrite(req: Request): boolean {
  return !["GET", "HEAD", "OPTIONS"].includes(req.method);
}

/** The refusal for a write that a page of another site asked for. */
export function crossSiteError(req: Request): RequestError | undefined {
  const site = req.get("sec-fetch-site");
  const origin = req.get("origin");
  if (!isWrite(req) || site === "same-origin" || site === "none") return undefined;
  if (origin && settingsOf(req).trustedOrigins?.includes(origin)) return undefined;
  if (!site && (!origin || isOwnOrigin(req, origin))) return undefined;
  const hidden = !site && origin === "null";
  const cause = hidden
    ? 'the browser hid its origin. Serve the site over HTTPS, or with "Referrer-Policy: same-origin"'
    : `it came from another site${origin ? `, ${quote(origin)}, which is not among the trustedOrigins` : ""}`;
  return new RequestError(403, `This cross-site request was refused: ${cause}.`, { wording: { key: "cross_site" } });
}

export async function checkToken(req: Request, posted: string | undefined): Promise<void> {
  const { csrf } = settingsOf(req);
  if (!csrf || !isWrite(req) || (await csrf.verify(req, req.get("x-csrf-token") || posted))) return;
  throw new RequestError(403, "The request was refused: its CSRF token is missing or has expired.", {
    wording: { key: "token" },
  });
}
