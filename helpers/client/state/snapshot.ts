import { type Data, toArray } from "../../model/shape.js";
import { cast } from "../../model/types/cast.js";
import { isUpload } from "../../model/types/files.js";
import type { FieldSlot } from "./field-slot.js";
import { unshared } from "./mapped.js";
import { merge } from "./merge.js";
import type { RowNode } from "./row-node.js";
import type { RowsSlot } from "./rows-slot.js";
import { CLEAN, type Slot } from "./slot.js";
import type { Tree } from "./tree.js";

/** A form's unsaved state as JSON. It holds no password and no upload. Drafts are kept in this format. */
export interface Snapshot {
  /** The values, with each row's `_key`, and under `_raw` the input that did not parse. */
  readonly record: Data;
  /** What they are changes to. */
  readonly stored: Data;
  readonly version?: string;
}

/** A row as plain data: the values that a save would keep, or one half of a snapshot. */
export function serialize(row: RowNode, part?: "record" | "stored"): Data {
  const json: Data = row.persisted ? { id: row.id() } : {};
  if (part) json._key = row.key;
  for (const slot of row.fields) {
    const { name, member } = slot;
    const value = part === "stored" ? row.stored[name] : slot.value();
    if (part ? member.type === "password" || toArray(value).some(isUpload) : member.implied) continue;
    json[name] = unshared(value);
    if (part === "record" && slot.state.failure) json._raw = { ...(json._raw as Data), [name]: slot.raw };
  }
  for (const slot of row.collections) {
    const rows = (part === "stored" ? slot.baseline : part ? slot.rows() : slot.live()).map((each) =>
      serialize(each, part),
    );
    json[slot.name] = slot.member.many ? rows : (rows[0] ?? null);
  }
  return json;
}

export function takeSnapshot({ root, version }: Tree): Snapshot {
  return { record: serialize(root, "record"), stored: serialize(root, "stored"), version: version() };
}

/** The live rows of a collection in JSON, with their keys. */
export function keyedRows(rows: unknown): [key: string, data: Data][] {
  return toArray<Data>(rows as Data).flatMap((data, index): [string, Data][] =>
    data._destroy ? [] : [[String(data._key ?? index), data]],
  );
}

/** The rows that JSON lists: those we have, by id or else by key, and new ones for the rest. */
function matchRows(slot: RowsSlot, json: unknown): [RowNode, Data][] {
  const known = [...slot.baseline, ...slot.rows.peek()];
  const byId = new Map(known.map((row) => [row.persisted ? `#${row.id()}` : row.key, row]));
  return keyedRows(json).map(([key, data]) => {
    return [byId.get(data.id == null ? key : `#${data.id}`) ?? slot.create(data), data];
  });
}

export function setBaseline(row: RowNode, stored: Data): void {
  const { tree } = row;
  row.stored = Object.fromEntries(row.shape.fields.map((field) => [field.name, tree.load(field, stored[field.name])]));
  for (const slot of row.collections) {
    slot.baseline = matchRows(slot, stored[slot.name]).map(([child, data]) => {
      setBaseline(child, data);
      return child;
    });
  }
  if (!row.collection) tree.rebased.valueHasMutated();
}

/** Puts back input that did not parse. */
export function restoreInput(row: RowNode, raws: Data): void {
  for (const slot of row.fields) {
    const raw = raws[slot.name];
    if (raw !== undefined) slot.set(cast(slot.member, raw, row.tree.valueLocale), raw);
  }
}

/** Writes the members that `data` has into a row. */
export function restoreRow(row: RowNode, data: Data): void {
  for (const slot of row.fields) if (slot.name in data) slot.assign(row.tree.load(slot.member, data[slot.name]));
  restoreInput(row, (data._raw ?? {}) as Data);
  for (const slot of row.collections) {
    if (!(slot.name in data)) continue;
    const matched = matchRows(slot, data[slot.name]);
    slot.set(matched.map(([child]) => child));
    for (const [child, values] of matched) restoreRow(child, values);
  }
}

/** Puts a snapshot's changes into the form. What has been saved since it was taken is merged in. */
export function restore(tree: Tree, { record, stored }: Snapshot): void {
  const current = serialize(tree.root, "stored");
  tree.quietly(() => {
    restoreRow(tree.root, record);
    setBaseline(tree.root, { ...current, ...stored });
  });
  if (tree.root.persisted) merge(tree, current, tree.version.peek());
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
  tree.undoable([]);
  tree.clashes([]);
  tree.emit("reverted");
}
