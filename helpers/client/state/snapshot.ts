import { type Data, type Field, type Shape, toArray } from "../../model/shape.js";
import { cast } from "../../model/types/cast.js";
import { isUpload } from "../../model/types/files.js";
import { typeOf } from "../../model/types/type.js";
import type { FieldSlot } from "./field-slot.js";
import { unshared } from "./mapped.js";
import type { RowNode } from "./row-node.js";
import type { RowsSlot } from "./rows-slot.js";
import { CLEAN, type Slot } from "./slot.js";
import { Submission, type SubmissionJson, submissionOf } from "./submission.js";
import type { Tree } from "./tree.js";

/** A form's unsaved state as JSON. It holds no password and no upload. Drafts are kept in this format. */
export interface Snapshot {
  /**
   * The values. Each row has its `_key`, and a new one its `_identity`. `_raw` holds the input that did not parse, and
   * `_files` names the fields whose chosen files are left out. `_flagged` says that its `_destroy` control is on.
   */
  readonly record: Data;
  /** What they are changes to. A row that has a version of its own has it as `_version`. */
  readonly stored: Data;
  readonly version?: string;
  readonly submission?: SubmissionJson;
}

/**
 * A row as plain data: the values that a save would keep. With `part`, it has what is needed to find each row again,
 * and holds what is in the form, what is stored, or what a save sends.
 */
export function serialize(row: RowNode, part?: "record" | "stored" | "sent"): Data {
  const json: Data = row.persisted ? { id: row.id() } : {};
  if (part) json._key = row.key;
  if (part && row.collection && !row.persisted) json._identity = row.identity;
  if (part === "record" && row.tree.hasFlags() && row.flagged()) json._flagged = true;
  if (part === "stored" && row.version !== undefined) json._version = row.version;
  for (const slot of row.fields) {
    const { name, member } = slot;
    if (part ? typeOf(member).secret : member.implied) continue;
    json[name] = unshared(part === "stored" ? row.stored[name] : slot.value());
    if (part === "record" && slot.state.failure) json._raw = { ...(json._raw as Data), [name]: slot.raw };
  }
  for (const slot of row.collections) {
    const rows = (part === "stored" ? slot.baseline : part === "record" ? slot.rows() : slot.live()).map((each) =>
      serialize(each, part),
    );
    json[slot.name] = slot.member.many ? rows : (rows[0] ?? null);
  }
  return json;
}

type FieldTest = (field: Field) => boolean;

/** Serialized values without uploads, which JSON cannot hold, and without secrets. */
function keepable(shape: Shape, data: Data, isSecret: FieldTest): Data {
  const kept = { ...data };
  for (const field of shape.fields) {
    const { name } = field;
    const values = toArray(data[name]);
    if (isSecret(field)) {
      delete kept[name];
      delete (kept._raw as Data | undefined)?.[name];
    } else if (values.some(isUpload)) {
      kept._files = [...toArray(kept._files), name];
      if (field.list) kept[name] = values.filter((file) => !isUpload(file));
      else delete kept[name];
    }
  }
  for (const { name, many, model } of shape.associations) {
    const rows = toArray<Data>(data[name] as Data).map((row) => keepable(model, row, isSecret));
    kept[name] = many ? rows : (rows[0] ?? null);
  }
  return kept;
}

export function takeSnapshot(tree: Tree, isSecret: FieldTest = () => false): Snapshot {
  const { root } = tree;
  const keep = (data: Data): Data => keepable(root.shape, data, isSecret);
  const { token, attempts } = submissionOf(tree);
  // While a question is open, the changes are kept against what they were made from, so that it is asked again.
  const { stored, version } = (tree.clashes.peek().length && tree.beforeClashes) || storedState(tree);
  return {
    record: keep(serialize(root, "record")),
    stored: keep(stored),
    version,
    submission: { token, attempts: attempts.map((each) => ({ ...each, record: each.record && keep(each.record) })) },
  };
}

export function storedState({ root, version }: Tree): Pick<Snapshot, "stored" | "version"> {
  return { stored: serialize(root, "stored"), version: version.peek() };
}

