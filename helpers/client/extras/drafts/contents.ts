import { type Data, type Shape, toArray } from "../../../model/shape.js";
import { core, type FormState, parses, type Snapshot, typeOf, type View } from "../../core/for-extras.js";
import { drafts } from "../../core/optional/draft.js";
import type { Draft } from "./storage.js";

export type Contents = Pick<Draft, "record" | "stored" | "version" | "submission" | "attempts">;

function isRecord(value: unknown): value is Data {
  return typeof value === "object" && !!value && !Array.isArray(value);
}

/** What of a row fits today's model. A value that its field's type now refuses is kept as input. */
function fitted(shape: Shape, data: Data): Data {
  const { id, _key, _identity, _version, _files, _flagged, _find } = data;
  const row: Data = { id, _key, _identity, _version, _files, _flagged, _find };
  const raws: Data = {};
  for (const field of shape.fields) {
    const { name, list } = field;
    const { literal, secret } = typeOf(field);
    const value = data[name];
    const unfit = literal && (toArray(value).some(isRecord) || (!list && Array.isArray(value)));
    if (value === undefined || unfit || secret) continue;
    const refused = literal && value !== null && !parses(field, value);
    const raw = (data._raw as Data | undefined)?.[name] ?? (refused ? value : undefined);
    row[name] = refused ? null : value;
    if (raw !== undefined) raws[name] = raw;
  }
  for (const { name, many, model } of shape.associations) {
    const rows = toArray(data[name]);
    if (data[name] === undefined || !rows.every(isRecord)) continue;
    const kept = rows.map((each) => fitted(model, each));
    row[name] = many ? kept : (kept[0] ?? null);
  }
  return Object.keys(raws).length ? { ...row, _raw: raws } : row;
}

/** Compares values only. Keys, identities and versions may differ in another page without anything having changed. */
export function sameValues(a: unknown, b: unknown): boolean {
  const isNote = (key: string): boolean => /^_(key|identity|version|files)$/.test(key);
  const text = (value: unknown): string => JSON.stringify(value, (key, each) => (isNote(key) ? undefined : each));
  return text(a) === text(b);
}

function snapshotOf(
  { root: { shape } }: FormState,
  { record, stored, version, submission, attempts = [] }: Contents,
): Snapshot {
  const sent = attempts.map((each) => ({ ...each, record: each.record && fitted(shape, each.record) }));
  return {
    record: fitted(shape, record),
    stored: fitted(shape, stored),
    version,
    submission: submission ? { token: submission, attempts: sent } : undefined,
  };
}

/** What a draft of the form would hold, or undefined if it has no change that may be kept. */
export function contentsOf(view: View): Contents | undefined {
  const { formState } = view;
  if (!formState.root.isDirty()) return undefined;
  const { record, stored, version, submission } = core.snapshotWithoutSecrets(view);
  const contents = { record: fitted(formState.root.shape, record), stored: fitted(formState.root.shape, stored) };
  if (sameValues(contents.record, contents.stored)) return undefined;
  const attempts = submission?.attempts.length ? submission.attempts : undefined;
  return { ...contents, version, submission: submission?.token, attempts };
}

/** Puts a draft in place of the changes that the form came with, as on a page of errors that is loaded again. */
export function replaceContents(formState: FormState, draft: Contents, isCopy: boolean): void {
  drafts.restoreDraft(formState, snapshotOf(formState, draft), { isCopy });
}

/** Puts a draft's changes into a fresh form. What was typed before the script ran stays. */
export function addContents(formState: FormState, draft: Contents, isCopy: boolean): void {
  const snapshot = snapshotOf(formState, draft);
  const { record, stored } = snapshot;

  // What the visitor left alone keeps today's value, such as a new record's default. But today's value may be
  // what an unconfirmed save stored, and the visitor has since taken back. A page from a cache may be older too.
  const isWhole = draft.attempts?.length || Number(draft.version) > Number(formState.version.peek());
  // One side's change may hide the other's. A merge asks about that, so it must see what was saved since the draft.
  const { root, description } = formState;
  const hasConditions = description
    .peek()
    .models.some((model) => [...model.fields, ...model.associations].some(({ when }) => when));
  for (const state of isWhole ? [] : [...root.fields, ...root.collections]) {
    const { name } = state;
    // A merge would not bring back a virtual field's value, or rows that were edited before the draft came.
    const mergesBack = "rows" in state ? !state.isDirty() : !state.member.virtual || state.member.decides;
    if (hasConditions && root.persisted && mergesBack) continue;
    if (!sameValues(record[name], stored[name]) || name in Object(record._raw)) continue;
    delete record[name];
    delete stored[name];
  }
  drafts.restoreDraft(formState, snapshot, { isCopy, keepsEdits: true });
}
