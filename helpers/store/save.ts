import { type FormState, versionOf } from "../model/form/form-state.js";
import type { Data, Id } from "../model/shape.js";
import type { SaveOptions, Stored } from "../model/store.js";
import type { StoredFile } from "../model/types/files.js";
import { fillCells } from "./cells.js";
import { releasedFiles, removeFiles, saveUploads } from "./files.js";
import type { FileStorage } from "./options.js";
import { Plan } from "./plan.js";
import { findRecord } from "./read.js";
import type { Session } from "./session.js";
import type { Submissions } from "./submissions.js";
import type { Table } from "./table.js";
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
  readonly submission: string | undefined;
}

export interface Saved {
  readonly record: Stored;
  readonly ids: Record<string, Id>;
  /** Files to remove once the transaction has committed. */
  readonly released: readonly StoredFile[];
}

async function replay(session: Session, { table, scope, submissions, submission }: Saving): Promise<Saved> {
  const receipt = submission ? await submissions?.receipt(session, submission) : undefined;
  const record = receipt && (await findRecord(session, table, receipt.id, scope, true));
  if (!receipt || !record) throw new Conflict(null);
  return { record, ids: receipt.ids, released: [] };
}

async function lockCurrent(session: Session, { form, table, scope }: Saving): Promise<Stored | undefined> {
  if (form.root.id === undefined) return undefined;
  const current = await findRecord(session, table, form.root.id, scope, true);
  const version = table.version && versionOf(form.model, current);
  const isStale = version !== undefined && form.version !== undefined && version !== form.version;
  if (!current || isStale) throw new Conflict(current);
  return current;
}

async function write(
  session: Session,
  { form, table, files, scope = {}, set: given = {} }: Saving,
  stored?: Stored,
): Promise<Saved> {
  const set: Data = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined));
  const plan = new Plan();
  const root = plan.write({ table, shape: form.model, path: "", depth: 0, stored }, form.changes);
  if (stored && plan.outdated) throw new Conflict(stored);
  const changes = plan.writes.length - 1 + plan.removals.length + Object.keys({ ...root.fields, ...set }).length;
  if (stored && !changes) return { record: stored, ids: {}, released: [] };
  const uploaded: StoredFile[] = [];
  try {
    await session.atomically(async () => {
      if (files) await saveUploads(files, plan, session.db, uploaded);
      fillCells(plan.writes, set, scope, session.postgres);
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
  const { form, submissions, submission } = saving;
  const isRepeat = form.replayed || (submissions && submission && !(await submissions.claim(session, submission)));
  if (isRepeat) return replay(session, saving);
  const saved = await write(session, saving, await lockCurrent(session, saving));
  if (submission) await submissions?.settle(session, submission, { id: saved.record.id, ids: saved.ids });
  return saved;
}
