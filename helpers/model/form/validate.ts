import { hasConditions } from "../definition/when.js";
import { RequestError } from "../input/request-error.js";
import { plainText } from "../plain-text.js";
import { Problem } from "../problem.js";
import type { Subject } from "../rules/rule.js";
import { checkField, runRules } from "../rules/run.js";
import { type Association, type Context, type Field, isLocked, type Member, type ServerShape } from "../shape.js";
import type { StoreQuestions } from "../store.js";
import { acceptedTexts, inRow, type Offers, offeredTexts } from "./choices/offers.js";
import { isUnchosen } from "./choices/search-text.js";
import { wasActive } from "./derived/active.js";
import { throwComputeFailure } from "./derived/compute.js";
import type { ErrorList } from "./errors.js";
import { lostFileProblem } from "./kept-files.js";
import type { Row } from "./row.js";
import { schemaProblems } from "./standard-schema.js";
import { takenCheck } from "./taken.js";

type Found = readonly Problem[];

/** A rule may run for each line of a list, and each answer that is waited for takes memory. */
const MOST_PENDING = 200_000;

/** The texts that a field with choices accepts. */
function offeredIn(row: Row, field: Field, offers: Offers): Set<string> | undefined {
  if (field.dependsOn || field.lookup) return acceptedTexts(inRow(row, field), offers.choices(row, field));
  return field.options ? offeredTexts(field, offers.choices(row, field)) : undefined;
}

/** Makes the messages about a reference quote its label in place of its id. */
function quoteLabels(row: Row, name: string, problems: Found, offers: Offers): void {
  const field = row.shape.fields.find((each) => each.name === name);
  if (!field?.lookup) return;
  const choices = offers.choices(row, field);
  for (const { params } of problems) {
    const label = choices.find(({ value }) => String(value) === String(params.value))?.label;
    if (label !== undefined) params.value = plainText(label);
  }
}

/** Whether a field's `compute` threw. `throwComputeFailure` deals with that once the other errors are known. */
function computeThrew(row: Row, { name }: Field): boolean {
  const cause = row.uncomputed?.get(name);
  return !!cause && !(cause instanceof Problem);
}

/** Why a field has no value for its rules to check. */
function failureOf(row: Row, field: Field, value: unknown): Problem | undefined {
  if (field.lookup && isUnchosen(row, field)) return new Problem("not_chosen");
  const uncomputed = row.uncomputed?.get(field.name);
  return uncomputed instanceof Problem ? uncomputed : (row.failures?.get(field.name) ?? lostFileProblem(value));
}

/** One run of every rule over a form's tree. */
class Validation {
  readonly pending: Promise<() => void>[] = [];
  private readonly taken: ReturnType<typeof takenCheck>;

  constructor(
    root: Row,
    private readonly errors: ErrorList,
    private readonly settings: ValidationSettings,
  ) {
    this.taken = takenCheck(root, settings.store);
  }

  private report(row: Row, name: string, problems: Found, live?: readonly Row[]): void {
    if (problems.length) quoteLabels(row, name, problems, this.settings.offers);
    for (const problem of problems) {
      const blamed = problem.row === undefined ? undefined : live?.[problem.row];
      const field = problem.field ?? (blamed ? "base" : name);
      if ((row.shape as ServerShape).leftOut.includes(field) && !blamed) continue;
      if ((blamed ?? row).isActive(field)) this.errors.addProblem(blamed ?? row, field, problem);
    }
  }

  /** Async findings are reported in the order of their rules, however long each takes. */
  private later(row: Row, name: string, live?: readonly Row[]): (found: Promise<Found>) => void {
    return (found) => {
      const count = this.pending.push(found.then((problems) => () => this.report(row, name, problems, live)));
      if (count <= MOST_PENDING) return;
      const limit = MOST_PENDING.toLocaleString("en");
      throw new RequestError(413, `The form has too many values to check: the limit is ${limit} async checks.`, {
        wording: { key: "checks", params: { count: MOST_PENDING } },
      });
    };
  }

