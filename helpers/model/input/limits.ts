import type { PageLimits } from "../description.js";
import { checkOptions, UsageError } from "../usage-error.js";

/** The most that one request may hold. */
export interface Limits {
  /** Bytes of field names and values. */
  readonly bytes: number;
  readonly fields: number;
  /** Rows in all collections together. */
  readonly rows: number;
  /** Brackets in a name, or levels of JSON. */
  readonly depth: number;
  readonly files: number;
  /** Bytes in one file. */
  readonly fileBytes: number;
  /** Bytes in all files together. By default only `files` and `fileBytes` limit that. */
  readonly totalFileBytes?: number;
  /** Characters that posted rows, text and errors may take in a form's page. */
  readonly page: number;
}

const MEGABYTE = 1024 * 1024;

const DEFAULTS: Required<Limits> = {
  bytes: 10 * MEGABYTE,
  fields: 100_000,
  rows: 10_000,
  depth: 32,
  files: 20,
  fileBytes: 10 * MEGABYTE,
  totalFileBytes: Number.POSITIVE_INFINITY,
  page: 64 * MEGABYTE,
};

export function withLimits(limits: Partial<Limits> | undefined, base: Limits = DEFAULTS): Limits {
  if (!limits) return base;
  checkOptions("limits", limits, Object.keys(DEFAULTS));
  for (const [name, limit] of Object.entries(limits)) {
    if (typeof limit !== "number" || !(limit >= 0)) throw new UsageError(`limits.${name} must be a number, 0 or more.`);
  }
  // A larger request needs a larger page to come back in.
  const growth = Math.max((limits.rows ?? 0) / DEFAULTS.rows, (limits.bytes ?? 0) / DEFAULTS.bytes);
  return { ...base, ...(growth > 1 && { page: Math.max(base.page, DEFAULTS.page * growth) }), ...limits };
}

/** The limits that a page holds its files to. JSON has no infinity, so what has no limit is left out. */
export function fileLimits(limits: Limits): PageLimits {
  const names = ["files", "fileBytes", "totalFileBytes"] as const;
  return Object.fromEntries(names.flatMap((name) => (Number.isFinite(limits[name]) ? [[name, limits[name]]] : [])));
}
