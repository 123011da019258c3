import type { Problem } from "../problem.js";
import type { Field } from "../shape.js";
import { builtInTypes } from "./built-in.js";

/** The field and language that a value is read or written for. */
export interface TypeInput {
  readonly field: Field;
  readonly locale: string;
}

/** How one kind of value is read from text and written back. */
export interface FieldType<V = unknown> {
  /** Text that is not blank, to a value. Undefined means "is invalid"; an `Error` carries a message of its own. */
  parse(text: string, input: TypeInput): V | Problem | Error | undefined;
  /** A value as its control shows it. The default is `String`. */
  format?(value: V, input: TypeInput): string;
  /** A value as a reader sees it. The default is `format`. */
  display?(value: V, input: TypeInput): string;
  /** What a database driver or JSON gives, to a value. The default keeps it. */
  load?(stored: unknown, field: Field): V;
  /** Negative, zero or positive. The default uses `<` and `>`. */
  compare?(a: V, b: V): number;
  /** The control that `f.input` picks, such as `"email"`. */
  readonly control?: string;
  /** Text is kept as typed, so blank stays `""`. */
  readonly verbatim?: boolean;
}

const types = new Map(Object.entries(builtInTypes));

export function registerType<V>(name: string, type: FieldType<V>): void {
  types.set(name, type as FieldType);
}

/** A type that the page did not register holds its text as typed, and the server judges it. */
export function typeOf(field: Field): FieldType {
  return types.get(field.type) ?? (types.get("string") as FieldType);
}

export function isKnownType(name: string): boolean {
  return types.has(name);
}
