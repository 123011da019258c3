import type { Rule } from "../../index.js";
import { typeOf } from "../../model/types/type.js";
import { allOf, anyOf, isObject, type JsonSchema, several } from "../schema.js";
import {
  absentValue,
  blank,
  type Constraint,
  filled,
  listed,
  type RuleTarget,
  recordWhere,
  someElement,
} from "./constraint.js";

/** A record's members by name, less those that are ignored. */
export type RuleTargets = ReadonlyMap<string, RuleTarget>;

const STORED = { properties: { id: true }, required: ["id"] };

/** Whether a condition's entry holds for a member that its own `when` hides. */
function holdsForBlank(target: RuleTarget, wanted: unknown): boolean {
  if (typeof wanted === "boolean") return !wanted;
  return target.type !== "array" && several(wanted).includes(target.type === "boolean" ? false : null);
}

function meetingOne(targets: RuleTargets, name: string, wanted: unknown): JsonSchema | undefined {
  const target = targets.get(name);
  // The value that the server computes or normalizes is not the one in the input.
  if (!target || absentValue(target) === undefined || target.field?.compute || target.field?.normalize)
    return undefined;
  const { element, member } = target;
  const among = (): Constraint => {
    // A lone null also stands for empty text.
    const values = listed(element ?? target, wanted === null ? [null, ""] : several(wanted));
    return element ? someElement(element, values) : values;
  };
  const own = recordWhere(target, [typeof wanted === "boolean" ? (wanted ? filled(target) : blank(target)) : among()]);
  if (!member.when) return own;
  const active = conditionSchema(targets, member.when);
  return active && (holdsForBlank(target, wanted) ? anyOf([{ not: active }, own]) : allOf([active, own]));
}

/** The records that meet `{ field: value }`. Undefined if that takes a function, or a field that is not in `targets`. */
export function conditionSchema(targets: RuleTargets, condition: unknown): JsonSchema | undefined {
  if (!isObject(condition)) return undefined;
  const parts = Object.entries(condition).map(([name, wanted]) => meetingOne(targets, name, wanted));
  return parts.includes(undefined) ? undefined : allOf(parts as JsonSchema[]);
}

/** A `when` as what it asks of its own row and of the parent. What it asks further up is among the parent's. */
export function splitWhen(when: Readonly<JsonSchema> = {}): [own: JsonSchema, parent: JsonSchema] {
  const entries = Object.entries(when);
  const above = entries.flatMap(([name, wanted]) => (name.startsWith("../") ? [[name.slice(3), wanted]] : []));
  return [Object.fromEntries(entries.filter(([name]) => !name.startsWith("../"))), Object.fromEntries(above)];
}

/** What a record must meet for a rule to run: nothing, for most. A record with an id is a stored one. */
export function guardsOf(targets: RuleTargets, { name, options }: Rule, target?: RuleTarget): JsonSchema[] | undefined {
  const guards: (JsonSchema | undefined)[] = [];
  if (options.if) guards.push(conditionSchema(targets, options.if));
  if (options.unless) {
    const excused = conditionSchema(targets, options.unless);
    guards.push(excused && { not: excused });
  }
  if (options.on === "update") guards.push(STORED);
  if (options.on === "create" || target?.field?.createOnly) guards.push({ not: STORED });
  if (target?.field && typeOf(target.field).secret) {
    guards.push(anyOf([{ not: STORED }, recordWhere(target, [{ schema: { minLength: 1 }, nil: false }])]));
  }
  if (name === "allOrNone") {
    const others = (options.fields as string[]).filter((each) => each !== target?.member.name);
    const begun = others.map((other) => conditionSchema(targets, { [other]: true }));
    guards.push(begun.includes(undefined) ? undefined : anyOf(begun as JsonSchema[]));
  }
  return guards.includes(undefined) ? undefined : structuredClone(guards as JsonSchema[]);
}
