import type { FormState } from "../model/form/form-state.js";
import { receiptFor } from "../model/form/receipt.js";
import { rowVersionsOf, versionOf } from "../model/form/versions.js";
import type { Data, Id } from "../model/shape.js";
import type { SaveOptions, Stored } from "../model/store.js";
import { versionKey } from "../model/submission.js";
import type { StoredFile } from "../model/types/files.js";
import { fillCells } from "./cells.js";
import { releasedFiles, removeFiles, saveUploads } from "./files.js";
import type { FileStorage } from "./options.js";
import { Plan } from "./plan.js";
import { findRecord } from "./read.js";
import type { Session } from "./session.js";
import type { Submissions } from "./submissions.js";
import type { Table } from "./table.js";
import { avoidUsedIds } from "./used-ids.js";
import { bumpAncestors, writePlan } from "./write.js";

/** Thrown to roll back when the record is not the one that the form was made from. */
export class Conflict extends Error {
  constructor(readonly current: Stored | null) {
    super("The record has changed.");
  }
}

export interface Saving extends SaveOptions {
  readonly form: FormState;
  readonly table: Table;
  readonly files: FileStorage | undefined;
  readonly submissions: Submissions | undefined;
}

export interface Saved {
  readonly record: Stored;
  readonly ids: Record<string, Id>;
  /** Files to remove once the transaction has committed. */
  readonly released: readonly StoredFile[];
}

async function lockCurrent(session: Session, { form, table, scope }: Saving): Promise<Stored | undefined> {
  if (form.root.id === undefined) return undefined;
  const current = await findRecord(session, table, form.root.id, scope, true);
  const version = table.version && versionOf(form.model, current);
  const isStale = version !== undefined && form.version !== undefined && version !== form.version;
  if (!current || isStale) throw new Conflict(current);
  return current;
}

/** Whether a row that the plan changes or removes was saved by itself after the form's record was loaded. */
function hasNewerRow({ writes, removals }: Plan, form: FormState): boolean {
  const seen = rowVersionsOf(form.root);
  return [...writes.slice(1), ...removals].some(({ table: { shape }, stored }) => {
    const version = stored && seen.get(versionKey(shape.name, stored.id as Id));
    return version !== undefined && version !== (versionOf(shape, stored) ?? version);
  });
}

async function write(
  session: Session,
  { form, table, files, submissions, scope = {}, set: given = {} }: Saving,
  stored?: Stored,
): Promise<Saved> {
  const set: Data = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined));
  const plan = new Plan();
  const root = plan.write({ table, shape: form.model, path: "", depth: 0, stored }, form.changes);
  if (stored && (plan.outdated || hasNewerRow(plan, form))) throw new Conflict(stored);
  const changes = plan.writes.length - 1 + plan.removals.length + Object.keys({ ...root.fields, ...set }).length;
  if (stored && !changes) return { record: stored, ids: {}, released: [] };
  const uploaded: StoredFile[] = [];
  try {
    await session.atomically(async () => {
      if (files) await saveUploads(files, plan, session.db, uploaded);
      fillCells(plan.writes, set, scope, session.postgres);
      await avoidUsedIds(session, plan, submissions);
      await writePlan(session, plan);
    });
  } catch (error) {
    // This comes before the transaction ends, after which SQLite could give a file's id to another.
    await removeFiles(files, uploaded, session.db);
    throw error;
  }
  const record = (await findRecord(session, table, root.id as Id)) as Stored;
  await bumpAncestors(session, table, record);
  const created = plan.writes.filter((each) => each !== root && !each.stored);
  return {
    record,
    ids: Object.fromEntries(created.map(({ path, id }) => [path, id as Id])),
    released: releasedFiles(plan),
  };
}

/** The body of a save's transaction. It leaves the form alone, so that it can be run again after a deadlock. */
export async function save(session: Session, saving: Saving): Promise<Saved> {
  return write(session, saving, await lockCurrent(session, saving));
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
