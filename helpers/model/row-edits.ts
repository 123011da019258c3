import type { Association, Data, Shape } from "./shape.js";
import { toArray } from "./shape.js";
import { alike } from "./types/cast.js";
import { isBlank } from "./types/typed-text.js";

export type RowAction = "add" | "remove" | "up" | "down";

/**
 * What a row button posts as `_intent`. The path is the collection's for `add`, and the row's otherwise.
 * The values of a row to add follow it as JSON.
 */
export function rowIntent(action: RowAction, path: string, values?: Data): string {
  return `${action}:${path}${values ? `?${JSON.stringify(values)}` : ""}`;
}

export function readRowIntent(intent: string): { action: RowAction; path: string; values?: string } | undefined {
  const [, action, path, values] = /^(add|remove|up|down):([^?\n]{1,10000})(?:\?(.{1,10000}))?$/s.exec(intent) ?? [];
  return path ? { action: action as RowAction, path, values } : undefined;
}

/** A stored row that the server would keep cannot be removed in the page. */
export function canRemove(association: Association, persisted: boolean): boolean {
  return !persisted || !!association.allowDestroy;
}

/** Whether there is room for one more row. Only a `hasOne` runs out: a collection's limits are rules. */
export function canAdd(association: Association, liveRows: number): boolean {
  return association.many || !liveRows;
}

/** Swaps a row with its neighbour, in place. It is false at either end. */
export function moveRow<T>(rows: T[], row: T, action: "up" | "down"): boolean {
  const from = rows.indexOf(row);
  const to = from + (action === "up" ? -1 : 1);
  if (from < 0 || to < 0 || to >= rows.length) return false;
  rows[from] = rows[to] as T;
  rows[to] = row;
  return true;
}

/** The first number above every numeric key. Keys from other clients may be timestamps or words. */
export function nextKey(keys: Iterable<string>): number {
  let next = 0;
  for (const key of keys) if (/^\d{1,15}$/.test(key)) next = Math.max(next, +key + 1);
  return next;
}

/** By a row's values, those of them that its controls showed before anybody touched them. */
export const presets = new WeakMap<Data, Data>();

/** Whether `rejectIf: "allBlank"` skips a new row: nothing in it, at any depth, differs from how it began. */
export function isUntouched(shape: Shape, values: Data, defaults: (shape: Shape) => Data, orderBy?: string): boolean {
  const initial = defaults(shape);
  return (
    shape.fields.every((field) => {
      const [value, start] = [values[field.name], initial[field.name]];
      const preset = presets.get(values)?.[field.name];
      return (
        field.name === orderBy ||
        field.compute ||
        (preset !== undefined && alike(field, value, preset)) ||
        (isBlank(value) && (value !== false || !start)) ||
        alike(field, value, start)
      );
    }) &&
    shape.associations.every(({ name, model, orderBy }) =>
      toArray<Data>(values[name] as Data).every((row) => isUntouched(model, row, defaults, orderBy)),
    )
  );
}
