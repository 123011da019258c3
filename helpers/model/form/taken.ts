import { looseName } from "../loose-name.js";
import { memo } from "../memo.js";
import { Problem } from "../problem.js";
import { ruleOf, type Subject } from "../rules/rule.js";
import { type Data, type Field, type Id, isLocked } from "../shape.js";
import type { StoreQuestions, TakenQuery } from "../store.js";
import type { FormState } from "./form-state.js";
import type { Row } from "./row.js";

/** The model, the fields that must not repeat, and whether case counts. */
type UniqueKey = readonly [model: string, names: readonly string[], caseSensitive: boolean];

interface Claims {
  /** The row that each value belongs to: the one that has it stored, else the first to ask for it. */
  readonly holders: Map<string, Row>;
  /** The ids of stored rows that give up their value, by its rough key. */
  readonly givenUp: Map<string, Id[]>;
}

/** What a `uniqueness` rule asked about one row. The checked field comes first in `where`. */
export interface UniquenessQuestion {
  readonly row: Row;
  readonly where: Data;
  readonly caseSensitive: boolean;
  /** False if it waits for `set`. */
  readonly answered: boolean;
}

const questions = new WeakMap<Row, UniquenessQuestion[]>();

/** The row that each query is about. It is kept apart so that it is no part of the `Store` interface. */
export const askers = new WeakMap<TakenQuery, Row>();

/** The questions of the last check of a form. */
export function uniquenessQuestionsOf(root: Row): readonly UniquenessQuestion[] {
  return questions.get(root) ?? [];
}

function keyOf(values: Data, [, names, caseSensitive]: UniqueKey): string {
  const key = JSON.stringify(names.map((name) => values[name]));
  return caseSensitive ? key : key.toLowerCase();
}

/** A database may ignore case, accents and padding, so values that it could call equal get one key. */
function roughKeyOf(values: Data, names: readonly string[]): string {
  const texts = names.map((name) => JSON.stringify(values[name] ?? "").normalize("NFKD"));
  return texts
    .join()
    .toUpperCase()
    .replace(/[\p{M}\s"]/gu, "");
}

function keeps(row: Row, values: Data, rule: UniqueKey): boolean {
  return row.persisted && keyOf(values, rule) === keyOf(row.stored as Data, rule);
}

function claimsOf(root: Row, rule: UniqueKey): Claims {
  const claims: Claims = { holders: new Map(), givenUp: new Map() };
  for (const row of root.all()) {
    if (row.shape.name !== rule[0]) continue;
    const gone = !row.isLive;
    const kept = !gone && keeps(row, row.record, rule);
    if (!kept && row.persisted) {
      const old = roughKeyOf(row.stored as Data, rule[1]);
      if (!claims.givenUp.get(old)?.push(row.id as Id)) claims.givenUp.set(old, [row.id as Id]);
    }
    const key = keyOf(row.record, rule);
    if (kept || (!gone && !claims.holders.has(key))) claims.holders.set(key, row);
  }
  return claims;
}

/** The values that the server decides for any of these fields. A column may be named in either spelling. */
function decidedFor(names: readonly string[], decided: Data = {}): Data {
  const given = Object.entries(decided).filter(([, value]) => value !== undefined);
  return Object.fromEntries(
    names.flatMap((name) =>
      given.flatMap(([key, value]) => (looseName(key) === looseName(name) ? [[name, value]] : [])),
    ),
  );
}

/** Whether `set` could not give this field another value than the one that the visitor may know of already. */
function isSettled(row: Row, name: string): boolean {
  const value = row.record[name];
  if (row.persisted) return value === row.stored?.[name];
  return value != null && isLocked(row.shape.fields.find((field) => field.name === name) as Field, false, value);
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
  const { scope, awaitsSet } = root.decided ?? {};
  const ask = store.isTaken.bind(store);
  const claims = memo((rule) => claimsOf(root, JSON.parse(rule)));
  const asked: UniquenessQuestion[] = [];
  questions.set(root, asked);
  return (row) => async (posted, caseSensitive) => {
    const model = row.shape.name;
    const names = Object.keys(posted);
    const rule: UniqueKey = [model, names, caseSensitive];
    const scoped = row === root ? decidedFor(names, scope) : {};
    const where = { ...posted, ...scoped };
    // An answer about an owner that the visitor chose would tell them what that owner has.
    const waits = awaitsSet && row === root && names.slice(1).some((name) => !(name in scoped || isSettled(row, name)));
    asked.push({ row, where, caseSensitive, answered: !waits });
    if (waits || keeps(row, where, rule)) return false;
    const { holders, givenUp } = claims(JSON.stringify(rule));
    if ((holders.get(keyOf(posted, rule)) ?? row) !== row) return true;
    // Only a row that had this very value could be mistaken for its holder, which keeps each question short.
    const except = new Set(givenUp.get(roughKeyOf(where, names)));
    if (row.persisted) except.add(row.id as Id);
    const query = { model, where, except: [...except], caseSensitive, ...(scope && { scope }) };
    askers.set(query, row);
    return ask(query);
  };
}

/** Adds the error that a question's rule would have given. */
export function reportTaken({ errors }: FormState, { row, where }: UniquenessQuestion): void {
  const [name, value] = Object.entries(where)[0] as [string, unknown];
  const rule = row.shape.fields.find((field) => field.name === name)?.rules.find((each) => ruleOf(each).unique);
  const problem = new Problem("taken", { value });
  problem.message = rule?.options.message as string | undefined;
  errors.addProblem(row, name, problem);
}

/** The questions about the record itself whose answer is yes with the values of `set`. */
export async function takenWith({ root, store }: FormState, set: Data | undefined): Promise<UniquenessQuestion[]> {
  const taken: UniquenessQuestion[] = [];
  for (const question of uniquenessQuestionsOf(root).filter(({ row }) => row === root)) {
    const { caseSensitive, answered } = question;
    const names = Object.keys(question.where);
    const rule: UniqueKey = [root.shape.name, names, caseSensitive];
    const where = { ...question.where, ...decidedFor(names, set) };
    if (keeps(root, where, rule) || (answered && keyOf(where, rule) === keyOf(question.where, rule))) continue;
    const except = root.id === undefined ? [] : [root.id];
    if (await store?.isTaken?.({ model: root.shape.name, where, except, caseSensitive })) taken.push(question);
  }
  return taken;
}
