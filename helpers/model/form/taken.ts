import { memo } from "../memo.js";
import type { Subject } from "../rules/rule.js";
import type { Data, Id } from "../shape.js";
import type { StoreQuestions } from "../store.js";
import type { Row } from "./row.js";

/** The model, the fields that must not repeat, and whether case counts. */
type Rule = readonly [model: string, names: readonly string[], caseSensitive: boolean];

interface Claims {
  /** The row that each value belongs to: the one that has it stored, else the first to ask for it. */
  readonly holders: Map<string, Row>;
  /** Stored rows that give up their value. */
  readonly except: Id[];
}

function isGone(row: Row | undefined): boolean {
  return !!row && (row.removed || row.skipped || isGone(row.parent));
}

function spell(values: Data, [, names, caseSensitive]: Rule): string {
  const key = JSON.stringify(names.map((name) => values[name]));
  return caseSensitive ? key : key.toLowerCase();
}

function keeps(row: Row, rule: Rule): boolean {
  return row.persisted && spell(row.record, rule) === spell(row.stored as Data, rule);
}

function claimsOf(root: Row, rule: Rule): Claims {
  const claims: Claims = { holders: new Map(), except: [] };
  for (const row of root.all()) {
    if (row.shape.name !== rule[0]) continue;
    const gone = isGone(row);
    const kept = !gone && keeps(row, rule);
    if (!kept && row.persisted) claims.except.push(row.id as Id);
    const key = spell(row.record, rule);
    if (kept || (!gone && !claims.holders.has(key))) claims.holders.set(key, row);
  }
  return claims;
}

/**
 * Answers `uniqueness` rules for one form. Its own rows are judged by the form and not by the store, so twins in
 * one submission fail, removing a value and adding it again passes, and an unchanged value costs no query.
 */
export function takenCheck(
  root: Row,
  store: StoreQuestions | undefined,
): ((row: Row) => Subject["isTaken"]) | undefined {
  if (!store?.isTaken) return undefined;
  const ask = store.isTaken.bind(store);
  const claims = memo((rule) => claimsOf(root, JSON.parse(rule)));
  return (row) => async (where, caseSensitive) => {
    const model = row.shape.name;
    const rule: Rule = [model, Object.keys(where), caseSensitive];
    if (keeps(row, rule)) return false;
    const { holders, except } = claims(JSON.stringify(rule));
    return (holders.get(spell(where, rule)) ?? row) !== row || ask({ model, where, except, caseSensitive });
  };
}
