import type { Association, Field } from "../../index.js";
import { typeOf } from "../../model/types/type.js";
import { accepts } from "../accepts.js";
import { BLANK, NOT_BLANK } from "../patterns.js";
import { allOf, anyOf, hasType, type JsonSchema } from "../schema.js";
import { orderPattern } from "./order.js";
import { jsonValue } from "./types.js";

export type Member = Field | Association;

/** A value that rules speak of: a member's, or one element of a list. */
export interface RuleTarget {
  readonly member: Member;
  /** The member, unless it is an association. */
  readonly field?: Field;
  /** The value's JSON type, which a custom type may leave open. */
  readonly type: unknown;
  readonly element?: RuleTarget;
}

/** What a rule asks. Most keywords pass over null and most rules do not, so null is answered apart. */
export interface Constraint {
  readonly schema: JsonSchema;
  readonly nil: boolean;
}

export function written(schema: JsonSchema): Constraint {
  return { schema, nil: accepts(schema, null) };
}

export function filled({ type }: RuleTarget): Constraint {
  const schemas: Record<string, JsonSchema> = {
    string: { pattern: NOT_BLANK },
    boolean: { const: true },
    array: { minItems: 1 },
  };
  return { schema: schemas[type as string] ?? {}, nil: false };
}

function blankValues({ type }: RuleTarget): JsonSchema[] {
  if (type === "string") return [{ pattern: BLANK }];
  return type === "boolean" ? [{ const: false }] : type === "array" ? [{ maxItems: 0 }] : [];
}

export function blank(target: RuleTarget): Constraint {
  return { schema: anyOf(blankValues(target)), nil: true };
}

export function orBlank(target: RuleTarget, { schema }: Constraint): Constraint {
  return { schema: anyOf([schema, ...blankValues(target)]), nil: true };
}

/** One of `values`. A decimal is compared as a number, so "0.50" is listed by 0.5. */
export function listed({ field, type }: RuleTarget, values: readonly unknown[]): Constraint {
  const nil = values.includes(null);
  if (field && typeOf(field).number === "exact") {
    const numbers = values.map((each) => String(jsonValue(field, each))).filter((each) => /^-?\d+(\.\d+)?$/.test(each));
    return { schema: anyOf(numbers.map((each) => ({ pattern: orderPattern(true, each, [0]) }))), nil };
  }
  const fitting = [...new Set(values)].filter((each) => each !== null && (!type || hasType(each, type)));
  return { schema: anyOf(fitting.length ? [{ enum: fitting }] : []), nil };
}

export function negated({ schema, nil }: Constraint): Constraint {
  return { schema: { not: schema }, nil: !nil };
}

function admittingNull(schema: JsonSchema): JsonSchema {
  if (!schema.$ref && accepts(schema, null)) return schema;
  const widened = Array.isArray(schema.enum) && { ...schema, enum: [...schema.enum, null] };
  return widened && accepts(widened, null) ? widened : { anyOf: [schema, { type: "null" }] };
}

/** Code generators read `enum` alone, so it should not list what `presence` refuses. */
function pruned(schema: JsonSchema): JsonSchema {
  const values = Array.isArray(schema.enum) ? schema.enum.filter((each) => accepts(schema, each)) : [];
  return values.length ? { ...schema, enum: values } : schema;
}

/** The schema of a value under all of its constraints. A list is never null. */
export function valueSchema({ type }: RuleTarget, constraints: readonly Constraint[]): JsonSchema {
  const parts = constraints.map(({ schema }) => schema);
  if (type === "array" || constraints.some(({ nil }) => !nil)) {
    return pruned(allOf([type ? { type } : { not: { type: "null" } }, ...parts]));
  }
  return allOf([type ? { type: [...new Set([type, "null"].flat())] } : {}, ...parts.map(admittingNull)]);
}

/** A list whose elements are all under these constraints. */
export function everyElement(element: RuleTarget, constraints: readonly Constraint[]): Constraint {
  return { schema: { items: valueSchema(element, [...constraints, { schema: {}, nil: false }]) }, nil: true };
}

/** A list with an element under this constraint. */
export function someElement(element: RuleTarget, { schema }: Constraint): Constraint {
  return { schema: { contains: valueSchema(element, [{ schema, nil: false }]) }, nil: false };
}

/** What a record that leaves the member out gets. Undefined if the default depends on the request. */
export function absentValue({ field, type }: RuleTarget): unknown {
  if (typeof field?.default === "function") return undefined;
  return field?.default === undefined ? (type === "array" ? [] : null) : jsonValue(field, field.default);
}

export function isRequired(target: RuleTarget, schema: JsonSchema): boolean {
  const absent = absentValue(target);
  return absent !== undefined && !accepts(schema, absent);
}

/** The schema of a record whose member is under these constraints. */
export function recordWhere(target: RuleTarget, constraints: readonly Constraint[]): JsonSchema {
  const { name } = target.member;
  const schema = valueSchema(target, constraints);
  return { properties: { [name]: schema }, ...(isRequired(target, schema) && { required: [name] }) };
}
