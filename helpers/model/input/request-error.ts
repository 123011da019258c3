import { underscore } from "../inflect.js";
import type { Data, Shape } from "../shape.js";
import { formatBytes } from "../types/files.js";
import type { Limits } from "./limits.js";

/** How a refusal is put to a visitor. */
export interface RefusalWording {
  /** A key under `knockform.refusals`. */
  readonly key: string;
  readonly params?: Data;
  /** Fills in `%{size}`. */
  readonly bytes?: number;
  /** Fills in `%{model}`. */
  readonly model?: Shape;
  /** Text to follow, which is in the visitor's language already. */
  readonly more?: string;
}

/**
 * Input that is malformed (400), cross-site (403) or over a limit (413). The message names the cause to the developer.
 * @example
 * try { await Post.parse(body); } catch (error) { if (error instanceof RequestError) res.sendStatus(error.status); }
 */
export class RequestError extends Error {
  override name = "RequestError";
  /** Tells Express's error handlers that the message is safe to show. */
  readonly expose = true;
  /** Set on the library's own refusals. It is not enumerable, so that a logged error stays short. */
  declare readonly wording?: RefusalWording;

  constructor(
    readonly status: number,
    message: string,
    { wording, ...options }: { readonly wording?: RefusalWording; readonly cause?: unknown } = {},
  ) {
    super(message, options);
    Object.defineProperty(this, "wording", { value: wording });
  }
}

export function malformed(cause: string): RequestError {
  return new RequestError(400, `The request is malformed: ${cause}.`, { wording: { key: "malformed" } });
}

/** For rows named `lines[][name]`, which only the order of a body's fields tells apart. */
export function mergedRows(name: string): RequestError {
  return malformed(
    `the rows of ${quote(name)} have no indexes, and an earlier body parser has merged them. Number the rows, or leave that parser off this route`,
  );
}

/** Visitors' text in a message, cut short. */
export function quote(text: unknown): string {
  const whole = String(text);
  return `"${whole.length > 80 ? `${whole.slice(0, 80)}…` : whole}"`;
}

export function overLimit(limit: keyof Limits, limits: Limits, more?: string): RequestError {
  const most = limits[limit] ?? 0;
  const count = most.toLocaleString("en");
  const size = formatBytes(most, "en");
  const cause = {
    bytes: `The form is too large: its size is over the limit of ${size}`,
    fields: `The form has too many fields: the limit is ${count}`,
    rows: `The form has too many rows: the limit is ${count}`,
    depth: `The form is nested too deeply: the depth limit is ${count}`,
    files: `The form has too many files: the limit is ${count}`,
    fileBytes: `A file is too large: its size is over the limit of ${size}`,
    totalFileBytes: `The files are too large: together they are over the limit of ${size}`,
    page: `The form is too large to show: its page is over the limit of ${size}`,
  }[limit];
  const wording = { key: underscore(limit), params: { count: most }, bytes: most, more };
  const message = `${cause} (limits.${limit}).${more ? ` ${more}` : ""}`;
  return new RequestError(limit === "depth" ? 400 : 413, message, { wording });
}
