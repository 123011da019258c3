import { joinPath } from "../../model/paths.js";
import type { Data } from "../../model/shape.js";
import type { Session } from "../database/session.js";

/** One error for the form. */
export type Reason = readonly [path: string, code: string, params?: Data];

/** Each one costs a search, so a batch in which every row is wrong reports only its first ones. */
const MOST_CULPRITS = 20;

/** Thrown to roll a transaction back, with what the form should say. */
export class Refusal extends Error {
  constructor(readonly reasons: readonly Reason[]) {
    super("The database refused the change.");
  }
}

export function reasonAt(path: string, name: string, code: string, params?: Data): Reason {
  return [joinPath(path, name), code, params];
}

/** Runs a batch. A database does not say which row it refused, so a refused batch is halved until that is known. */
export async function findRowErrors<T>(
  session: Session,
  rows: readonly T[],
  run: (rows: readonly T[]) => Promise<unknown>,
  found: [row: T, error: Error][] = [],
): Promise<[row: T, error: Error][]> {
  const error = found.length < MOST_CULPRITS && (await session.attempt(() => run(rows)));
  if (!error) return found;
  if (rows.length === 1) found.push([rows[0] as T, error]);
  else {
    await findRowErrors(session, rows.slice(0, rows.length >> 1), run, found);
    await findRowErrors(session, rows.slice(rows.length >> 1), run, found);
  }
  return found;
}
