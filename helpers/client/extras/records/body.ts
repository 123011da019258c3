import { type Data, type Field, toArray } from "../../../model/shape.js";
import { isKeptFile, isUpload, type StoredFile } from "../../../model/types/files.js";
import { orderOf, rowMarks } from "../../../model/wire/rows.js";
import {
  CANONICAL,
  type CollectionState,
  type FieldState,
  format,
  type RowState,
  same,
  typeOf,
} from "../../core/for-extras.js";

type Encode = (field: Field, value: unknown) => unknown;

/** A type that rounds, such as a datetime, would lose part of its value in a control's text. */
function asText(field: Field, value: unknown): unknown {
  if (typeOf(field).rounds) return value;
  if (!field.list) return format(field, value, CANONICAL);
  return toArray(value).map((each) => format({ ...field, list: false }, each, CANONICAL));
}

function writeFiles({ row, name, member, value }: FieldState, into: Data): void {
  const held = toArray(value.peek() as StoredFile);
  const uploads = held.filter(isUpload);
  if (uploads.length) into[name] = member.list ? uploads : uploads[0];
  const kept = held.filter(isKeptFile).map(({ url }) => url);
  if (kept.length) into._kept = { ...(into._kept as Data), [name]: member.list ? kept : kept[0] };
  const stored = row.persisted ? toArray(row.stored[name] as StoredFile).filter((file) => !isUpload(file)) : [];
  const gone = stored.map(({ url }) => url).filter((url) => !held.some((file) => file.url === url));
  if (gone.length) into._remove = { ...(into._remove as Data), [name]: gone };
}

function writeField(field: FieldState, into: Data, encode: Encode): void {
  const { row, name, member, status } = field;
  const value = field.value.peek();
  const isKept = row.persisted && !member.virtual && !member.implied;
  if (member.readOnly || (isKept && !status.failure && same(member, value, row.stored[name]))) return;
  into[name] = status.failure ? field.raw : encode(member, Array.isArray(value) ? [...value] : value);
}

function writeRows(collection: CollectionState, into: Data, encode: Encode): void {
  const rows = collection.posted();
  const posted = (each: (typeof rows)[number]): Data => ({
    ...rowMarks(each),
    ...(each.row && !each.removed && rowBody(each.row, encode)),
  });
  const name = `${collection.name}_attributes`;
  if (!rows[0]) return;
  if (!collection.member.many) into[name] = posted(rows[0]);
  else {
    into[name] = Object.fromEntries(rows.map((row) => [row.key, posted(row)]));
    into._order = { ...(into._order as Data), [collection.name]: orderOf(rows) };
  }
}

function rowBody(row: RowState, encode: Encode): Data {
  const body: Data = row.persisted ? { id: row.id.peek() } : {};
  for (const field of row.fields) (typeOf(field.member).file ? writeFiles : writeField)(field, body, encode);
  for (const collection of row.collections) writeRows(collection, body, encode);
  return body;
}

/** A record as a save posts it. A stored row gives only what changed, so one that is held in part blanks nothing. */
export function recordBody(root: RowState): Data {
  const uploads = root.all().some((row) => row.fields.some((field) => toArray(field.value.peek()).some(isUpload)));
  // `_canonical` says that this language only spells the values, and is not the page's.
  return uploads
    ? { ...rowBody(root, asText), _locale: CANONICAL, _canonical: "1" }
    : rowBody(root, (_field, value) => value);
}