/** The live rows of a collection in JSON, with their keys. */
export function keyedRows(rows: unknown): [key: string, data: Data][] {
  return toArray<Data>(rows as Data).flatMap((data, index): [string, Data][] =>
    data._destroy ? [] : [[String(data._key ?? index), data]],
  );
}

/** The rows that JSON lists: those we have, by id, identity or key, and new ones for the rest. */
function matchRows(slot: RowsSlot, json: unknown): [RowNode, Data][] {
  const known = [...slot.baseline, ...slot.rows.peek()];
  const byId = new Map(known.map((row) => [row.persisted ? `#${row.id()}` : row.givenIdentity, row]));
  const byKey = new Map(known.filter((row) => !row.persisted).map((row) => [row.key, row]));
  return keyedRows(json).map(([key, data]) => {
    const identity = data._identity as string | undefined;
    if (data.id != null) return [byId.get(`#${data.id}`) ?? slot.create(data), data];
    const keyed = byKey.get(key);
    const row = identity ? (byId.get(identity) ?? (keyed?.givenIdentity ? undefined : keyed)) : keyed;
    if (row) row.givenIdentity ??= identity;
    return [row ?? slot.create(data), data];
  });
}

/** Sets what counts as stored. A member that `stored` lacks is blank, unless it comes from a snapshot, which leaves some out. */
export function setBaseline(row: RowNode, stored: Data, isSnapshot = false): void {
  const { tree } = row;
  const isGiven = (name: string): boolean => !isSnapshot || name in stored;
  row.stored = Object.fromEntries(
    row.shape.fields.map((field) => [
      field.name,
      tree.load(field, (isGiven(field.name) ? stored : row.stored)[field.name]),
    ]),
  );
  // A page that answers a submit has the present version under `stored`, and the one that the visitor saw in the row.
  if (isSnapshot || row.version === undefined) row.version = (stored._version as string | undefined) ?? row.version;
  for (const slot of row.collections.filter(({ name }) => isGiven(name))) {
    slot.baseline = matchRows(slot, stored[slot.name]).map(([child, data]) => {
      setBaseline(child, data, isSnapshot);
      return child;
    });
  }
  if (!row.collection) tree.rebased.valueHasMutated();
}

/** Puts back input that did not parse. */
export function restoreInput(row: RowNode, raws: Data): void {
  for (const slot of row.fields) {
    const raw = raws[slot.name];
    if (raw !== undefined) slot.set(cast(slot.member, raw, row.tree.locale), raw);
  }
}

/** Writes the members that `data` has into a row. `onFilesLost` gets each field whose chosen files were left out. */
export function restoreRow(row: RowNode, data: Data, onFilesLost?: (slot: Slot) => void): void {
  for (const slot of row.fields) if (slot.name in data) slot.assign(row.tree.load(slot.member, data[slot.name]));
  restoreInput(row, (data._raw ?? {}) as Data);
  if (data._flagged) {
    row.tree.hasFlags(true);
    row.flagged(true);
    row.activate();
  }
  for (const slot of row.fields) if (toArray(data._files).includes(slot.name)) onFilesLost?.(slot);
  for (const slot of row.collections) {
    if (!(slot.name in data)) continue;
    const matched = matchRows(slot, data[slot.name]);
    slot.set(matched.map(([child]) => child));
    for (const [child, values] of matched) restoreRow(child, values, onFilesLost);
  }
}

/** Back to what is stored, with no errors and nothing touched. */
export function revertSlot(slot: Slot): void {
  const { row } = slot;
  row.tree.quietly(() => {
    if (row.fields.includes(slot as FieldSlot)) (slot as FieldSlot).assign(row.stored[slot.name]);
    else if (row.collections.includes(slot as RowsSlot)) {
      const { baseline } = slot as RowsSlot;
      for (const child of baseline) child.slots.forEach(revertSlot);
      (slot as RowsSlot).set(baseline);
    }
    slot.update(CLEAN);
  });
}

export function revert(row: RowNode): void {
  const { tree } = row;
  row.slots.forEach(revertSlot);
  if (row.collection) return;
  // What is typed into a new form after a reset is another record.
  if (!row.persisted) tree.submission = new Submission();
  tree.undoable([]);
  tree.clashes([]);
  tree.emit("reverted");
}
