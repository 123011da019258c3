import { Problem } from "../problem.js";
import { COMPARISONS } from "../rules/number-rules.js";
import { type Field, type Member, memberOf, membersOf, type Rule, type Shape, toArray } from "../shape.js";
import { CANONICAL, cast } from "../types/cast.js";
import { UsageError, unknownName } from "../usage-error.js";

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

/** The other members that a rule reads. A comparison's limit is a name unless it reads as a value. */
function namesIn({ name, options }: Rule, member?: Member): string[] {
  const isName = (limit: unknown): limit is string =>
    typeof limit === "string" && cast(member as Field, limit, CANONICAL) instanceof Problem;
  return [
    ...[options.if, options.unless].flatMap((condition) =>
      typeof condition === "object" ? Object.keys(condition ?? {}) : [],
    ),
    ...(name === "uniqueness" ? toArray(options.scope as string) : []),
    ...(name === "allOrNone" ? (options.fields as string[]) : []),
    ...(name === "comparison" ? COMPARISONS.map(([option]) => options[option]).filter(isName) : []),
  ];
}

export function checkReferences(shape: Shape): void {
  for (const rule of shape.rules) requireMembers(shape.name, shape, namesIn(rule));
  for (const member of membersOf(shape)) {
    const rules = [...member.rules, ...((member as Field).each ?? [])];
    for (const rule of rules) requireMembers(`${shape.name}.${member.name}`, shape, namesIn(rule, member));
  }
}

/** Checks the fields of a row that a collection's rules name. */
export function checkRowReferences(owner: string, rules: readonly Rule[], row: Shape): void {
  for (const { name, options } of rules) {
    if (name === "distinct") requireMembers(owner, row, toArray(options.by as string));
    if (name === "atLeastOne") requireMembers(owner, row, Object.keys(options.where as object));
  }
}
