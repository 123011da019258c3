import { type Data, type Field, type Shape, toArray } from "../../../model/shape.js";
import { alike, cast, withoutBigints } from "../../../model/types/cast.js";
import { isUpload, KEPT_URL } from "../../../model/types/files.js";
import { typeOf } from "../../../model/types/type.js";
import { Submission, type SubmissionJson, submissionOf } from "../saving/submission.js";
import type { CollectionState } from "../state/collection-state.js";
import type { FieldState } from "../state/field-state.js";
import type { FormState } from "../state/form-state.js";
import { unshared } from "../state/mapping.js";
import { CLEAN, type MemberState } from "../state/member-state.js";
import type { RowState } from "../state/row-state.js";

/** A form's unsaved state as JSON. It holds no password and no upload. Drafts are kept in this format. */
export interface Snapshot {
  /**
   * The values. Each row has its `_key`, and a new one its `_identity`. `_raw` holds the input that did not parse, and
   * `_files` names the fields whose chosen files are left out. `_flagged` says that its `_destroy` control is on.
   * `_find` holds the text that was typed in a lookup and not chosen.
   */
  readonly record: Data;
  /** What they are changes to. A row that has a version of its own has it as `_version`. */
  readonly stored: Data;
  readonly version?: string;
  readonly submission?: SubmissionJson;
  /** The fields that are left out, and whose stored values the page as it was rendered does not have. */
  readonly outdated?: readonly string[];
}

/**
 * A row as plain data: the values that a save would keep. With `part`, it has what is needed to find each row again,
 * and holds what is in the form, what is stored, or what a save sends.
 */
export function serialize(row: RowState, part?: "record" | "stored" | "sent"): Data {
  const json: Data = row.persisted ? { id: row.id() } : {};
  if (part) json._key = row.key;
  if (part && row.collection && !row.persisted) json._identity = row.identity;
  if (part === "record" && row.formState.hasFlags() && row.flagged()) json._flagged = true;
  if (part === "stored" && row.version !== undefined) json._version = row.version;
  for (const field of row.fields) {
    const { name, member } = field;
    if (part ? typeOf(member).secret : member.implied) continue;
    const value = unshared(part === "stored" ? row.stored[name] : part ? field.value() : row.record[name]);
    json[name] = part ? withoutBigints(value) : value;
    if (part === "record" && field.status.failure) json._raw = { ...(json._raw as Data), [name]: field.raw };
    if (part === "record" && field.status.unchosen)
      json._find = { ...(json._find as Data), [name]: field.status.unchosen };
  }
  for (const collection of row.collections) {
    const live = part || collection.meetsCondition() ? collection.live() : [];
    const listed = part === "stored" ? collection.baseline : part === "record" ? collection.rows() : live;
    const rows = listed.map((each) => serialize(each, part));
    json[collection.name] = collection.member.many ? rows : (rows[0] ?? null);
  }
  return json;
}

type FieldTest = (field: Field) => boolean;

/**
 * Serialized values without uploads, which JSON cannot hold, and without secrets. An upload that was sent and is not
 * `held` any more is listed as a kept file, so that a later page knows that it was removed.
 */
function keepable(shape: Shape, data: Data, isSecret: FieldTest, held?: readonly unknown[]): Data {
  const kept = { ...data };
  for (const field of shape.fields) {
    const { name } = field;
    const values = toArray(data[name]);
    if (isSecret(field)) {
      delete kept[name];
      delete (kept._raw as Data | undefined)?.[name];
      delete (kept._find as Data | undefined)?.[name];
    } else if (values.some(isUpload)) {
      kept._files = [...toArray(kept._files), name];
      const files = values.flatMap((file) =>
        !isUpload(file)
          ? [file]
          : !held || held.includes(file)
            ? []
            : { name: file.name, size: file.size, url: KEPT_URL },
      );
      if (files[0] || field.list) kept[name] = field.list ? files : files[0];
      else delete kept[name];
    }
  }
  for (const { name, many, model } of shape.associations) {
    const rows = toArray<Data>(data[name] as Data).map((row) => keepable(model, row, isSecret, held));
    kept[name] = many ? rows : (rows[0] ?? null);
  }
  return kept;
}

/** Names a stored row's field in any page. */
function storedKey({ row, name }: FieldState): string {
  return `${row.shape.name} ${row.id()} ${name}`;
}

/** `rendered` is what the page was given as the row's stored values. */
function outdatedIn(row: RowState, isSecret: FieldTest, rendered: Data = {}): string[] {
  const isOutdated = ({ member, name, isUnknown }: FieldState): boolean =>
    isUnknown || (isSecret(member) && !alike(member, row.stored[name], row.formState.load(member, rendered[name])));
  const below = row.collections.flatMap(({ name, baseline }) => {
    const byId = new Map(toArray<Data>(rendered[name] as Data).map((each) => [each.id, each]));
    return baseline.flatMap((child) => outdatedIn(child, isSecret, byId.get(child.id() ?? undefined)));
  });
  return row.persisted ? [...row.fields.filter(isOutdated).map(storedKey), ...below] : [];
}

/** Blanks a snapshot's outdated fields, so that the page neither shows their old values nor stores them again. */
export function forgetOutdated(formState: FormState, outdated: readonly string[] = []): void {
  const keys = new Set(outdated);
  if (keys.size)
    formState.quietly(() => {
      for (const row of formState.root.all())
        for (const field of row.fields) if (keys.has(storedKey(field))) field.forget();
    });
}

