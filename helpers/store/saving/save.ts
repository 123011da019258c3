import type { FormState } from "../../model/form/form-state.js";
import type { Row } from "../../model/form/row.js";
import { receiptFor } from "../../model/form/submissions/receipt.js";
import { versionOf } from "../../model/form/submissions/versions.js";
import { type Association, type Data, type Id, toArray } from "../../model/shape.js";
import type { Stored } from "../../model/store.js";
import type { StoredFile } from "../../model/types/files.js";
import type { Session } from "../database/session.js";
import type { FileStorage } from "../options.js";
import { findRecords } from "../read.js";
import { type RowSet, slotNamed, type Table } from "../schema/table.js";
import { findSeveral } from "../several.js";
import { recordsIn } from "../sql/conditions.js";
import { Outdated } from "../sql/row-counts.js";
import type { Submissions } from "../submissions.js";
import { refuseTaken } from "../taken.js";
import { fillCells } from "./cells.js";
import { withCopies } from "./copy.js";
import { dropCopiedFiles, releasedFiles, removeFiles, saveUploads } from "./files.js";
import { Plan, type Removal, type Write } from "./plan.js";
import { Refusal, reasonAt } from "./refusal.js";
import { planUnlinked, removeRows } from "./remove.js";
import { refuseOutOfScope } from "./tree-scope.js";
import { avoidUsedIds } from "./used-ids.js";
import { bumpAncestors, writePlan } from "./write.js";

/** Thrown to roll back when the record is not the one that the form was made from. */
export class Conflict extends Error {
  constructor(readonly current: Stored | null) {
    super("The record has changed.");
  }
}

export interface Saving {
  readonly form: FormState;
  readonly table: Table;
  readonly scope?: Data;
  readonly set: Data;
  /** In a form for several records, the association that holds them. */
  readonly several: Association | undefined;
  readonly files: FileStorage | undefined;
  readonly submissions: Submissions | undefined;
}

export interface Saved {
  readonly record: Stored;
  readonly ids: Record<string, Id>;
  /** Files to remove once the transaction has committed. */
  readonly released: readonly StoredFile[];
}

async function lockCurrent(session: Session, { form, table, scope, several }: Saving): Promise<Stored | undefined> {
  const records = recordsIn(table, scope);
  if (several) return findSeveral(session, records, form, several, [], true);
  if (form.root.id === undefined) return undefined;
  const [current] = await findRecords(session, records, [form.root.id], true);
  const version = table.version && versionOf(form.model, current);
  const isStale = version !== undefined && form.version !== undefined && version !== form.version;
  if (!current || isStale) throw new Conflict(current ?? null);
  return current;
}

function planOf({ form, table, scope, several }: Saving, stored: Stored | undefined): Plan {
  const plan = new Plan();
  const records = recordsIn(table, scope);
  const lists = several && form.changes.rows[several.name];
  if (!several)
    plan.write(records, form.model, stored ? form.changes : withCopies(form.root, form.changes), "", stored);
  else if (lists) {
    const order = several.orderBy ? { ...slotNamed(table, several.orderBy), name: several.orderBy } : undefined;
    plan.writeRows({ ...records, order }, several, stored?.[several.name], lists);
  }
  dropCopiedFiles(plan, form);
  return plan;
}

/** The rows below `stored` whose version is another than the one that the form has for them. */
function newerRows(row: Row, stored: Data): Data[] {
  return row.shape.associations.flatMap(({ name }) => {
    const held = new Map(toArray<Data>(stored[name] as Data).map((each) => [String(each.id), each]));
    return row.rows(name).flatMap((child) => {
      const found = held.get(String(child.id));
      if (!found) return [];
      const isNewer = child.version !== undefined && child.version !== (versionOf(child.shape, found) ?? child.version);
      return [...(isNewer ? [found] : []), ...newerRows(child, found)];
    });
  });
}

/** Whether a row that the plan changes or removes was saved by itself after the form's record was loaded. */
function hasNewerRow({ writes, removals, unlinked }: Plan, form: FormState, record: Stored): boolean {
  const newer = new Set<Data | undefined>(newerRows(form.root, record));
  return [...writes, ...removals, ...unlinked].some(({ stored }) => newer.has(stored));
}

function isIdle({ writes, removals }: Plan, set: Data): boolean {
  const changes = ({ parent, fields, edits, references, stored }: Write): boolean =>
    !!parent || !stored || Object.keys({ ...fields, ...set }).length + edits.size + references.size > 0;
  return !removals.length && !writes.some(changes);
}

