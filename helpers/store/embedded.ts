import { createHash, randomUUID } from "node:crypto";
import { looseName } from "../model/loose-name.js";
import { type Data, type Field, type Id, toArray } from "../model/shape.js";
import { isStored, load } from "../model/types/cast.js";
import { compareDecimals } from "../model/types/decimal-text.js";
import { UsageError } from "../model/usage-error.js";
import { type Reason, reasonAt } from "./saving/refusal.js";
import { type Embedded, findName, readsRecord } from "./schema/table.js";

/** A change to a row that is kept as JSON. */
export interface EmbeddedWrite {
  readonly embedded: Embedded;
  readonly path: string;
  readonly id: Id;
  readonly stored?: Data;
  readonly fields: Data;
  readonly edits: Edits;
}

/** By association, the rows that are written and the stored ones that are removed. */
export type Edits = Map<Embedded, { readonly writes: EmbeddedWrite[]; readonly removed: Set<Data> }>;

/** The JSON that each row was read from. A save keeps whatever in it the model does not declare. */
const sources = new WeakMap<Data, Data>();

/** The key of an object that stands for a number which JavaScript would round. */
const LONG_NUMBER = "\0number";
/** A `hasOne` is known by its place, so nothing is added to its JSON. */
const ONLY_ROW = 1;

