import { defineModel, type Field } from "../../index.js";
import { TIME } from "../patterns.js";
import type { JsonSchema } from "../schema.js";

const STRING = { type: "string" };

const TYPES: Readonly<Record<string, JsonSchema>> = {
  string: STRING,
  text: STRING,
  password: { ...STRING, format: "password" },
  integer: { type: "integer" },
  float: { type: "number" },
  boolean: { type: "boolean" },
  date: { ...STRING, format: "date" },
  time: { ...STRING, pattern: TIME },
  datetime: { ...STRING, format: "date-time" },
  file: {
    type: "object",
    properties: { name: STRING, type: STRING, size: { type: "integer" }, url: STRING },
    required: ["name", "type", "size", "url"],
  },
};

function decimalPattern({ precision, scale = precision ? 0 : undefined }: Field): string {
  const width = precision ? precision - (scale ?? 0) : undefined;
  const whole = width === 0 ? "0" : `(?:0|[1-9]\\d${width ? `{0,${width - 1}}` : "*"})`;
  const fraction = scale === undefined ? "\\d+" : scale ? `\\d{1,${scale}}0*` : "0+";
  return `^-?${whole}(?:\\.${fraction})?$`;
}

/** The schema of one value of a built-in type. */
export function builtInType(field: Field): JsonSchema | undefined {
  if (field.type === "decimal") return { ...STRING, pattern: decimalPattern(field) };
  return Object.hasOwn(TYPES, field.type) ? structuredClone(TYPES[field.type]) : undefined;
}

/** A default, choice or limit as the field holds it in JSON: 1.5 is "1.50" to a price, and a Date is text. */
export function typed(field: Field, value: unknown): unknown {
  const declare = (): Field => ({ ...field, name: "value", default: value, implied: false, rules: [], each: [] });
  const { values } = defineModel("holder", { value: { declare } }).form();
  return JSON.parse(JSON.stringify(values.value ?? null));
}
