import { ruleOf } from "../rules/rule.js";
import { type Member, memberOf, membersOf, type Rule, rulesOf, type Shape } from "../shape.js";
import { UsageError, unknownName } from "../usage-error.js";
import { checkChoices } from "./choices.js";
import { isOptions } from "./option-checks.js";

const RESERVED = ["id", "errors", "isValid", "save", "base", "toJSON", "then"];

export function checkModelName(name: unknown): void {
  if (typeof name !== "string" || !/^\p{L}[\p{L}\p{N}_-]*$/u.test(name) || name in Object.prototype) {
    throw new UsageError(`"${name}" cannot name a model. Use a word such as "post" or "line_item".`);
  }
}

export function checkMemberName(model: string, name: string): void {
  const fail = (reason: string): never => {
    throw new UsageError(`${model} cannot have a field named "${name}": ${reason}.`);
  };
  if (name === "id") fail("every record has an id already. Leave it out");
  if (RESERVED.includes(name) || name in Object.prototype)
    fail(`that name is reserved. Rename it, say to "${name}Value"`);
  if (name.endsWith("_attributes")) fail("that ending is reserved for nested rows. Rename it");
  if (!/^\p{L}[\p{L}\p{N}_-]*$/u.test(name)) {
    fail("other names are reserved. Start it with a letter, and use letters, digits, _ and -");
  }
}

function requireMembers(owner: string, shape: Shape, names: readonly string[]): void {
  const missing = names.find((name) => !memberOf(shape, name));
  if (missing === undefined) return;
  const known = membersOf(shape).map(({ name }) => name);
  throw unknownName(`A rule of ${owner} refers to another field, but ${shape.name}`, "field", missing, known);
}

/** The other members that a rule or its conditions read. */
export function namesRead(rule: Rule, member?: Member): string[] {
  const { options } = rule;
  const conditions = [options.if, options.unless].filter(isOptions);
  return [...conditions.flatMap(Object.keys), ...(ruleOf(rule).reads?.(options, member) ?? [])];
}

export function checkReferences(shape: Shape): void {
  checkChoices(shape);
  for (const rule of shape.rules) requireMembers(shape.name, shape, namesRead(rule));
  for (const member of membersOf(shape)) {
    for (const rule of rulesOf(member)) requireMembers(`${shape.name}.${member.name}`, shape, namesRead(rule, member));
  }
}

/** Checks the fields of a row that a collection's rules name. */
export function checkRowReferences(owner: string, rules: readonly Rule[], row: Shape): void {
  for (const rule of rules) requireMembers(owner, row, ruleOf(rule).readsInRows?.(rule.options) ?? []);
}
