import type { Data } from "../model/shape.js";
import { misfit } from "./fit.js";
import type { Column, Relation } from "./introspect.js";
import type { Write } from "./plan.js";
import { type Reason, Refusal, reasonAt } from "./refusal.js";
import { findColumn, slotNamed, slotOf } from "./table.js";
import { encode } from "./values.js";

/** The timestamps that a table has, with their values. */
export function stamps(relation: Relation, created: boolean, now: number): [Column, unknown][] {
  return ["createdAt", "updatedAt"].slice(created ? 0 : 1).flatMap((name): [Column, unknown][] => {
    const column = findColumn(relation, name);
    // The unit of a number would be a guess.
    return column && column.kind !== "integer" ? [[column, new Date(now).toISOString()]] : [];
  });
}

function nextVersion({ kind }: Column, current: unknown, now: number): unknown {
  if (kind === "integer" || kind === "decimal") return current === undefined ? 0 : Number(current) + 1;
  // Two saves within a millisecond must still differ.
  return new Date(Math.max(now, Date.parse(String(current)) + 1 || 0)).toISOString();
}

/** Turns each row's changes into its columns' parameters, or refuses with the values that would not fit. */
export function fillCells(writes: readonly Write[], set: Data, scope: Data, postgres: boolean): void {
  const now = Date.now();
  const reasons: Reason[] = [];
  const root = writes[0] as Write;
  for (const write of writes) {
    const { table, link, stored, fields, cells, path } = write;
    const { version, relation } = table;
    for (const [column, value] of stamps(relation, !stored, now)) cells.set(column, value);
    for (const slot of link?.order ? [link.order, ...table.slots] : table.slots) {
      if (!Object.hasOwn(fields, slot.name)) continue;
      const problem = misfit(slot, fields[slot.name], postgres);
      if (problem) reasons.push(reasonAt(path, slot.name, ...problem));
      cells.set(slot.column, encode(slot, fields[slot.name], postgres));
    }
    if (version && (stored || !version.column.fallback)) {
      cells.set(version.column, encode(version, nextVersion(version.column, stored?.[version.name], now), postgres));
    }
    // In a tree every node is a record of the same table, so it belongs to the same scope.
    for (const [name, value] of relation.name === root.table.relation.name ? Object.entries(scope) : []) {
      const slot = slotOf(table, name) ?? slotNamed(root.table, name);
      if (write !== root && (slot.column === table.id || slot.column === link?.foreignKey)) continue;
      if (!stored) cells.set(slot.column, encode(slot, value, postgres));
      else cells.delete(slot.column);
    }
  }
  const scoped = root.stored ? [] : Object.keys(scope).map((name) => slotNamed(root.table, name).column);
  for (const [name, value] of Object.entries(set)) {
    const slot = slotNamed(root.table, name);
    if (!scoped.includes(slot.column)) root.cells.set(slot.column, encode(slot, value, postgres));
  }
  if (reasons.length) throw new Refusal(reasons);
}
