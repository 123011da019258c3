import fc from "fast-check";

/** How the application of one run is set up. Each option shrinks to false. */
export const setups = fc.record(
  {
    remote: fc.boolean(),
    autosave: fc.boolean(),
    drafts: fc.boolean(),
    live: fc.boolean(),
    /** The rows have a `lock_version` too, and not only the record. */
    rowVersions: fc.boolean(),
    /** SQLite gives a new row the id of a removed one, as it does without `autoincrement`. */
    reusedIds: fc.boolean(),
    noStore: fc.boolean(),
    /** The model has conditions, rows of two kinds, dependent choices, a lookup, and computed and normalized fields. */
    changing: fc.boolean(),
    /** With `changing`: chains of conditions, one that a computed field decides, and choices and a lookup in each day. */
    chained: fc.constantFrom(false, true, true),
    /** The form is in steps. */
    steps: fc.constantFrom(false, false, true),
    /** The first visitor starts on a new form. Otherwise both start on the trip that they share. */
    startsNew: fc.constantFrom(false, false, true),
  },
  { noNullPrototype: true },
);

export type Setup = typeof setups extends fc.Arbitrary<infer Options> ? Options : never;