export function parseJson(text: unknown): unknown {
  if (text == null || text === "") return null;
  if (typeof text !== "string") return String(text);
  let inString = false;
  const exact = text.replace(/\\["\\]|"|-?\d[\d.e+-]{15}[\d.e+-]*?(?![\d.e+-])/gi, (token) => {
    if (token === '"') inString = !inString;
    const isKept = inString || token.length < 3 || compareDecimals(+token, token) === 0;
    return isKept ? token : JSON.stringify({ [LONG_NUMBER]: token });
  });
  try {
    return JSON.parse(exact);
  } catch {
    return text;
  }
}

export function printJson(value: unknown): string | null {
  return value === null ? null : JSON.stringify(value).replace(/\{"\\u0000number":"([\d.e+-]+)"\}/gi, "$1");
}

function keyIn(source: Data, { keys }: Embedded, name: string): string {
  return keys[name] ?? (Object.hasOwn(source, name) ? name : (findName(Object.keys(source), name) ?? name));
}

function valueIn(source: Data, embedded: Embedded, name: string): unknown {
  const value = source[keyIn(source, embedded, name)];
  return (value as Data | undefined)?.[LONG_NUMBER] ?? value;
}

function sourcesIn(json: unknown, { association }: Embedded): readonly Data[] {
  const isObject = (value: unknown): boolean => typeof value === "object" && !!value && !Array.isArray(value);
  // PHP writes an empty object as `[]`.
  const isEmpty = typeof json === "object" && !Object.keys(json ?? {}).length;
  const isBlank = json == null || (isEmpty && (association.many || Array.isArray(json)));
  if (isBlank) return [];
  if (association.many ? Array.isArray(json) && json.every(isObject) : isObject(json))
    return toArray<Data>(json as Data);
  throw new UsageError(
    `The JSON of ${association.name} must be ${association.many ? "an array of objects" : "an object"}, ` +
      "but a stored value is something else.",
  );
}

/** A row that has no id is known by its content, until a save writes that id into it. */
function idsOf(rows: readonly Data[], embedded: Embedded): Id[] {
  const seen = new Set<string>();
  const repeats = new Map<string, number>();
  return rows.map((source) => {
    const own = valueIn(source, embedded, "id");
    let id = typeof own === "number" || (typeof own === "string" && own) ? (own as Id) : undefined;
    if (!embedded.association.many) return id ?? ONLY_ROW;
    while (id === undefined || seen.has(String(id))) {
      const content = JSON.stringify(source);
      repeats.set(content, (repeats.get(content) ?? 0) + 1);
      id = createHash("sha256")
        .update(`${repeats.get(content)} ${content}`)
        .digest("hex")
        .slice(0, 16);
    }
    seen.add(String(id));
    return id;
  });
}

/** An association's value in a record, from its JSON. */
export function readEmbedded(embedded: Embedded, json: unknown): Data[] | Data | null {
  const { model, many, orderBy } = embedded.association;
  const rows = sourcesIn(json, embedded);
  const ids = idsOf(rows, embedded);
  const records = rows.map((source, index) => {
    const record: Data = { ...(readsRecord(model) && source), id: ids[index] };
    for (const field of model.fields.filter(isStored))
      record[field.name] = load(field, valueIn(source, embedded, field.name));
    if (orderBy) record[orderBy] = valueIn(source, embedded, orderBy) ?? index;
    for (const each of embedded.nested) {
      const { name } = each.association;
      record[name] = readEmbedded(each, valueIn(source, embedded, name));
    }
    sources.set(record, source);
    return record;
  });
  return many ? records : (records[0] ?? null);
}

/** With `columns: { id: "name" }`, a field gives each row of a list its id. */
function idField({ association, keys }: Embedded): string | undefined {
  const isId = ({ name }: Field): boolean => looseName(keys[name] ?? name) === looseName(keys.id ?? "id");
  return association.many ? association.model.fields.filter(isStored).find(isId)?.name : undefined;
}

/** The id that a row has once these changes are written. */
export function embeddedId(embedded: Embedded, fields: Data, stored: Data | undefined): Id {
  const name = idField(embedded);
  return ((name && fields[name]) ?? stored?.id ?? (embedded.association.many ? randomUUID() : ONLY_ROW)) as Id;
}

/** JSON has no constraints, so a field that is the id is checked here as a table's key would be. */
export function checkNames(parent: Data | undefined, edits: Edits): Reason[] {
  return [...edits].flatMap(([embedded, { writes, removed }]) => {
    const name = idField(embedded);
    if (!name) return [];
    const named = writes.filter(({ stored, fields }) => !stored || Object.hasOwn(fields, name));
    const freed = new Set([...removed, ...named.map(({ stored }) => stored)]);
    const held = toArray<Data>(parent?.[embedded.association.name] as Data);
    const taken = new Set(held.flatMap((row) => (freed.has(row) ? [] : String(row[name]))));
    return named.flatMap(({ fields, path }) => {
      const text = String(fields[name] ?? "");
      if (!text) return [reasonAt(path, name, "blank")];
      return taken.size === taken.add(text).size ? [reasonAt(path, name, "taken")] : [];
    });
  });
}

/** An association's JSON after the edits. */
export function writeEmbedded(embedded: Embedded, parent: Data | undefined, edits: Edits): unknown {
  const { name, model, many, orderBy } = embedded.association;
  const { writes = [], removed } = edits.get(embedded) ?? {};
  const held = toArray<Data>(parent?.[name] as Data);
  const byRecord = new Map(writes.map((write) => [write.stored, write]));
  const rows = [
    ...held.flatMap((stored) => (removed?.has(stored) ? [] : (byRecord.get(stored) ?? { stored, id: stored.id }))),
    ...writes.filter(({ stored }) => !stored),
  ] as Partial<EmbeddedWrite>[];
  const positionOf = ({ fields, stored }: Partial<EmbeddedWrite>): unknown =>
    fields?.[orderBy as string] ?? stored?.[orderBy as string];
  if (orderBy) rows.sort((a, b) => Number(positionOf(a)) - Number(positionOf(b)));
  // The array keeps the order, so a position is written only where the model or the stored rows have one.
  const hasPositions =
    !!orderBy &&
    (model.fields.some((field) => field.name === orderBy) ||
      held.some((stored) => valueIn(sources.get(stored) as Data, embedded, orderBy) != null));
  const example = (held[0] && sources.get(held[0])) ?? {};
  const getsIds = many && !idField(embedded);
  const json = rows.map((row) => {
    const { id, stored, fields, edits: below } = row;
    const source = { ...(stored && sources.get(stored)) };
    const put = (name: string, value: unknown): void => {
      source[keyIn(stored ? source : example, embedded, name)] = value;
    };
    if (getsIds && valueIn(source, embedded, "id") !== id) put("id", id);
    for (const name in fields) if (name !== orderBy) put(name, fields[name]);
    if (hasPositions) put(orderBy, positionOf(row));
    for (const each of below?.keys() ?? []) put(each.association.name, writeEmbedded(each, stored, below as Edits));
    return source;
  });
  return many ? json : (json[0] ?? null);
}
