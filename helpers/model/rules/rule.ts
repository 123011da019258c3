import { Problem } from "../problem.js";
import type { Context, Data, Member, Rule, Shape } from "../shape.js";

/** What a rule is told besides the value. */
export interface RuleInput<Options = Data, Row = Data> {
  /** The rule's options as declared. */
  readonly options: Options;
  /** The typed values of the record or row that is being checked. */
  readonly record: Row;
  /** The `context` given to `parse`. It is empty in the browser. */
  readonly context: Context;
  readonly locale: string;
}

/** The record and member under check, as either side holds them. */
export interface Subject {
  readonly shape: Shape;
  /** Absent for a whole-record rule. */
  readonly member?: Member;
  readonly record: Data;
  readonly context: Context;
  readonly locale: string;
  readonly persisted: boolean;
  /** What was typed or posted, if anything. */
  readonly raw?: unknown;
  /** The member's stored value. */
  readonly stored?: unknown;
  /** The values that the field's `options` allow. */
  readonly offered?: ReadonlySet<string>;
  /** Asks the store whether another record has these values. Only the server can. */
  readonly isTaken?: (where: Data, caseSensitive: boolean) => Promise<boolean>;
}

/**
 * Nothing or true passes. False gives the rule's message, and a string is a message or a catalogue key.
 * A whole-record rule may also give messages by field: `{ endsOn: "is before the start" }`.
 */
export type Verdict = string | boolean | null | undefined | Readonly<Record<string, string | undefined>>;

/** The method syntax lets a caller annotate the parameters with narrower types. */
export type Check<Value = unknown, Options = Data, Row = Data> = {
  check(value: Value, input: RuleInput<Options, Row>): Verdict | Promise<Verdict>;
}["check"];

export type Finding = Verdict | Problem | readonly Problem[];

/** A built-in rule is a check that also reads the subject, and reports codes with parameters. */
export type BuiltInRule = (value: unknown, input: RuleInput & Subject) => Finding | Promise<Finding>;

export function toProblems(finding: Finding, rule: Rule): readonly Problem[] {
  if (finding == null || finding === true || finding === "") return [];
  const worded = (message: string, field?: string): Problem =>
    Object.assign(new Problem(rule.name), { message, field });
  if (finding === false) return [new Problem(rule.name)];
  if (typeof finding === "string") return [worded(finding)];
  if (finding instanceof Problem) return [finding];
  if (Array.isArray(finding)) return finding;
  return Object.entries(finding).flatMap(([field, message]) => (message ? worded(message, field) : []));
}
