import type { Rule } from "../../index.js";
import { typeOf } from "../../model/types/type.js";
import { allOf, anyOf, isObject, type JsonSchema, several } from "../schema.js";
import { absentValue, blank, filled, listed, recordWhere, type Slot, someElement } from "./constraint.js";

/** A record's members by name, less those that are ignored. */
export type Slots = ReadonlyMap<string, Slot>;

const STORED = { properties: { id: true }, required: ["id"] };

/** The records that meet `{ field: value }`. Undefined if that takes a function, or a field that is ignored. */
export function meeting(slots: Slots, condition: unknown): JsonSchema | undefined {
  if (!isObject(condition)) return undefined;
  const parts: JsonSchema[] = [];
  for (const [name, wanted] of Object.entries(condition)) {
    const slot = slots.get(name);
    if (!slot || absentValue(slot) === undefined) return undefined;
    const { element } = slot;
    if (typeof wanted === "boolean") parts.push(recordWhere(slot, [wanted ? filled(slot) : blank(slot)]));
    else {
      const among = listed(element ?? slot, several(wanted));
      parts.push(recordWhere(slot, [element ? someElement(element, among) : among]));
    }
  }
  return allOf(parts);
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
