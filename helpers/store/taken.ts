import { sql } from "kysely";
import type { FormState } from "../model/form/form-state.js";
import type { Row } from "../model/form/row.js";
import { askers, type UniquenessQuestion, uniquenessQuestionsOf } from "../model/form/taken.js";
import type { Data } from "../model/shape.js";
import type { TakenQuery } from "../model/store.js";
import { violationOf } from "./database/failures.js";
import type { Session, Sql } from "./database/session.js";
import { groupBy } from "./group-by.js";
import type { Write } from "./saving/plan.js";
import type { Column } from "./schema/introspect.js";
import { isMovable, type Link, ownLinks, type RowSet, type Slot, slotNamed, type Table } from "./schema/table.js";
import { allOf, casesOf, conditionsOf, conditionsSql, isUnreadable, lowered, recordsIn } from "./sql/conditions.js";
import { misfit } from "./sql/fit.js";
import { inBatches, tuples, withSqlType } from "./sql/statements.js";
import { encode, isNothing, selected } from "./sql/values.js";

/** Values to look for, and the ids of the rows that turn out to have them. */
interface Search {
  /** The rows to look among, under any parent. */
  readonly set: RowSet;
  readonly slots: readonly Slot[];
  readonly values: readonly unknown[];
  /** The first value matches in any case. */
  readonly anyCase: boolean;
  readonly holders: string[];
}

/** Thrown to roll back when a value is taken among the rows that the server put it with. */
export class Taken extends Error {
  constructor(readonly questions: readonly UniquenessQuestion[]) {
    super("A value is taken.");
  }
}

function searchFor(set: RowSet, where: Data, caseSensitive: boolean, decided: ReadonlyMap<Column, unknown>): Search {
  const slots = Object.keys(where).map((name) => slotNamed(set.table, name));
  const values = Object.values(where).map((value, at) => {
    const { column } = slots[at] as Slot;
    return decided.has(column) ? decided.get(column) : value;
  });
  return { set, slots, values, anyCase: !caseSensitive && typeof values[0] === "string", holders: [] };
}

/** Letter by letter, so that a final sigma is no special case. */
function folded(text: unknown): string {
  return Array.from(String(text), (letter) => casesOf(letter).sort()[0]).join("");
}

/** SQLite's `lower` knows only ASCII. This finds the rows that could match, and `folded` settles it. */
function mayMatch({ name }: Column, texts: readonly string[]): Sql {
  const letters = [...new Set(texts.flatMap((text) => [...text]))].flatMap(casesOf).join("");
  const lengths = [...new Set(texts.map((text) => [...text].length))].map((length) => sql.lit(length));
  return sql`length(${sql.id(name)}) in (${sql.join(lengths)}) and trim(${sql.id(name)}, ${letters}) = ''`;
}

/** One query for searches that have the same columns, and null in the same ones. */
async function findAlike(session: Session, searches: readonly Search[]): Promise<void> {
  const { postgres } = session;
  const { set, slots, values, anyCase } = searches[0] as Search;
  const { table } = set;
  const { column: subject } = slots[0] as Slot;
  const foldsHere = anyCase && !postgres;
  const conditions = conditionsSql(set.conditions, postgres);
  const compared: [Slot, at: number][] = [];
  for (const [at, slot] of slots.entries()) {
    const [stored, asked] = [sql.id(slot.column.name), sql`knockform_asked.${sql.id(`column${compared.length + 2}`)}`];
    if (isNothing(slot, values[at], postgres)) conditions.push(sql`${stored} is null`);
    else if (foldsHere && !at)
      conditions.push(
        mayMatch(
          subject,
          searches.map((each) => each.values[0] as string),
        ),
      );
    else {
      conditions.push(
        anyCase && !at ? sql`${lowered(stored, true)} = ${lowered(asked, true)}` : sql`${stored} = ${asked}`,
      );
      compared.push([slot, at]);
    }
  }
  const groups = [
    ...groupBy(searches, (each) => JSON.stringify(compared.map(([, at]) => keyOf(each.values[at])))).values(),
  ];
  const rows = groups.map(([first], index) => [
    sql.lit(index),
    ...compared.map(([slot, at]) =>
      anyCase && !at ? first?.values[at] : withSqlType(slot.column, encode(slot, first?.values[at], postgres)),
    ),
  ]);
  const query = sql`select knockform_asked.column1 as asked, ${selected(table.id, postgres)} as id
    ${foldsHere ? sql`, ${sql.id(subject.name)} as text` : sql``}
    from ${table.relation.ref} join (values ${tuples(rows)}) as knockform_asked on ${allOf(conditions)}`;
  try {
    const found = await session.atomically(() => session.run(query));
    const byText = groups.map((group) => groupBy(group, (each) => (foldsHere ? folded(each.values[0]) : "")));
    for (const { asked, id, text } of found) {
      for (const { holders } of byText[Number(asked)]?.get(foldsHere ? folded(text) : "") ?? [])
        holders.push(String(id));
    }
  } catch (error) {
    // No row holds a value that its column's type refuses, but the others must still be looked for.
    if (!violationOf(error) || !(await isUnreadable(session, query))) throw error;
    if (groups.length === 1) return;
    const half = groups.length >> 1;
    for (const part of [groups.slice(0, half), groups.slice(half)]) await findAlike(session, part.flat());
  }
}

