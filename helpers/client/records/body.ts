import { type Data, type Field, toArray } from "../../model/shape.js";
import { isUpload, type StoredFile } from "../../model/types/files.js";
import { format, same } from "../core.js";
import type { FieldSlot } from "../state/field-slot.js";
import type { RowNode } from "../state/row-node.js";
import type { RowsSlot } from "../state/rows-slot.js";

/** The language in which a value's own spelling reads back unchanged. */
const OWN_SPELLING = "en";

interface Writing {
  readonly spell: (field: Field, value: unknown) => unknown;
  readonly unconfirmed: Set<FieldSlot>;
}

/** An instant's control text has no zone and no seconds. */
function asText(field: Field, value: unknown): unknown {
  if (field.type === "datetime") return value;
  if (!field.list) return format(field, value, OWN_SPELLING);
  return toArray(value).map((each) => format({ ...field, list: false }, each, OWN_SPELLING));
}

function writeFiles({ row, name, member, value }: FieldSlot, into: Data): void {
  const held = toArray(value.peek() as StoredFile);
  const uploads = held.filter(isUpload);
  if (uploads.length) into[name] = member.list ? uploads : uploads[0];
  const stored = row.persisted ? toArray(row.stored[name] as StoredFile).filter((file) => !isUpload(file)) : [];
  const gone = stored.map(({ url }) => url).filter((url) => !held.some((file) => file.url === url));
  if (gone.length) into._remove = { ...(into._remove as Data), [name]: gone };
}

function writeField(slot: FieldSlot, into: Data, { spell, unconfirmed }: Writing): void {
  const { row, name, member, state } = slot;
  const value = slot.value.peek();
  const isKept = row.persisted && !member.virtual && !member.implied && !unconfirmed.has(slot);
  if (member.readOnly || (isKept && !state.failure && same(member, value, row.stored[name]))) return;
  unconfirmed.add(slot);
  into[name] = state.failure ? slot.raw : spell(member, Array.isArray(value) ? [...value] : value);
}

function writeRows(slot: RowsSlot, into: Data, writing: Writing): void {
  const rows = [...slot.rows.peek(), ...slot.removed()];
  const posted = (row: RowNode): Data => (row.listed ? rowBody(row, writing) : { id: row.id.peek(), _destroy: "1" });
  const name = `${slot.name}_attributes`;
  if (!rows[0]) return;
  // In a `hasOne`, a new row stands for the removal of the stored one too.
  if (!slot.member.many) into[name] = posted(rows[0]);
  else {
    into[name] = Object.fromEntries(rows.map((row) => [row.key, posted(row)]));
    into._order = { ...(into._order as Data), [slot.name]: rows.map(({ key }) => key).join() };
  }
}

function rowBody(row: RowNode, writing: Writing): Data {
  const body: Data = row.persisted ? { id: row.id.peek() } : row.collection ? { _new: "1" } : {};
  for (const slot of row.fields) (slot.member.type === "file" ? writeFiles : writeField)(slot, body, writing);
  for (const slot of row.collections) writeRows(slot, body, writing);
  return body;
}

/**
 * A record as a save posts it. A stored row gives only what changed, so that a record which was loaded in part
 * blanks nothing. `unconfirmed` gathers the fields that were sent, and those go again until a save is answered.
 */
export function recordBody(root: RowNode, unconfirmed: Set<FieldSlot>): Data {
  const uploads = root.all().some((row) => row.fields.some((slot) => toArray(slot.value.peek()).some(isUpload)));
  if (!uploads) return rowBody(root, { unconfirmed, spell: (_field, value) => value });
  return { ...rowBody(root, { unconfirmed, spell: asText }), _locale: OWN_SPELLING };
}
