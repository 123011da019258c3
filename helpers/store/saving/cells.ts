import { type Data, toArray } from "../../model/shape.js";
import { checkNames, printJson, writeEmbedded } from "../embedded.js";
import type { Column, Relation } from "../schema/introspect.js";
import { type Condition, findColumn, isMovable, slotNamed, type Table } from "../schema/table.js";
import { misfit } from "../sql/fit.js";
import { encode } from "../sql/values.js";
import type { Plan, Write } from "./plan.js";
import { type Reason, Refusal, reasonAt } from "./refusal.js";
import { inheritedScope } from "./tree-scope.js";

type Stamps = [Column, unknown][];

/** The timestamps that a table has, with their values. */
export function stamps(relation: Relation, created: boolean, now: number): Stamps {
  return ["createdAt", "updatedAt"].slice(created ? 0 : 1).flatMap((name): Stamps => {
    const column = findColumn(relation, name);
    // The unit of a number would be a guess.
    return column && column.kind !== "integer" ? [[column, new Date(now).toISOString()]] : [];
  });
}

function nextVersion({ kind, type }: Column, current: unknown, now: number): unknown {
  if (kind === "integer" || kind === "decimal") return current === undefined ? 0 : Number(current) + 1;
  // Two saves must differ even when they come within the least time that the column tells apart.
  const step = 10 ** Math.max(0, 3 - Number(/^timestamp\((\d)\)/.exec(type)?.[1] ?? 3));
  return new Date(Math.max(now - (now % step), Date.parse(String(current)) + step || 0)).toISOString();
}

function fillFields(write: Write, stamped: Stamps, now: number, postgres: boolean): Reason[] {
  const { table, set, stored, fields, edits, cells, path } = write;
  const { version } = table;
  const reasons: Reason[] = [];
  for (const [column, value] of stamped) cells.set(column, value);
  for (const slot of set.order ? [set.order, ...table.slots] : table.slots) {
    if (!Object.hasOwn(fields, slot.name)) continue;
    const problem = misfit(slot, fields[slot.name], postgres);
    if (problem) reasons.push(reasonAt(path, slot.name, ...problem));
    cells.set(slot.column, encode(slot, fields[slot.name], postgres));
  }
  for (const embedded of table.embedded) {
    // A new row gets an empty array, as its column may have no default.
    const isFirst = !stored && embedded.association.many && !embedded.column.fallback;
    if (isFirst || edits.has(embedded)) cells.set(embedded.column, printJson(writeEmbedded(embedded, stored, edits)));
  }
  if (version && (stored || !version.column.fallback)) {
    cells.set(version.column, encode(version, nextVersion(version.column, stored?.[version.name], now), postgres));
  }
  return reasons;
}

/** A new row gets a condition's value, and a stored one keeps it. */
function impose({ stored, cells, decided }: Write, { slot, value, not }: Condition, postgres: boolean): void {
  if (not) {
    const isUnsetFlag = !stored && typeof value === "boolean" && !cells.has(slot.column);
    if (isUnsetFlag) cells.set(slot.column, encode(slot, !value, postgres));
    return;
  }
  decided.set(slot.column, value);
  if (stored) cells.delete(slot.column);
  else cells.set(slot.column, encode(slot, value, postgres));
}

function fillSet({ table, set, stored, cells, decided }: Write, values: Data, postgres: boolean): void {
  for (const [name, value] of Object.entries(values)) {
    const slot = slotNamed(table, name);
    if (!stored && set.conditions.some((each) => !each.not && each.slot.column === slot.column)) continue;
    decided.set(slot.column, value);
    cells.set(slot.column, encode(slot, value, postgres));
  }
}

/** A form must not take a row out of its place through a key, or mark it as deleted through a field. */
function checkStays({ table, set, stored, references, decided, fields, path }: Write): Reason[] {
  const key = stored && table.slots.find(({ column }) => column === set.foreignKey);
  const moves =
    (!!key && Object.hasOwn(fields, key.name) && !isMovable(set)) ||
    [...references.keys()].some((column) => decided.has(column) || column === set.foreignKey);
  const marks = set.conditions.some(({ slot, value, not }) => not && fields[slot.name] === value);
  return moves || marks ? [reasonAt(path, "base", "out_of_reach")] : [];
}

