import { blankOf } from "../../../model/rules/conditions.js";
import { type Data, type Field, type Id, toArray } from "../../../model/shape.js";
import { isUnsaved } from "../../../model/types/files.js";
import { typeOf } from "../../../model/types/type.js";
import { serialize } from "../merging/snapshot.js";
import type { FormState } from "../state/form-state.js";
import { unshared } from "../state/mapping.js";
import type { MemberState } from "../state/member-state.js";
import type { RowState } from "../state/row-state.js";
import type { SentRows } from "../state/server-errors.js";

/** What a request posted. The visitor may go on editing while it is under way. */
export interface Sent extends SentRows {
  readonly created: boolean;
  /** Makes that the stored state, with the ids that the server gave, by path. The save has cleared the members that
   * were hidden. The page keeps what they hold if it has shown them again, or with `keepsHidden`.
   */
  commit(ids: Readonly<Record<string, Id>>, keepsHidden: boolean): void;
}

/**
 * What counts as stored for a field that a save has cleared, so that a merge takes its value for an unsaved change. A
 * stored file is gone with the save, so it stays here for the merge to take out.
 */
function cleared(member: Field, value: unknown): unknown {
  if (!typeOf(member).file) return member.compute ? value : blankOf(member);
  const stored = toArray(value).filter((file) => !isUnsaved(file));
  return member.list ? stored : (stored[0] ?? null);
}

/** What the form's present values would store, for a page that learns only later that they were. */
export function sentRecord(row: RowState, data = serialize(row, "sent")): Data {
  for (const field of row.fields) {
    if (field.name in data && !field.meetsCondition()) data[field.name] = cleared(field.member, data[field.name]);
  }
  for (const collection of row.collections) {
    const rows = toArray<Data>(data[collection.name] as Data);
    if (!collection.meetsCondition()) data[collection.name] = [];
    else for (const [at, each] of collection.live().entries()) sentRecord(each, rows[at]);
  }
  return data;
}

/**
 * Gives rows the ids that a save made for them. A load or a live update may have brought the same rows meanwhile, as
 * if they were someone else's. Such a copy is taken out, or becomes a new row if the visitor has changed it.
 */
export function giveIds(ids: ReadonlyMap<RowState | undefined, Id>): void {
  for (const [row, id] of ids) row?.id(id);
  for (const collection of new Set([...ids.keys()].flatMap((row) => row?.collection ?? []))) {
    const rows = collection.rows.peek();
    const given = new Set(rows.flatMap((row) => (ids.has(row) ? String(row.id()) : [])));
    const copies = new Set(rows.filter((row) => !ids.has(row) && row.persisted && given.has(String(row.id()))));
    if (!copies.size) continue;
    collection.set(rows.filter((row) => !copies.has(row) || row.isDirty()));
    for (const copy of copies) copy.forgetIds();
  }
}

export function capture(formState: FormState): Sent {
  const { clock, root } = formState;
  const rows = new Map<string, [RowState, boolean]>();
  const steps: (() => void)[] = [];
  const all = root.all();
  const hiddenFields = all.flatMap(({ fields }) => fields.filter((each) => !each.meetsCondition()));
  const hiddenLists = all.flatMap(({ collections }) => collections.filter((each) => !each.meetsCondition()));
  for (const row of all) {
    const stored: Data = {};
    for (const { name, value, member } of row.fields) {
      stored[name] = typeOf(member).secret ? null : unshared(value());
    }
    steps.push(() => {
      row.stored = stored;
      for (const field of row.fields) {
        if (field.changedAt > clock) continue;
        if (typeOf(field.member).secret) field.assign(null);
        // The error of a rule for updates must not show as soon as the record is created.
        field.update({ touched: false });
      }
    });
    rows.set(row.place.path, [row, false]);
    for (const collection of row.collections) {
      const live = collection.live();
      const flagged = collection.rows().filter((each) => formState.hasFlags() && each.flagged());
      const removed = collection.removed();
      for (const each of removed) rows.set(each.place.path, [each, true]);
      steps.push(() => {
        collection.baseline = live;
        for (const each of flagged) if (each.flagged()) collection.remove(each);
        for (const each of [...removed, ...flagged]) {
          each.forgetIds();
          if (!each.listed && collection.byKey.get(each.key) === each) collection.byKey.delete(each.key);
        }
      });
    }
  }
  const commit = (ids: Readonly<Record<string, Id>>, keepsHidden: boolean): void => {
    for (const step of steps) step();
    const isKept = (each: MemberState): boolean => keepsHidden || each.isActive();
    for (const { row, name, member } of hiddenFields.filter(isKept))
      row.stored = { ...row.stored, [name]: cleared(member, row.stored[name]) };
    for (const collection of hiddenLists.filter(isKept)) {
      for (const row of collection.baseline) row.forgetIds();
      collection.baseline = [];
    }
    giveIds(new Map(Object.entries(ids).map(([path, id]) => [rows.get(path)?.[0], id])));
  };
  return { clock, rows, commit, created: !root.persisted };
}
