import type { Rule } from "../../index.js";
import { typeOf } from "../../model/types/type.js";
import { allOf, anyOf, isObject, type JsonSchema, several } from "../schema.js";
import {
  absentValue,
  blank,
  type Constraint,
  filled,
  listed,
  recordWhere,
  type Slot,
  someElement,
} from "./constraint.js";

/** A record's members by name, less those that are ignored. */
export type Slots = ReadonlyMap<string, Slot>;

const STORED = { properties: { id: true }, required: ["id"] };

/** Whether a condition's entry holds for a member that its own `when` hides. */
function holdsForBlank(slot: Slot, wanted: unknown): boolean {
  if (typeof wanted === "boolean") return !wanted;
  return slot.type !== "array" && several(wanted).includes(slot.type === "boolean" ? false : null);
}

function meetingOne(slots: Slots, name: string, wanted: unknown): JsonSchema | undefined {
  const slot = slots.get(name);
  // The value that the server computes or normalizes is not the one in the input.
  if (!slot || absentValue(slot) === undefined || slot.field?.compute || slot.field?.normalize) return undefined;
  const { element, member } = slot;
  const among = (): Constraint => {
    // A lone null also stands for empty text.
    const values = listed(element ?? slot, wanted === null ? [null, ""] : several(wanted));
    return element ? someElement(element, values) : values;
  };
  const own = recordWhere(slot, [typeof wanted === "boolean" ? (wanted ? filled(slot) : blank(slot)) : among()]);
  if (!member.when) return own;
  const active = meeting(slots, member.when);
  return active && (holdsForBlank(slot, wanted) ? anyOf([{ not: active }, own]) : allOf([active, own]));
}

/** The records that meet `{ field: value }`. Undefined if that takes a function, or a field that is not in `slots`. */
export function meeting(slots: Slots, condition: unknown): JsonSchema | undefined {
  if (!isObject(condition)) return undefined;
  const parts = Object.entries(condition).map(([name, wanted]) => meetingOne(slots, name, wanted));
  return parts.includes(undefined) ? undefined : allOf(parts as JsonSchema[]);
}

/** A `when` as what it asks of its own row and of the parent. What it asks further up is among the parent's. */
export function splitWhen(when: Readonly<JsonSchema> = {}): [own: JsonSchema, parent: JsonSchema] {
  const entries = Object.entries(when);
  const above = entries.flatMap(([name, wanted]) => (name.startsWith("../") ? [[name.slice(3), wanted]] : []));
  return [Object.fromEntries(entries.filter(([name]) => !name.startsWith("../"))), Object.fromEntries(above)];
}

/** What a record must meet for a rule to run: nothing, for most. A record with an id is a stored one. */
export function guardsOf(slots: Slots, { name, options }: Rule, slot?: Slot): JsonSchema[] | undefined {
  const guards: (JsonSchema | undefined)[] = [];
  if (options.if) guards.push(meeting(slots, options.if));
  if (options.unless) {
    const excused = meeting(slots, options.unless);
    guards.push(excused && { not: excused });
  }
  if (options.on === "update") guards.push(STORED);
  if (options.on === "create" || slot?.field?.createOnly) guards.push({ not: STORED });
  if (slot?.field && typeOf(slot.field).secret) {
    guards.push(anyOf([{ not: STORED }, recordWhere(slot, [{ schema: { minLength: 1 }, nil: false }])]));
  }
  if (name === "allOrNone") {
    const others = (options.fields as string[]).filter((each) => each !== slot?.member.name);
    const begun = others.map((other) => meeting(slots, { [other]: true }));
    guards.push(begun.includes(undefined) ? undefined : anyOf(begun as JsonSchema[]));
  }
  return guards.includes(undefined) ? undefined : structuredClone(guards as JsonSchema[]);
}
