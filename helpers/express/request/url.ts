import type { Request } from "express";

/** The query as it was sent, because `req.query` depends on the app's parser. */
export function queryOf(req: Request): string {
  return /\?(.*)/.exec(req.url)?.[1] ?? "";
}

/** A path that a browser cannot take for another host's address. */
export function localPath(path: string): string {
  return path.replace(/^[a-z]+:\/\/[^/]*/i, "").replace(/^[/\\]+/, "/");
}

/** Where a form was sent, without the `_method` that the builder adds again. */
export function postedUrl(req: Request): string {
  const [, path = "", query = ""] = /^([^?]*)\??(.*)/.exec(localPath(req.originalUrl)) ?? [];
  const kept = query.split("&").filter((pair) => pair && !pair.startsWith("_method="));
  return kept.length ? `${path}?${kept.join("&")}` : path;
}
