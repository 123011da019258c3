import type { Receipt } from "../model/form/submissions/receipt.js";
import { splitPath } from "../model/paths.js";
import { type Association, type Data, type Id, type Shape, toArray } from "../model/shape.js";
import type { Stored } from "../model/store.js";
import type { Session } from "./database/session.js";
import { findRecords } from "./read.js";
import type { RowSet } from "./schema/table.js";

/** In the model of a form for several records, the one `hasMany` that holds them. */
export function recordsAssociation({ associations }: Shape, model: string): Association | undefined {
  const [only, ...more] = associations.filter((each) => !each.virtual);
  return only?.many && only.model.name === model && !more.length ? only : undefined;
}

/** The ids of the records that an earlier save of such a form added. */
export function addedRecords({ ids }: Receipt): Id[] {
  return Object.entries(ids).flatMap(([path, id]) => (splitPath(path).length === 1 ? id : []));
}

/** The record of such a form, with its records and those of `more` as they are stored now. */
export async function findSeveral(
  session: Session,
  records: RowSet,
  { record }: { readonly record: Data | undefined },
  { name }: Association,
  more: readonly Id[],
  lock = false,
): Promise<Stored> {
  const given = toArray<Data>(record?.[name] as Data).flatMap(({ id }) => (id as Id | undefined) ?? []);
  const ids = [...new Set([...given, ...more].map(String))];
  const found = new Map((await findRecords(session, records, ids, lock)).map((each) => [String(each.id), each]));
  return { ...record, [name]: ids.flatMap((id) => found.get(id) ?? []) } as Stored;
}
