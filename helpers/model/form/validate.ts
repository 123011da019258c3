import { hasConditions } from "../definition/when.js";
import { RequestError } from "../input/request-error.js";
import { plainText } from "../plain-text.js";
import { Problem } from "../problem.js";
import type { Subject } from "../rules/rule.js";
import { checkField, runRules } from "../rules/run.js";
import { type Association, type Context, type Data, type Field, isLocked, type ServerShape } from "../shape.js";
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

  private offered(row: Row, field: Field): Set<string> {
    const { offers } = this.settings;
    if (field.dependsOn || field.lookup) return acceptedTexts(inRow(row, field), offers.choices(row, field));
    return offeredTexts(field, offers.choices(row, field));
  }

  private isLeftOut(row: Row, name: string): boolean {
    return !row.parent && this.settings.only?.has(name) === false;
  }

  /** A message that quotes a reference quotes its label. */
  private withLabels(row: Row, name: string, problems: Found): void {
    const field = row.shape.fields.find((each) => each.name === name);
    if (!field?.lookup) return;
    const choices = this.settings.offers.choices(row, field);
    for (const { params } of problems) {
      const label = choices.find(({ value }) => String(value) === String(params.value))?.label;
      if (label !== undefined) params.value = plainText(label);
    }
  }

  private report(row: Row, name: string, problems: Found, live?: readonly Row[]): void {
    if (problems.length) this.withLabels(row, name, problems);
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

  /** Of a stored row that was not posted, only the members are checked that a change above it has made active. */
  check(row: Row, isPosted = true): void {
    if (this.errors.isFull) return;
    const { shape, persisted, record } = row;
    const { context, locale } = this.settings;
    const isTaken = this.taken?.(row);
    const subject: Subject = { shape, member: undefined, record, context, locale, persisted, isTaken };
    for (const field of shape.fields) {
      const { name } = field;
      if (field.when && row.hidden?.has(name)) continue;
      if ((!isPosted && wasActive(row, field)) || this.isLeftOut(row, name)) continue;
      const uncomputed = row.uncomputed?.get(name);
      if (uncomputed && !(uncomputed instanceof Problem)) continue;
      const unchosen = field.lookup && isUnchosen(row, field) ? new Problem("not_chosen") : undefined;
      const failure = unchosen ?? uncomputed ?? row.failures?.get(name) ?? lostFileProblem(record[name]);
      if (!failure && !field.rules.length && !field.each) continue;
      const stored = persisted ? row.stored?.[name] : undefined;
      const value = failure ?? record[name];
      // A visitor cannot put right a field that they cannot change.
      if (isLocked(field, persisted, stored)) continue;
      const offered = field.options || field.lookup ? this.offered(row, field) : undefined;
      const own = {
        shape,
        member: field,
        record,
        context,
        locale,
        persisted,
        raw: row.raw?.[name],
        stored,
        offered,
        isTaken,
      };
      const problems = checkField(field, value, own, this.later(row, name));
      if (problems.length) this.report(row, name, problems);
    }
    for (const association of shape.associations) {
      if (row.hidden?.has(association.name) || this.isLeftOut(row, association.name)) continue;
      if (isPosted || !wasActive(row, association)) this.checkRows(row, association, subject);
      else for (const child of row.shown(association.name)) this.check(child, false);
    }
    if (!isPosted) return;
    if (shape.rules.length) this.report(row, "base", runRules(shape.rules, record, subject, this.later(row, "base")));
    if ((shape as ServerShape).schema) this.pending.push(schemaProblems(row, this.errors));
  }

  private checkRows(parent: Row, association: Association, subject: Subject): void {
    const { name, rules } = association;
    const live = parent.shown(name).filter((row) => !row.skipped);
    const own = { ...subject, member: association };
    this.report(
      parent,
      name,
      runRules(rules, parent.values[name] as Data[], own, this.later(parent, name, live)),
      live,
    );
    // Below a row that is itself unknown every id is, and saying so once is enough.
    for (const row of this.settings.stale || parent.unknown ? [] : parent.rows(name)) {
      if (!row.unknown) continue;
      if (row.removed) this.errors.addProblem(parent, name, new Problem("unknown_removal"));
      else this.errors.addProblem(row, "base", new Problem("unknown_row"));
    }
    // A stored row that was not posted is not on the page, so an error that it had already could not be put right.
    for (const row of live) {
      if ((row.posted && !row.offPage) || !row.persisted) this.check(row);
      else if (hasConditions(row.shape)) this.check(row, false);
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
    validation.check(root);
  } catch (error) {
    await Promise.allSettled(validation.pending);
    throw error;
  }
  for (const report of await Promise.all(validation.pending)) report();
  if (!errors.size && !settings.only) throwComputeFailure(root);
}