  /** Whether this run checks a member: its `when` holds, and a change of step does not leave it out. */
  private covers(row: Row, { name }: Member): boolean {
    return !row.hidden?.has(name) && (!!row.parent || this.settings.only?.has(name) !== false);
  }

  private subjectOf(row: Row): Subject {
    const { shape, record, persisted } = row;
    const { context, locale } = this.settings;
    return { shape, member: undefined, record, context, locale, persisted, isTaken: this.taken?.(row) };
  }

  checkRow(row: Row): void {
    if (this.errors.isFull) return;
    const { fields, associations, rules, schema } = row.shape as ServerShape;
    const subject = this.subjectOf(row);
    for (const field of fields) if (this.covers(row, field)) this.checkValue(row, field, subject);
    for (const each of associations) if (this.covers(row, each)) this.checkCollection(row, each, subject);
    if (rules.length) this.report(row, "base", runRules(rules, subject.record, subject, this.later(row, "base")));
    if (schema) this.pending.push(schemaProblems(row, this.errors));
  }

  /**
   * A stored row that was not posted is not on the page, so the visitor could not correct an error that it had already.
   * Only the members are checked that a change above it has made active.
   */
  private checkUnpostedRow(row: Row): void {
    if (this.errors.isFull) return;
    const subject = this.subjectOf(row);
    for (const field of row.shape.fields) {
      if (this.covers(row, field) && !wasActive(row, field)) this.checkValue(row, field, subject);
    }
    for (const association of row.shape.associations.filter((each) => this.covers(row, each))) {
      if (!wasActive(row, association)) this.checkCollection(row, association, subject);
      else for (const child of row.shown(association.name)) this.checkUnpostedRow(child);
    }
  }

  private checkValue(row: Row, field: Field, { shape, record, context, locale, persisted, isTaken }: Subject): void {
    const { name } = field;
    if (computeThrew(row, field)) return;
    const failure = failureOf(row, field, record[name]);
    if (!failure && !field.rules.length && !field.each) return;
    const stored = persisted ? row.stored?.[name] : undefined;
    // A visitor cannot correct a field that they cannot change.
    if (isLocked(field, persisted, stored)) return;
    const raw = row.raw?.[name];
    const offered = offeredIn(row, field, this.settings.offers);
    const subject = { shape, member: field, record, context, locale, persisted, raw, stored, offered, isTaken };
    const problems = checkField(field, failure ?? record[name], subject, this.later(row, name));
    if (problems.length) this.report(row, name, problems);
  }

  private checkCollection(parent: Row, association: Association, subject: Subject): void {
    const { name, rules } = association;
    const live = parent.live(name);
    const own = { ...subject, member: association };
    this.report(parent, name, runRules(rules, parent.values[name], own, this.later(parent, name, live)), live);
    this.reportUnknownRows(parent, name);
    for (const row of live) {
      if ((row.posted && !row.offPage) || !row.persisted) this.checkRow(row);
      else if (hasConditions(row.shape)) this.checkUnpostedRow(row);
    }
  }

  private reportUnknownRows(parent: Row, name: string): void {
    // Every id below an unknown row is unknown too, so the parent's error is enough.
    if (this.settings.stale || parent.unknown) return;
    for (const row of parent.rows(name)) {
      if (!row.unknown) continue;
      if (row.removed) this.errors.addProblem(parent, name, new Problem("unknown_removal"));
      else this.errors.addProblem(row, "base", new Problem("unknown_row"));
    }
  }
}

export interface ValidationSettings {
  readonly context: Context;
  readonly locale: string;
  readonly store: StoreQuestions | undefined;
  readonly offers: Offers;
  /** The page was rendered from an older version, which explains any id that is unknown now. */
  readonly stale: boolean;
  /** The members of the root to check, where a change of step does not check them all. */
  readonly only?: ReadonlySet<string>;
}

export async function validate(root: Row, errors: ErrorList, settings: ValidationSettings): Promise<void> {
  const validation = new Validation(root, errors, settings);
  try {
    validation.checkRow(root);
  } catch (error) {
    await Promise.allSettled(validation.pending);
    throw error;
  }
  for (const report of await Promise.all(validation.pending)) report();
  if (!errors.size && !settings.only) throwComputeFailure(root);
}