/** A scope may give as text what a record holds as a number. */
function isSameValue(a: unknown, b: unknown): boolean {
  return a === b || (typeof a !== "object" && typeof b !== "object" && String(a) === String(b));
}

function keyOf(value: unknown): unknown {
  return typeof value === "bigint" ? String(value) : value;
}

async function findHolders(session: Session, searches: readonly Search[]): Promise<void> {
  const { postgres } = session;
  const fitting = searches.filter(({ slots, values }) =>
    slots.every((slot, at) => !misfit(slot, values[at], postgres)),
  );
  for (const [{ table }, all] of groupBy(fitting, (each) => each.set)) {
    const alike = groupBy(all, ({ slots, values, anyCase }) =>
      JSON.stringify([anyCase, slots.map((slot, at) => [slot.name, isNothing(slot, values[at], postgres)])]),
    );
    for (const group of alike.values())
      for (const batch of inBatches(group, table.relation)) await findAlike(session, batch);
  }
}

/** All of a table's records, whatever their scope. Searches that are given the same set share a query. */
function recordsOf(table: Table, known: Map<Table, RowSet>): RowSet {
  if (!known.has(table)) known.set(table, recordsIn(table, undefined));
  return known.get(table) as RowSet;
}

/** The association through which a form's row is stored. A record has none. */
function linkOf(root: Table, { parent, association }: Row): Link | undefined {
  const above = parent && (linkOf(root, parent)?.table ?? (parent.shape.name === root.shape.name ? root : undefined));
  return above?.links.find((link) => link.association.name === association?.name);
}

/** The columns whose values a row gets from its conditions, its parent and the scope. */
function decidedBy(set: RowSet, root: Table, scope: Data | undefined, row: Row | undefined): Map<Column, unknown> {
  const { table, foreignKey } = set;
  const scoped =
    table.relation === root.relation ? conditionsOf("The scope", scope, (name) => slotNamed(root, name)) : [];
  // A nested node of a tree has a parent of its own, whatever the scope says of the roots.
  const parentKeys = ownLinks(root).map(({ foreignKey }) => foreignKey);
  const conditions = [...scoped.filter(({ slot }) => !parentKeys.includes(slot.column)), ...set.conditions];
  const decided = new Map(conditions.flatMap(({ slot, value, not }) => (not ? [] : [[slot.column, value]])));
  if (foreignKey && !(row?.persisted && isMovable(set))) decided.set(foreignKey, row?.parent?.id);
  return decided;
}

/** Answers the questions of `uniqueness` rules, each about its table. */
export async function areTaken(
  session: Session,
  root: Table,
  queries: readonly [Table, TakenQuery][],
): Promise<boolean[]> {
  const known = new Map<Table, RowSet>();
  const searches = queries.map(([table, query]) => {
    const row = askers.get(query);
    const set = (row && linkOf(root, row)) ?? recordsOf(table, known);
    return searchFor(set, query.where, query.caseSensitive, decidedBy(set, root, query.scope, row));
  });
  // A parent that has no id yet has no stored rows either.
  const isOfNewParent = ({ set, slots, values }: Search): boolean =>
    slots.some(({ column }, at) => column === set.foreignKey && values[at] === undefined);
  await findHolders(
    session,
    searches.filter((search) => !isOfNewParent(search)),
  );
  return queries.map(([, { except }], at) => {
    const ignored = new Set(except.map(String));
    return (searches[at] as Search).holders.some((id) => !ignored.has(id));
  });
}

/**
 * Asks again, once the rows are written, wherever the first answer may not hold: the server has decided one of the
 * values since, or an id in `except` may have stood for another parent's row too.
 */
export async function refuseTaken(session: Session, form: FormState, writes: readonly Write[]): Promise<void> {
  const byPath = new Map(writes.map((write) => [write.path, write]));
  const known = new Map<Table, RowSet>();
  const asked = uniquenessQuestionsOf(form.root).flatMap((question): [UniquenessQuestion, Search][] => {
    const { row, where, caseSensitive, answered } = question;
    const write = byPath.get(row.path);
    if (!write) return [];
    const search = searchFor(
      write.parent ? write.set : recordsOf(write.table, known),
      where,
      caseSensitive,
      write.decided,
    );
    const isSame = Object.values(where).every((value, at) => isSameValue(value, search.values[at]));
    const stands = isSame && answered && write.table.id.key === "whole";
    // A duplicate that is stored already is not this save's doing.
    const isKept = search.slots.every(
      ({ name }, at) => write.stored && isSameValue(write.stored[name], search.values[at]),
    );
    return stands || isKept ? [] : [[question, search]];
  });
  await findHolders(
    session,
    asked.map(([, search]) => search),
  );
  const taken = asked.filter(([, { holders }]) => holders.length > 1);
  if (taken.length) throw new Taken(taken.map(([question]) => question));
}
