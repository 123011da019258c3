import { type Definition, defineType } from "../../index.js";
import { defined, isObject, type JsonSchema } from "../schema.js";
import { schemaRule } from "../schema-rule.js";

/** Refuses what would not be stored as it was typed. */
function checked(key: string, value: unknown): unknown {
  if (key === "__proto__" || (typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER)) {
    throw new RangeError("This JSON cannot be held exactly.");
  }
  return value;
}

function read(text: string): unknown {
  try {
    return JSON.parse(text, checked) ?? undefined;
  } catch (error) {
    // Text that does not set out to be JSON is a string, so that a visitor need not quote a word.
    return error instanceof SyntaxError && !/^\s{0,99}[[{"]/.test(text) ? text : undefined;
  }
}

function write(value: unknown): string {
  const isBare = typeof value === "string" && !/^\s|\s$|\p{Cc}|^$/u.test(value) && read(value) === value;
  return isBare ? value : JSON.stringify(value, null, 2);
}

/** Any JSON value, typed as text. */
const json = defineType<unknown, { schema: JsonSchema }>("knockform.json", {
  parse: read,
  format: write,
  compare: (a, b) => (write(a) === write(b) ? 0 : write(a) < write(b) ? -1 : 1),
  localised: false,
  control: "textarea",
  codes: [],
  options: { schema: isObject },
  jsonSchema: ({ schema }) => ({ allOf: [schema] }),
});

/** A field for a value that has no control of its own. `schema` is from `inlined`. */
export function jsonField(schema: JsonSchema, settings: JsonSchema, required: boolean): Definition {
  // `presence` would refuse `false` and an empty list.
  const exclusion = required ? { in: [null], message: "blank" } : undefined;
  const validate = schemaRule({ schema, exact: true, allowNil: true } as never);
  return json({ ...defined({ ...settings, exclusion }), schema, validate });
}
