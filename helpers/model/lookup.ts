import type { Choice, Choices } from "./choices.js";
import type { Context } from "./shape.js";

/**
 * Finds the records that a field refers to, where they are too many to list. `Id` is the type of one value.
 * @example
 * const employer: Lookup<number> = { search: (text) => employers.search(text), find: (ids) => employers.find(ids) };
 */
export interface Lookup<Id = unknown> {
  /** The choices for what a visitor has typed, the best first. */
  search(text: string, context: Context): Choices | PromiseLike<Choices>;
  /** The choices for those of the ids that the visitor may refer to. */
  find(ids: Id[], context: Context): Choices | PromiseLike<Choices>;
}

/** `search` gets no more characters than this. */
export const LONGEST_SEARCH = 100;
/** A search shows no more choices than this. */
export const MOST_RESULTS = 20;

/** What a visitor is shown of the choices that `search` gave. */
export function searchResults(choices: readonly Choice[]): Choice[] {
  return choices.filter(({ attributes }) => !attributes?.disabled).slice(0, MOST_RESULTS);
}
