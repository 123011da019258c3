import { type Data, type Field, type Shape, toArray } from "../../model/shape.js";
import type { Tree } from "../core.js";
import { CANONICAL, cast, Problem, partsOf, type RowNode, restore, slotOfClash, takeSnapshot } from "../core.js";

type Contents = Record<"record" | "stored", Data>;

const SECRET = "[type=password],[autocomplete~=cc-number],[autocomplete~=cc-csc],[autocomplete~=one-time-code]";

/** Once a secret, always one: a "show password" button changes the control's type. */
const secrets = new WeakSet<Field>();

export function noteSecrets({ root }: Tree): void {
  for (const slot of root.all().flatMap(({ fields }) => fields)) {
    for (const control of partsOf(slot).controls) if (control.matches(SECRET)) secrets.add(slot.member);
  }
}

function isRecord(value: unknown): value is Data {
  return typeof value === "object" && !!value && !Array.isArray(value);
}

/** What of a row may be kept and fits today's model. A value that its field's type now refuses is kept as input. */
function fitted(shape: Shape, data: Data): Data {
  const row: Data = { id: data.id, _key: data._key };
  const raws: Data = {};
  for (const field of shape.fields) {
    const { name, type, list } = field;
    const value = data[name];
    const unfit = type !== "file" && (toArray(value).some(isRecord) || (!list && Array.isArray(value)));
    if (value === undefined || unfit || type === "password" || secrets.has(field)) continue;
    const refused = type !== "file" && value !== null && cast(field, value, CANONICAL) instanceof Problem;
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

/** Rows get other keys in another page. */
export function sameValues(a: unknown, b: unknown): boolean {
  const text = (value: unknown): string => JSON.stringify(value, (key, each) => (key === "_key" ? undefined : each));
  return text(a) === text(b);
}

function fittedContents({ root: { shape } }: Tree, { record, stored }: Contents): Contents {
  return { record: fitted(shape, record), stored: fitted(shape, stored) };
}

function dataOf({ collection, id }: RowNode, root: Data): Data | undefined {
  if (!collection) return root;
  return toArray<Data>(dataOf(collection.row, root)?.[collection.name] as Data).find((each) => each.id === id.peek());
}

/** A field whose "yours or theirs" is open keeps its old base, so that the next page asks again. */
function keepClashes(tree: Tree, stored: Data, earlier: Data): void {
  for (const slot of tree.clashes.peek().map(slotOfClash)) {
    if (!slot?.row.fields.some((each) => each === slot)) continue;
    const [now, then] = [dataOf(slot.row, stored), dataOf(slot.row, earlier)];
    if (now && then && slot.name in now && slot.name in then) now[slot.name] = then[slot.name];
  }
}

/** What a draft of the form would hold, or undefined if it has no change that may be kept. */
export function contentsOf(tree: Tree, earlier?: Contents): Contents | undefined {
  if (!tree.root.isDirty()) return undefined;
  noteSecrets(tree);
  const contents = fittedContents(tree, takeSnapshot(tree));
  if (earlier) keepClashes(tree, contents.stored, earlier.stored);
  return sameValues(contents.record, contents.stored) ? undefined : contents;
}

/** Puts a draft in place of the changes that the form came with, as on a page of errors that is loaded again. */
export function replaceContents(tree: Tree, draft: Contents): void {
  restore(tree, fittedContents(tree, draft));
}

/** Puts a draft's changes into a fresh form. What was typed before the script ran stays. */
export function addContents(tree: Tree, draft: Contents): void {
  const { record, stored } = fittedContents(tree, draft);
  const typed = tree.root
    .all()
    .flatMap((row) => row.fields)
    .filter((slot) => slot.isDirty())
    .map((slot) => ({ slot, result: slot.state.failure ?? slot.value(), raw: slot.raw }));
  // What the visitor left alone keeps today's value, such as a new record's default.
  for (const { name } of [...tree.root.fields, ...tree.root.collections]) {
    if (!sameValues(record[name], stored[name]) || name in Object(record._raw)) continue;
    delete record[name];
    delete stored[name];
  }
  restore(tree, { record, stored });
  for (const { slot, result, raw } of typed) slot.set(result, raw);
}