/** A field may be the row's id, as where rows are keyed by their parent and a name. */
function checkOwnId({ table, stored, cells, path }: Write): Reason[] {
  const { id, links, joins, referrers } = table;
  const slot = table.slots.find(({ column }) => column === id);
  if (!slot) return [];
  // A missing id is made up only where it is the table's own key, and means nothing to the visitor.
  const isGenerated = !stored && (!!id.fallback || id.key === "whole");
  const isBlank = cells.has(id)
    ? cells.get(id) === "" || (cells.get(id) === null && (!isGenerated || id.kind === "text"))
    : !stored && !isGenerated;
  if (isBlank) return [reasonAt(path, slot.name, "blank")];
  const names = [
    ...links.flatMap((link) => (link.foreignKey ? link.association : [])),
    ...joins.map(({ field }) => field),
  ];
  const hasRows = referrers.length > 0 || names.some(({ name }) => toArray(stored?.[name]).length);
  return stored && cells.has(id) && hasRows ? [reasonAt(path, slot.name, "referred_to")] : [];
}

/** One row can be in a form twice, as when two `belongsTo` point at it. Its changes go into one update. */
function mergeRepeatedRows(writes: readonly Write[]): Reason[] {
  const firsts = new Map<string, Write>();
  const reasons: Reason[] = [];
  for (const write of writes) {
    const { table, set, stored, cells, path } = write;
    if (!stored || (set.foreignKey && table.id.key !== "whole")) continue;
    const key = JSON.stringify([table.relation.name, table.id.name, stored.id]);
    const first = firsts.get(key) ?? write;
    firsts.set(key, first);
    if (first === write) continue;
    for (const [column, cell] of cells) {
      const name = table.slots.find((slot) => slot.column === column)?.name ?? "base";
      if (!first.cells.has(column)) first.cells.set(column, cell);
      else if (String(first.cells.get(column)) !== String(cell)) reasons.push(reasonAt(path, name, "changed_twice"));
    }
    cells.clear();
  }
  return reasons;
}

/** JSON in PostgreSQL cannot hold a null character either. */
function checkEmbedded({ embeddedWrites }: Plan): Reason[] {
  return embeddedWrites.flatMap(({ fields, path }) =>
    Object.keys(fields)
      .filter((name) => toArray(fields[name]).some((each) => typeof each === "string" && each.includes("\0")))
      .map((name) => reasonAt(path, name, "null_character")),
  );
}

/** Turns each row's changes into its columns' parameters, or refuses with the values that would not fit. */
export function fillCells(plan: Plan, root: Table, set: Data, scope: Data, postgres: boolean): void {
  const now = Date.now();
  const relations = new Set(plan.writes.map(({ table }) => table.relation));
  const stampsBy = (created: boolean): Map<Relation, Stamps> =>
    new Map([...relations].map((each) => [each, stamps(each, created, now)]));
  const [onCreate, onUpdate] = [stampsBy(true), stampsBy(false)];
  const unfit = plan.writes.flatMap((write) => {
    const reasons = fillFields(
      write,
      (write.stored ? onUpdate : onCreate).get(write.table.relation) ?? [],
      now,
      postgres,
    );
    const inherited = write.parent ? inheritedScope(write.set, root, scope) : [];
    for (const condition of [...inherited, ...write.set.conditions]) impose(write, condition, postgres);
    if (!write.parent) fillSet(write, set, postgres);
    return [...reasons, ...checkStays(write), ...checkOwnId(write)];
  });
  const misnamed = [...plan.writes, ...plan.embeddedWrites].flatMap(({ stored, edits }) => checkNames(stored, edits));
  const reasons = [...unfit, ...checkEmbedded(plan), ...misnamed, ...mergeRepeatedRows(plan.writes)];
  if (reasons.length) throw new Refusal(reasons);
}
