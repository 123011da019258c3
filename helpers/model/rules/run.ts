import { Problem } from "../problem.js";
import { type Data, type Field, isLocked, type Rule, toArray } from "../shape.js";
import { isWriteOnly } from "../types/cast.js";
import { isBlank } from "../types/typed-text.js";
import { meets } from "./conditions.js";
import { accept, size } from "./file-rules.js";
import { comparison, numericality } from "./number-rules.js";
import { allOrNone, atLeastOne, confirms, distinct } from "./related-rules.js";
import { type BuiltInRule, type Check, type Finding, type Subject, toProblems } from "./rule.js";
import * as valueRules from "./value-rules.js";

const checks = new Map<string, BuiltInRule>(
  Object.entries({ ...valueRules, numericality, comparison, confirms, allOrNone, distinct, atLeastOne, size, accept }),
);

const NONE: readonly Problem[] = [];

export function registerRule(name: string, check: Check): void {
  checks.set(name, check);
}

/** The function behind a rule. In the browser there is none for a server rule. */
export function checkOf(rule: Pick<Rule, "name" | "check">): BuiltInRule | undefined {
  return (rule.check as BuiltInRule | undefined) ?? checks.get(rule.name);
}

function holds(condition: unknown, subject: Subject): boolean {
  return typeof condition === "function"
    ? !!condition(subject.record, subject.context)
    : meets(subject.shape, subject.record, condition as Data);
}

export function applies({ options }: Rule, value: unknown, subject: Subject): boolean {
  if (options.allowNil && value == null) return false;
  if (options.allowBlank && isBlank(value)) return false;
  if (options.on && (options.on === "update") !== subject.persisted) return false;
  return !(options.if && !holds(options.if, subject)) && !(options.unless && holds(options.unless, subject));
}

function report(finding: Finding, rule: Rule, value: unknown, subject: Subject): readonly Problem[] {
  const problems = toProblems(finding, rule);
  for (const problem of problems) {
    problem.message ??= rule.options.message as string | undefined;
    if (typeof value !== "object" || !value) {
      problem.params.value ??= subject.member && isWriteOnly(subject.member as Field) ? "" : value;
    }
  }
  return problems;
}

/** Runs rules in order. What an async rule finds is handed to `later`; without `later` it is ignored. */
export function runRules(
  rules: readonly Rule[],
  value: unknown,
  subject: Subject,
  later?: (found: Promise<readonly Problem[]>) => void,
): readonly Problem[] {
  let problems = NONE;
  for (const rule of rules) {
    const check = checkOf(rule);
    if (!check || !applies(rule, value, subject)) continue;
    const { shape, member, record, context, locale, persisted, raw, stored, offered, isTaken } = subject;
    const { options } = rule;
    // Spelled out, because a spread here doubles the time that a large form takes to check.
    const input = { options, shape, member, record, context, locale, persisted, raw, stored, offered, isTaken };
    const finding = check(value, input);
    if (finding == null || finding === true) continue;
    if (typeof (finding as Promise<Finding>).then !== "function") {
      problems = problems.concat(report(finding as Finding, rule, value, subject));
    } else later?.(Promise.resolve(finding).then((found) => report(found, rule, value, subject)));
  }
  return problems;
}

/**
 * A visitor cannot put right a field that they cannot change. A blank password on a stored record is no change,
 * unless it confirms another or is asked for with `presence: { on: "update" }`.
 */
export function isExempt(field: Field, persisted: boolean, stored: unknown, value: unknown): boolean {
  const keepsPassword = field.type === "password" && persisted && !value;
  const asks = ({ name, options }: Rule): boolean =>
    name === "confirms" || (name === "presence" && options.on === "update");
  return (keepsPassword && !field.rules.some(asks)) || isLocked(field, persisted, stored);
}

/** Everything that is wrong with one field. Input that did not parse has that one problem and no other. */
export function checkField(
  field: Field,
  value: unknown,
  subject: Subject,
  later?: (found: Promise<readonly Problem[]>) => void,
): readonly Problem[] {
  if (value instanceof Problem) {
    const rule = field.rules.find(({ name }) => name === "numericality");
    return report(value, rule ?? { name: field.type, options: {} }, subject.raw, subject);
  }
  if (field.type === "password" && subject.persisted && !value) {
    // A password that stays as it is needs no confirming.
    const confirmed = field.rules.find(({ name }) => name === "confirms")?.options.field as string | undefined;
    if (confirmed && !subject.record[confirmed]) return NONE;
  }
  const problems = runRules(field.rules, value, subject, later);
  const { each } = field;
  if (!each) return problems;
  const element = { ...subject, member: { ...field, list: false } };
  return problems.concat(toArray(value).flatMap((item) => runRules(each, item, element, later)));
}
