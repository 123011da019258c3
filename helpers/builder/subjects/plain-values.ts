import { type Data, type Field, toArray } from "../../model/shape.js";
import { isWriteOnly } from "../../model/types/cast.js";
import { typeOf } from "../../model/types/type.js";
import { readBoolean } from "../../model/types/typed-text.js";
import { type DateFormat, isDay } from "../elements/input-types.js";

export interface PlainField extends Field {
  readonly dateFormat?: DateFormat;
}

function typeOfValue(value: unknown): string {
  return typeof value === "number" ? "float" : typeof value === "boolean" ? "boolean" : "string";
}

/** The type that some values share, else `string`. It is undefined if all are empty text. */
export function commonType(values: readonly unknown[]): string | undefined {
  const [type, other] = new Set(values.filter((each) => each !== "").map(typeOfValue));
  return other ? "string" : type;
}

export function isRecord(value: unknown): value is Data {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Date);
}

/** Every value that these records have under a name, with lists spread out. */
export function valuesIn(records: Iterable<Data>, name: string): unknown[] {
  return [...records].flatMap((record) => toArray(record[name]));
}

/** The control for `f.input`, from the values and, like simple_form, from the name. */
export function controlFor(name: string, values: readonly unknown[]): string | undefined {
  const [first] = values;
  if (first instanceof Date) return values.every((each) => each instanceof Date && isDay(each)) ? "date" : "datetime";
  if (first !== undefined && typeof first !== "string") return undefined;
  if (/password/i.test(name)) return "password";
  // An input would drop the line breaks.
  if (values.some((each) => /[\r\n]/.test(String(each)))) return "textarea";
  return /email$/i.test(name) ? "email" : /url$/i.test(name) ? "url" : /phone$/i.test(name) ? "tel" : undefined;
}

/** A value as its control shows it and JSON can hold it. An object's other properties stay on the server. */
export function scalarOf(value: unknown): unknown {
  if (value instanceof Date) return value.toJSON();
  return value == null ? null : typeof value === "object" || typeof value === "bigint" ? String(value) : value;
}

export function plainValue(field: PlainField, source: Data | undefined): unknown {
  const one = (value: unknown): unknown => {
    if (value == null) return null;
    const shown = scalarOf(field.dateFormat ? field.dateFormat(value) : value);
    return typeOf(field).boolean ? (readBoolean(String(value)) ?? shown) : shown;
  };
  const value = isWriteOnly(field) ? undefined : source?.[field.name];
  return field.list ? toArray(value).flatMap((each) => (each === "" ? [] : [one(each)])) : one(value);
}
