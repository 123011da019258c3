import { createHash } from "node:crypto";
import { looseName } from "../../../model/loose-name.js";
import type { Data } from "../../../model/shape.js";

/** With this many, a message stays under PostgreSQL's 8,000 bytes. */
const MOST_DIGESTS = 400;

/** SQLite gives a boolean back as a number, and PostgreSQL a large integer as text. */
function columnDigest(name: string, value: unknown): string {
  const text = value === null ? null : String(typeof value === "boolean" ? Number(value) : value);
  return createHash("sha256")
    .update(JSON.stringify([looseName(name), text]))
    .digest("base64url")
    .slice(0, 12);
}

/** Digests of a record's columns. Once it is deleted, they still tell whose scope it was in, without carrying its data. */
export function columnDigests(record: Data): string[] {
  const columns = Object.entries(record).filter(([, value]) => value === null || typeof value !== "object");
  return columns.slice(0, MOST_DIGESTS).map(([name, value]) => columnDigest(name, value));
}

export function wasInScope(digests: readonly string[], scope: Data | undefined): boolean {
  return Object.entries(scope ?? {}).every(([name, value]) => digests.includes(columnDigest(name, value)));
}