export function takeSnapshot(formState: FormState, isSecret: FieldTest = () => false): Snapshot {
  const { root, page } = formState;
  const keep = (data: Data, held?: unknown[]): Data => keepable(root.shape, data, isSecret, held);
  const values = (): unknown[] => root.all().flatMap((row) => row.fields.flatMap((field) => field.value.peek()));
  const { token, attempts } = submissionOf(formState);
  // While a clash is open, the snapshot keeps the stored values from before the merge, so that a restore raises it
  // again.
  const { stored, version } = (formState.clashes.peek().length && formState.beforeClashes) || storedState(formState);
  return {
    record: keep(serialize(root, "record")),
    stored: keep(stored),
    version,
    outdated: outdatedIn(root, isSecret, page.stored ?? page.record),
    submission: {
      token,
      attempts: attempts.map((each) => ({ ...each, record: each.record && keep(each.record, values()) })),
    },
  };
}

export function storedState({ root, version }: FormState): Pick<Snapshot, "stored" | "version"> {
  return { stored: serialize(root, "stored"), version: version.peek() };
}

/** The live rows of a collection in JSON, with their keys. */
export function keyedRows(rows: unknown): [key: string, data: Data][] {
  return toArray<Data>(rows as Data).flatMap((data, index): [string, Data][] =>
    data._destroy ? [] : [[String(data._key ?? index), data]],
  );
}

/** The rows that JSON lists: those we have, by id, identity or key, and new ones for the rest. */
function matchRows(collection: CollectionState, json: unknown): [RowState, Data][] {
  const known = [...collection.baseline, ...collection.rows.peek()];
  const byId = new Map(known.map((row) => [row.persisted ? `#${row.id()}` : row.givenIdentity, row]));
  const byKey = new Map(known.filter((row) => !row.persisted).map((row) => [row.key, row]));
  return keyedRows(json).map(([key, data]) => {
    const identity = data._identity as string | undefined;
    if (data.id != null) return [byId.get(`#${data.id}`) ?? collection.create(data), data];
    const keyed = byKey.get(key);
    const row = identity ? (byId.get(identity) ?? (keyed?.givenIdentity ? undefined : keyed)) : keyed;
    if (row) row.givenIdentity ??= identity;
    return [row ?? collection.create(data), data];
  });
}

/**
 * Sets what counts as stored. A member that `stored` lacks is blank, unless it comes from a snapshot, which leaves some
 * out.
 */
export function setBaseline(row: RowState, stored: Data, isSnapshot = false): void {
  const { formState } = row;
  const isGiven = (name: string): boolean => !isSnapshot || name in stored;
  row.stored = Object.fromEntries(
    row.shape.fields.map((field) => [
      field.name,
      formState.load(field, (isGiven(field.name) ? stored : row.stored)[field.name]),
    ]),
  );
  // A page that answers a submit has the present version under `stored`, and the one that the visitor saw in the row.
  if (isSnapshot || row.version === undefined) row.version = (stored._version as string | undefined) ?? row.version;
  for (const collection of row.collections.filter(({ name }) => isGiven(name))) {
    collection.baseline = matchRows(collection, stored[collection.name]).map(([child, data]) => {
      setBaseline(child, data, isSnapshot);
      return child;
    });
  }
  if (!row.collection) formState.storedChanged.valueHasMutated();
}

/** Puts back input that did not parse, and text that was not chosen. */
export function restoreInput(row: RowState, { _raw, _find }: Data): void {
  for (const field of row.fields) {
    const [raw, unchosen] = [_raw, _find].map((texts) => (texts as Data | undefined)?.[field.name]);
    if (unchosen && field.member.lookup) field.update({ unchosen: String(unchosen) });
    if (raw !== undefined) field.set(cast(field.member, raw, row.formState.locale), raw);
  }
}

/** Writes the members that `data` has into a row. `onFilesLost` gets each field whose chosen files were left out. */
export function restoreRow(row: RowState, data: Data, onFilesLost?: (memberState: MemberState) => void): void {
  for (const field of row.fields)
    if (field.name in data) field.assign(row.formState.load(field.member, data[field.name]));
  restoreInput(row, data);
  if (data._flagged) {
    row.formState.hasFlags(true);
    row.flagged(true);
    row.activate();
  }
  for (const field of row.fields) if (toArray(data._files).includes(field.name)) onFilesLost?.(field);
  for (const collection of row.collections) {
    if (!(collection.name in data)) continue;
    const matched = matchRows(collection, data[collection.name]);
    collection.set(matched.map(([child]) => child));
    for (const [child, values] of matched) restoreRow(child, values, onFilesLost);
  }
}

/** Back to what is stored, with no errors and nothing touched. */
export function revertMember(memberState: MemberState): void {
  const { row } = memberState;
  row.formState.quietly(() => {
    if (row.fields.includes(memberState as FieldState))
      (memberState as FieldState).assign(row.stored[memberState.name]);
    else if (row.collections.includes(memberState as CollectionState)) {
      const { baseline } = memberState as CollectionState;
      for (const child of baseline) child.members.forEach(revertMember);
      (memberState as CollectionState).set(baseline);
    }
    memberState.update(CLEAN);
  });
}

export function revert(row: RowState): void {
  const { formState } = row;
  row.members.forEach(revertMember);
  if (row.collection) return;
  // What is typed into a new form after a reset is another record.
  if (!row.persisted) formState.submission = new Submission();
  formState.undoable([]);
  formState.clashes([]);
  formState.emit("reverted");
}
