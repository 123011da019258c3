import type { Request } from "express";

export function prefersJson(req: Request): boolean {
  return req.accepts(["html", "json"]) === "json";
}