/** `set` may move a record out of its scope, but an id that is not unique still needs the rest of the scope. */
function savedRecords({ table, scope = {}, set }: Saving): RowSet {
  const stays = ([name]: [string, unknown]): boolean => !Object.hasOwn(set, slotNamed(table, name).name);
  return recordsIn(table, table.id.key === "whole" ? {} : Object.fromEntries(Object.entries(scope).filter(stays)));
}

/** Reads what was stored. A record that has left its view or its conditions cannot be reported, so it is not saved. */
async function readBack(session: Session, saving: Saving, plan: Plan, before: Stored | undefined): Promise<Stored> {
  const { several } = saving;
  const roots = plan.writes.filter(({ parent }) => !parent);
  const ids = roots.map(({ id }) => id as Id);
  const records = savedRecords(saving);
  const outOfReach = (lost: readonly Write[]): Refusal =>
    new Refusal(lost.map(({ path }) => reasonAt(path, "base", "out_of_reach")));
  if (!several) {
    const [record] = await findRecords(session, records, ids);
    if (!record) throw outOfReach(roots);
    return record;
  }
  const all = await findSeveral(session, records, { record: before }, several, ids);
  const found = new Set((all[several.name] as Data[]).map(({ id }) => String(id)));
  const lost = roots.filter(({ id }) => !found.has(String(id)));
  if (lost.length) throw outOfReach(lost);
  return all;
}

async function runPlan(session: Session, saving: Saving, plan: Plan, stored: Stored | undefined): Promise<Stored> {
  const { form, table, submissions, scope = {}, set } = saving;
  const idsOf = (rows: readonly (Write | Removal)[]): unknown[] => rows.map(({ id }) => id);
  fillCells(plan, table, set, scope, session.postgres);
  await refuseOutOfScope(session, plan, table, scope);
  await avoidUsedIds(session, plan, submissions);
  await bumpAncestors(session, table, idsOf(plan.removals.filter(({ depth }) => !depth)));
  await writePlan(session, plan);
  const removals = await planUnlinked(session, plan);
  await avoidUsedIds(session, { writes: [], removals }, submissions);
  await removeRows(session, removals);
  await refuseTaken(session, form, plan.writes);
  await bumpAncestors(session, table, idsOf(plan.writes.filter(({ parent }) => !parent)));
  return readBack(session, saving, plan, stored);
}

/** The ids of the rows that the save added, or gave another id. */
function newIds({ writes, embeddedWrites }: Plan): Record<string, Id> {
  const rows = [...writes, ...embeddedWrites].filter(({ path, id, stored }) => path && id !== stored?.id);
  return Object.fromEntries(rows.map(({ path, id }) => [path, id as Id]));
}

/** The body of a save's transaction. It leaves the form alone, so that it can be run again after a deadlock. */
export async function save(session: Session, saving: Saving): Promise<Saved> {
  const { form, files, set } = saving;
  const stored = await lockCurrent(session, saving);
  const plan = planOf(saving, stored);
  if (stored && (plan.outdated || hasNewerRow(plan, form, stored))) throw new Conflict(stored);
  if (stored && isIdle(plan, set)) return { record: stored, ids: {}, released: [] };
  const uploaded: StoredFile[] = [];
  try {
    const record = await session.atomically(async () => {
      if (files) await saveUploads(files, plan, session.db, uploaded);
      return runPlan(session, saving, plan, stored);
    });
    return { record, ids: newIds(plan), released: releasedFiles(plan) };
  } catch (error) {
    // This comes before the transaction ends, after which SQLite could give a file's id to another.
    await removeFiles(files, uploaded, session.db);
    throw error instanceof Outdated ? new Conflict((await lockCurrent(session, saving)) ?? null) : error;
  }
}

/** The same with a receipt. Undefined, and nothing is written, if there is one under this key already. */
export async function saveWithReceipt(session: Session, saving: Saving, key: string): Promise<Saved | undefined> {
  const { form, submissions } = saving;
  if (!(await submissions?.claim(session, key, form.replaces))) return undefined;
  const saved = await save(session, saving);
  const receipt = await receiptFor(form, saved.record, saved.ids, saving);
  await submissions?.settle(session, key, receipt);
  return { ...saved, ids: receipt.ids };
}
