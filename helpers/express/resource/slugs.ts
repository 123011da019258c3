import { looseName } from "../../model/loose-name.js";
import type { Data, Id } from "../../model/shape.js";
import type { Stored } from "../../model/store.js";
import { UsageError } from "../../model/usage-error.js";
import type { ResourceOptions } from "./options.js";

/** Slugs that an address would take for an id, for another route, or for a step along the path. */
const AMBIGUOUS = /^(-?\d\d*?|[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}|new|events|\.{0,2})$/i;

/** What stands for a record in its address. */
export function segmentOf(record: { readonly id: Id }, slug: string | undefined): Id {
  const isSlug = ([name]: [string, unknown]): boolean => looseName(name) === looseName(slug as string);
  const value = slug && ((record as Data)[slug] ?? Object.entries(record).find(isSlug)?.[1]);
  return typeof value === "string" && !AMBIGUOUS.test(value) ? value : record.id;
}

/** An id comes first, because forms and scripts send ids, and a slug that a visitor chose must not redirect them. */
export async function findAt(
  { store, slug }: ResourceOptions,
  segment: string,
  scope: Data | undefined,
): Promise<Stored | null> {
  const byId = await store.find(segment, { scope });
  if (byId || !slug || AMBIGUOUS.test(segment)) return byId;
  const { records, total } = await store.list({ scope: { ...scope, [slug]: segment }, perPage: 1 });
  if (total > 1) throw new UsageError(`Several records have the same ${slug}. A slug needs a unique index.`);
  // The scope may name the slug's own column, which the search has replaced.
  return records[0] && scope && Object.hasOwn(scope, slug)
    ? store.find(records[0].id, { scope })
    : (records[0] ?? null);
}
