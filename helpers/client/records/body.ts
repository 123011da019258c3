import { type Data, type Field, toArray } from "../../model/shape.js";
import { isUpload, type StoredFile } from "../../model/types/files.js";
import { orderOf, rowMarks } from "../../model/wire/rows.js";
import { CANONICAL, type FieldSlot, format, type RowNode, type RowsSlot, same, typeOf } from "../core.js";

type Spell = (field: Field, value: unknown) => unknown;

/** A type that rounds, such as a datetime, would lose part of its value in a control's text. */
function asText(field: Field, value: unknown): unknown {
  if (typeOf(field).rounds) return value;
  if (!field.list) return format(field, value, CANONICAL);
  return toArray(value).map((each) => format({ ...field, list: false }, each, CANONICAL));
}

function writeFiles({ row, name, member, value }: FieldSlot, into: Data): void {
  const held = toArray(value.peek() as StoredFile);
  const uploads = held.filter(isUpload);
  if (uploads.length) into[name] = member.list ? uploads : uploads[0];
  const stored = row.persisted ? toArray(row.stored[name] as StoredFile).filter((file) => !isUpload(file)) : [];
  const gone = stored.map(({ url }) => url).filter((url) => !held.some((file) => file.url === url));
  if (gone.length) into._remove = { ...(into._remove as Data), [name]: gone };
}

function writeField(slot: FieldSlot, into: Data, spell: Spell): void {
  const { row, name, member, state } = slot;
  const value = slot.value.peek();
  const isKept = row.persisted && !member.virtual && !member.implied;
  if (member.readOnly || (isKept && !state.failure && same(member, value, row.stored[name]))) return;
  into[name] = state.failure ? slot.raw : spell(member, Array.isArray(value) ? [...value] : value);
}

function writeRows(slot: RowsSlot, into: Data, spell: Spell): void {
  const rows = slot.posted();
  const posted = (each: (typeof rows)[number]): Data => ({
    ...rowMarks(each),
    ...(each.row && !each.removed && rowBody(each.row, spell)),
  });
  const name = `${slot.name}_attributes`;
  if (!rows[0]) return;
  if (!slot.member.many) into[name] = posted(rows[0]);
  else {
    into[name] = Object.fromEntries(rows.map((row) => [row.key, posted(row)]));
    into._order = { ...(into._order as Data), [slot.name]: orderOf(rows) };
  }
}

function rowBody(row: RowNode, spell: Spell): Data {
  const body: Data = row.persisted ? { id: row.id.peek() } : {};
  for (const slot of row.fields) (typeOf(slot.member).file ? writeFiles : writeField)(slot, body, spell);
  for (const slot of row.collections) writeRows(slot, body, spell);
  return body;
}

/** A record as a save posts it. A stored row gives only what changed, so one that is held in part blanks nothing. */
export function recordBody(root: RowNode): Data {
  const uploads = root.all().some((row) => row.fields.some((slot) => toArray(slot.value.peek()).some(isUpload)));
  return uploads ? { ...rowBody(root, asText), _locale: CANONICAL } : rowBody(root, (_field, value) => value);
}
