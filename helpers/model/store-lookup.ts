import type { Choices } from "./choices.js";
import { type Lookup, MOST_RESULTS } from "./lookup.js";
import { type Context, type Data, type Id, toArray } from "./shape.js";
import type { ListQuery, Store, Stored } from "./store.js";
import { checkOptions, UsageError } from "./usage-error.js";

/** What `storeLookup` takes. */
export interface StoreLookupOptions<V = Data> {
  /** The field that names a record, or a function of the record. */
  readonly label: (keyof V & string) | { of(record: Stored<V>, context: Context): string }["of"];
  /** The text fields to search. The default is `label`. */
  readonly search?: (keyof V & string) | readonly (keyof V & string)[];
  /** Column values that a record must have to be found, such as `{ owner_id: 7 }`. */
  readonly scope?: Data | { of(context: Context): Data | PromiseLike<Data> }["of"];
}

/** It has either `ids` or `search`. */
export interface ReferenceQuery extends Pick<ListQuery, "scope" | "search" | "perPage"> {
  readonly ids?: readonly Id[];
  /** The records are needed with their rows. */
  readonly nested?: boolean;
}

type Finder = (query: ReferenceQuery) => Promise<Stored[]>;
type Readable = Pick<Store, "find" | "list" | "canSearch">;

/** A store's own way to answer in one query, under its `list`. It is not used for a copy that has other methods. */
export const finders = new WeakMap<Readable["list"], { readonly find: Readable["find"]; readonly finder: Finder }>();

/** A store without a finder is asked for this many records at a time. */
const AT_ONCE = 20;

async function findEach(store: Readable, ids: readonly Id[], scope: Data | undefined): Promise<Stored[]> {
  const found: (Stored | null)[] = [];
  for (let at = 0; at < ids.length; at += AT_ONCE) {
    found.push(...(await Promise.all(ids.slice(at, at + AT_ONCE).map((id) => store.find(id, { scope })))));
  }
  return found.flatMap((record) => record ?? []);
}

/** Answers through `find` and `list` alone. Without `canSearch`, the text must be in one field as it was typed. */
function plainFinder(store: Readable): Finder {
  return async ({ ids = [], search, scope, perPage }) => {
    if (!search) return findEach(store, ids, scope);
    if (store.canSearch) return (await store.list({ scope, search, sort: search.fields[0], perPage })).records;
    const lists = await Promise.all(
      search.fields.map((name) => store.list({ scope, filter: { [name]: search.text }, sort: name, perPage })),
    );
    return [...new Map(lists.flatMap(({ records }) => records.map((record) => [record.id, record] as const))).values()];
  };
}

/**
 * A `lookup` among the records of a store.
 * @example
 * field.integer({ lookup: storeLookup(employers, { label: "name", scope: ({ user }) => ({ team_id: user.teamId }) }) })
 */
export function storeLookup<V>(store: Pick<Store<V>, "find" | "list">, options: StoreLookupOptions<V>): Lookup<Id> {
  if (typeof store?.find !== "function" || typeof store.list !== "function") {
    throw new UsageError("storeLookup(store, options) needs a store, with find and list.");
  }
  checkOptions("storeLookup", options ?? {}, ["label", "search", "scope"]);
  const { label, search = typeof label === "string" ? label : [], scope } = options ?? {};
  const fields = toArray<string>(search);
  if (!label || !fields.length) {
    throw new UsageError('storeLookup needs a label, as in { label: "name" }. A label function needs "search" too.');
  }
  const readable = store as Readable;
  const own = finders.get(readable.list);
  const finder = own?.find === readable.find ? own.finder : plainFinder(readable);
  const choices = async (query: ReferenceQuery, context: Context): Promise<Choices> => {
    const given = typeof scope === "function" ? await scope(context) : scope;
    // A scope that is missing most likely means a missing user, and must not show every record.
    if (!given && "scope" in options) throw new UsageError("The scope of storeLookup gave nothing. For all, give {}.");
    const records = await finder({ ...query, scope: given, nested: typeof label === "function" });
    return records.map((record) => {
      if (typeof label === "string" && !(label in record)) {
        throw new UsageError(`The label of storeLookup is "${label}", but the store's records have no such field.`);
      }
      const text = typeof label === "function" ? label(record as Stored<V>, context) : record[label];
      return { label: String(text ?? "") || String(record.id), value: record.id };
    });
  };
  return {
    find: (ids, context) => choices({ ids }, context),
    // One more than is shown tells that there are more.
    search: (text, context) => choices({ search: { text, fields }, perPage: MOST_RESULTS + 1 }, context),
  };
}
