import type { Data } from "./shape.js";

/** What is wrong with a value, before it is put into words. */
export class Problem {
  /** Wording or a catalogue key that replaces the code's own message. */
  message?: string;
  /** Set by a record or collection rule that blames one field. */
  field?: string;
  /** Set by a collection rule that blames one of the live rows. */
  row?: number;
  /** The options of an application's rule, which its message may name. */
  declare options?: Data;

  constructor(
    readonly code: string,
    readonly params: Data = {},
  ) {}
}
