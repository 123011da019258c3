import type { Id } from "../shape.js";

/**
 * The start of a `_submission` says who made it, and so what it promises.
 * - The script keeps one token until a save under it is confirmed, so at most one of its attempts may be stored.
 * - A page's own token is posted without the script. Its row keys never change, so a path names one row.
 * - Any other token names a submission only together with its content.
 */
export const SCRIPT_TOKEN = "kf-script-";
export const PAGE_TOKEN = "kf-page-";

/** Lists the ends of the latest tokens whose native submit created a record, so that Back can tell. */
export const CREATED_COOKIE = "knockform_created";

export function endOfToken(token: string): string {
  return token.slice(-10);
}

/** What the server tells the script of an earlier save under the token that it sent. */
export interface EarlierSave {
  /** The `_attempt` that was stored. */
  readonly attempt?: string;
  /** The ids of the rows that it added or renamed, by their identities. */
  readonly rows: Readonly<Record<string, Id>>;
  /** Nobody has changed the record since. */
  readonly unchanged: boolean;
}

/** The key of a stored row in `_versions`. It follows that of the row above, as an id may be unique only there. */
export function versionKey(above: string, association: string, id: Id): string {
  return `${above && `${above} `}${association} ${id}`;
}
