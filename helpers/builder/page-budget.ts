import { fullMessageOf } from "../model/form/errors.js";
import type { FormState } from "../model/form/form-state.js";
import type { Row } from "../model/form/row.js";
import { overLimit } from "../model/input/request-error.js";
import { toArray } from "../model/shape.js";
import type { ShownError } from "./subjects/subject.js";

/** The link and the tags around an error in the summary. */
const ERROR_MARKUP = 100;
const CONTROL_MARKUP = 300;
const ERRORS_TOLD = 10;
/** The longest escape of a character, such as `&quot;`, less the character itself. */
const ESCAPE = 5;
const IS_ESCAPED = Uint8Array.from(
  { length: 128 },
  (_, code) => +(code < 32 || `"&'<>\\`.includes(String.fromCharCode(code))),
);

/** What escaping, as HTML or as JSON, adds to a value at most. */
function escapesIn(value: unknown): number {
  if (Array.isArray(value)) return value.reduce((sum: number, each) => sum + escapesIn(each), 0);
  if (typeof value !== "string") return 0;
  let added = 0;
  for (let at = 0; at < value.length; at++) if (IS_ESCAPED[value.charCodeAt(at)]) added += ESCAPE;
  return added;
}

function escapedLength(input: unknown): number {
  return toArray(input).reduce(
    (sum: number, each) => sum + (typeof each === "string" ? each.length : 0),
    escapesIn(input),
  );
}

/**
 * Counts what visitors add to a form's page, and stops the rendering at `limits.page`. Text and errors are counted
 * before any markup is made. Of what is stored only the escapes count, so that a large record can still be edited.
 */
export class PageBudget {
  private spent = 0;

  constructor(
    private readonly form: FormState,
    errors: readonly ShownError[],
  ) {
    // A value is in its control and in the JSON. A message is in the summary too.
    for (const { raw, stored } of form.root.all()) {
      for (const name in raw) this.spend(2 * escapedLength(raw[name]));
      for (const name in stored) this.spend(2 * escapesIn(stored[name]));
    }
    for (const { row, message } of errors) this.spend(3 * (escapedLength(message) + row.path.length) + ERROR_MARKUP);
  }

  /** Counts values that each get a control of their own, whose id and label repeat the value. */
  controlsFor(values: readonly unknown[]): void {
    this.spend(values.length * CONTROL_MARKUP + 2 * escapedLength(values));
  }

  private spend(length: number): void {
    this.spent += length;
    const { reading, errors, catalogue } = this.form;
    if (this.spent <= reading.limits.page) return;
    const first = errors.entries.slice(0, ERRORS_TOLD).map((entry) => fullMessageOf(entry, catalogue));
    throw overLimit("page", reading.limits, first.join("; "));
  }

  /** Renders a row, and counts it if the request added it. The rows inside it have been counted by then. */
  row(row: Row, render: () => string): string {
    const before = this.spent;
    const markup = render();
    if (row.posted && (!row.persisted || row.unknown)) this.spend(Math.max(0, markup.length - (this.spent - before)));
    return markup;
  }
}
