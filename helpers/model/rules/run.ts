import { Problem } from "../problem.js";
import { type Data, type Field, isAssociation, type Rule, toArray } from "../shape.js";
import { isWriteOnly } from "../types/cast.js";
import { isKnownType, typeOf } from "../types/type.js";
import { isBlank } from "../types/typed-text.js";
import { meets } from "./conditions.js";
import { optionsOf } from "./options-json.js";
import { type Check, ruleOf, type Subject, type Verdict } from "./rule.js";

const NONE: readonly Problem[] = [];
/** A list that is typed as lines can have millions of elements. */
const MOST_IN_LIST = 100;

/** The function behind a rule. The browser has none for a rule that it must leave to the server. */
export function checkOf(rule: Rule): Check | undefined {
  if (rule.types?.some((type) => !isKnownType(type))) return undefined;
  return (rule.check as Check | undefined) ?? ruleOf(rule).check;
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

function toProblems(verdict: Verdict, rule: Rule): readonly Problem[] {
  if (verdict == null || verdict === true || verdict === "") return NONE;
  const worded = (message: string, field?: string): Problem =>
    Object.assign(new Problem(rule.name), { message, field });
  if (verdict === false) return [new Problem(rule.name)];
  if (typeof verdict === "string") return [worded(verdict)];
  if (verdict instanceof Problem) return [verdict];
  if (Array.isArray(verdict)) return verdict;
  return Object.entries(verdict).flatMap(([field, message]) => (message ? worded(message, field) : []));
}

function report(verdict: Verdict, rule: Rule, value: unknown, { member }: Subject): readonly Problem[] {
  const problems = toProblems(verdict, rule);
  for (const problem of problems) {
    if (!ruleOf(rule).builtIn) problem.options = optionsOf(rule);
    problem.message ??= rule.options.message as string | undefined;
    if (typeof value !== "object" || !value) {
      problem.params.value ??= member && !isAssociation(member) && isWriteOnly(member) ? "" : value;
    }
  }
  return problems;
}

function isPromise(answer: unknown): answer is Promise<Verdict> {
  return typeof (answer as Promise<Verdict>).then === "function";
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
    const options = optionsOf(rule);
    // The properties are listed, because a spread here doubles the time that a large form takes to check.
    const input = { options, shape, member, record, context, locale, persisted, raw, stored, offered, isTaken };
    const answer = check(value, input);
    if (answer == null || answer === true) continue;
    if (!isPromise(answer)) problems = problems.concat(report(answer, rule, value, subject));
    else later?.(Promise.resolve(answer).then((found) => report(found, rule, value, subject)));
  }
  return problems;
}

/** A blank secret on a stored record is no change, unless a rule asks for one. */
function keepsSecret(field: Field, value: unknown, { persisted, record }: Subject): boolean {
  if (!persisted || !typeOf(field).secret || (value ?? "") !== "") return false;
  const answers = field.rules.map((rule) => ruleOf(rule).asksForSecret?.(rule.options, record));
  return answers.includes(false) || !answers.includes(true);
}

/** Everything that is wrong with one field. Input that did not parse has that one problem and no other. */
export function checkField(
  field: Field,
  value: unknown,
  subject: Subject,
  later?: (found: Promise<readonly Problem[]>) => void,
): readonly Problem[] {
  if (value instanceof Problem) {
    const rule = field.rules.find((each) => ruleOf(each).wordsParseErrors);
    return report(value, rule ?? { name: field.type, options: {} }, subject.raw, subject);
  }
  if (keepsSecret(field, value, subject)) return NONE;
  let problems = runRules(field.rules, value, subject, later);
  const { each } = field;
  if (!each) return problems;
  const element = { ...subject, member: { ...field, list: false } };
  for (const item of toArray(value)) {
    if (problems.length < MOST_IN_LIST) problems = problems.concat(runRules(each, item, element, later));
  }
  return problems;
}
