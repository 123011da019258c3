import type { OptionChecks } from "../definition/option-checks.js";
import { ON_SERVER } from "../on-server.js";
import type { Problem } from "../problem.js";
import { BUILT_IN, type Data, type Field } from "../shape.js";
import * as builtIn from "./built-in.js";
import { builtInTypes, fieldTypes } from "./define.js";

/** The field and language that a value is read or written for. The field has the type's own options on it. */
export interface TypeInput<Options = unknown> {
  readonly field: Field & Options;
  readonly locale: string;
}

/** How one kind of value is read from text and written back, and what other code needs to know of it. */
export interface FieldType<V = unknown, Options = unknown> {
  /** Text that is not blank, to a value. Undefined means "is invalid"; an `Error` carries a message of its own. */
  parse(text: string, input: TypeInput<Options>): V | Problem | Error | undefined;
  /** A value as its control shows it. The default is `String`. */
  format?(value: V, input: TypeInput<Options>): string;
  /** A value as a reader sees it. The default is `format`. */
  display?(value: V, input: TypeInput<Options>): string;
  /** What a database driver or JSON gives, to a value. The default keeps it. */
  load?(stored: unknown, field: Field & Options): V;
  /** Negative, zero or positive. The default uses `<` and `>`. */
  compare?(a: V, b: V): number;
  /** Refuses posted text that parses, by comparing it with the texts of what is stored. */
  checkInput?(posted: readonly unknown[], stored: readonly string[]): Problem | undefined;
  /** Text is kept as typed, so blank stays `""`. */
  readonly verbatim?: boolean;
  /** A value is never rendered, sent to the browser or kept in a draft. Blank on a stored record means unchanged. */
  readonly secret?: boolean;
  /** A value is an upload or a stored file. */
  readonly file?: boolean;
  /** False if a value's text is the same in every language. */
  readonly localised?: boolean;
  /** A value is true or false, and an unticked box posts `0`. */
  readonly boolean?: boolean;
  /** A value is a number. An `exact` one is held as a string of digits. */
  readonly number?: "whole" | "float" | "exact";
  /** `String(value)` parses back to the value, so a number or boolean from JSON or code is read as that text. */
  readonly literal?: boolean;
  /** A `Date` from code is taken as input. */
  readonly takesDates?: boolean;
  /** `format` leaves out part of a value, so a control's text cannot stand for it. */
  readonly rounds?: boolean;

  // Only the server reads the rest.

  /** The control that `f.input` picks, such as `"email"`. */
  readonly control?: string;
  /** The options that a field of this type takes besides those of every field. */
  readonly options?: OptionChecks;
  /** Throws if a new field's options do not fit together, and gives any that follow from them. */
  declare?(field: Field & Options, owner: string): Partial<Field> | undefined;
  /** The keys of the messages that `parse` can give. Without this list the browser is sent every message. */
  readonly codes?: readonly string[];
  /** The HTML attributes that the type implies. `control` is the input's type, or the element's name. */
  attributes?(field: Field & Options, control: string): Data | undefined;
  /** Which of the locale's layouts `parse` and `display` need in the browser. */
  readonly layout?: "number" | "date" | "time" | "datetime";
  /** The JSON Schema of one value. */
  jsonSchema?(field: Field & Options): Data;
}

// The browser script has no other types as it loads, so it needs no list of these.
for (const name of ON_SERVER ? Object.keys(builtIn) : fieldTypes.keys())
  builtInTypes.add(fieldTypes.has(name) ? name : BUILT_IN + name);

/** A type that the page did not register holds its text as typed, and the server judges it. */
export function typeOf({ type, standIn = "string" }: Pick<Field, "type" | "standIn">): FieldType {
  return fieldTypes.get(type) ?? (fieldTypes.get(standIn) as FieldType);
}

export function isKnownType(name: string): boolean {
  return fieldTypes.has(name);
}
