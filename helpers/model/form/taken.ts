import type { Subject } from "../rules/rule.js";
import type { Id } from "../shape.js";
import type { StoreQuestions } from "../store.js";
import type { Row } from "./row.js";

function isGone(row: Row | undefined): boolean {
  return !!row && (row.removed || isGone(row.parent));
}

/**
 * Answers `uniqueness` rules for one form. Rows that it posts or removes are judged by the form and not by the
 * store, so twins in one submission fail, and removing a value and adding it again passes.
 */
export function takenCheck(
  root: Row,
  store: StoreQuestions | undefined,
): ((row: Row) => Subject["isTaken"]) | undefined {
  if (!store?.isTaken) return undefined;
  const ask = store.isTaken.bind(store);
  const seen = new Set<string>();
  const replaced = new Map<string, Id[]>();
  const idsOf = (model: string): Id[] => {
    const isReplaced = (row: Row): boolean => row.shape.name === model && (!!row.posted || isGone(row));
    const ids = replaced.get(model) ?? root.all().flatMap((row) => (isReplaced(row) ? (row.id ?? []) : []));
    replaced.set(model, ids);
    return ids;
  };
  return ({ shape: { name: model } }) =>
    async (where, caseSensitive) => {
      const key = JSON.stringify([model, where]);
      if (seen.size === seen.add(caseSensitive ? key : key.toLowerCase()).size) return true;
      return ask({ model, where, except: idsOf(model), caseSensitive });
    };
}
