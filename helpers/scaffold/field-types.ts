/** How a field of one type is declared, stored and tested. */
export interface ScaffoldType {
  /** The `field` function, if it has another name. */
  readonly base?: string;
  readonly options?: string;
  readonly sqlite?: string;
  readonly postgres?: string;
  /** What the generated test types. */
  readonly sample: string | boolean;
  /** A value is too long for a column of the index page. */
  readonly long?: boolean;
  /** The field cannot be a list. */
  readonly single?: boolean;
}

/** A column is `text` unless it is named here. */
export const TYPES: Readonly<Record<string, ScaffoldType>> = {
  string: { sample: "Some text" },
  text: { sample: "Some more text", long: true },
  email: { base: "string", options: "email: true", sample: "someone@example.com" },
  url: { base: "string", options: "url: true", sample: "https://example.com/" },
  integer: { sqlite: "integer", postgres: "bigint", sample: "42" },
  float: { sqlite: "real", postgres: "double precision", sample: "1.5" },
  decimal: { postgres: "numeric", sample: "9.99" },
  boolean: { sqlite: "integer", postgres: "boolean", sample: true, single: true },
  date: { postgres: "date", sample: "2030-01-31" },
  time: { postgres: "time", sample: "14:30" },
  datetime: { options: 'timeZone: "UTC"', postgres: "timestamptz", sample: "2030-01-31T14:30" },
  password: { sample: "correct horse battery staple", single: true },
  references: { base: "integer", sqlite: "integer", postgres: "integer", sample: "Some record", single: true },
  file: { postgres: "jsonb", sample: "notes.txt" },
};
