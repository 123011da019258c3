import { COMPARISONS } from "../rules/number-rules.js";
import type { Check } from "../rules/rule.js";
import { checkOf, registerRule } from "../rules/run.js";
import { uniqueness } from "../rules/uniqueness.js";
import { type Data, type Rule, toArray } from "../shape.js";
import { exact } from "../types/decimal-text.js";
import { checkOptions, UsageError, unknownName } from "../usage-error.js";
import type { RuleOptions } from "./options.js";

const CONDITIONS = ["allowNil", "allowBlank", "if", "unless", "on"];
const LIMITS = COMPARISONS.map(([option]) => option);

interface Grammar {
  readonly takes?: readonly string[];
  /** At least one of these must be given. */
  readonly needs?: readonly string[];
  /** The option that a bare value stands for. */
  readonly bare?: string;
  /** The options that `in: [least, most]` stands for. */
  readonly range?: readonly [string, string];
}

const GRAMMARS: Readonly<Record<string, Grammar>> = {
  presence: {},
  absence: {},
  acceptance: { takes: ["accept"] },
  confirmation: { takes: ["caseSensitive"] },
  length: {
    needs: ["minimum", "maximum", "is"],
    takes: ["tooShort", "tooLong", "wrongLength"],
    range: ["minimum", "maximum"],
  },
  numericality: {
    takes: [...LIMITS, "onlyInteger", "odd", "even"],
    range: ["greaterThanOrEqualTo", "lessThanOrEqualTo"],
  },
  format: { needs: ["with", "without"], bare: "with" },
  inclusion: { needs: ["in"], bare: "in" },
  exclusion: { needs: ["in"], bare: "in" },
  comparison: { needs: LIMITS },
  email: {},
  url: { takes: ["schemes"] },
  uniqueness: { takes: ["scope", "caseSensitive"] },
  size: { needs: ["minimum", "maximum"], bare: "maximum" },
  accept: { needs: ["in"], bare: "in" },
  distinct: { needs: ["by"], takes: ["caseSensitive"], bare: "by" },
  atLeastOne: { needs: ["where"] },
};

const isCount = (value: unknown): boolean => Number.isInteger(value) && (value as number) >= 0;
const isScalar = (value: unknown): boolean => typeof value !== "function" && typeof value !== "object";
const isNumber = (value: unknown): boolean => typeof exact(value) === "string";
const isPattern = (value: unknown): boolean => Object.prototype.toString.call(value) === "[object RegExp]";
const isCondition = (value: unknown): boolean => typeof value === "function" || isOptions(value);

/** What an option's value must be, by the option's name or by `rule.option`. */
const EXPECTED: Readonly<Record<string, readonly [(value: unknown) => boolean, string]>> = {
  minimum: [isCount, "a whole number, 0 or more"],
  maximum: [isCount, "a whole number, 0 or more"],
  is: [isCount, "a whole number, 0 or more"],
  with: [isPattern, "a RegExp"],
  without: [isPattern, "a RegExp"],
  "inclusion.in": [Array.isArray, "an array. For a list that depends on the request, use the field's `options`"],
  "exclusion.in": [Array.isArray, "an array"],
  if: [isCondition, "{ otherField: value } or a function"],
  unless: [isCondition, "{ otherField: value } or a function"],
  where: [isOptions, "{ field: value }"],
  on: [(value) => value === "create" || value === "update", '"create" or "update"'],
  message: [(value) => typeof value === "string", "a string"],
  ...Object.fromEntries(
    LIMITS.flatMap((limit) => [
      [`numericality.${limit}`, [isNumber, "a number. To compare with another field, use the comparison rule"]],
      [`comparison.${limit}`, [isScalar, "a field's name or a value. For a limit that changes, use validate"]],
    ]),
  ),
};

function isOptions(value: unknown): value is Data {
  return Object.prototype.toString.call(value) === "[object Object]";
}

function checkValues(where: string, options: Data, rule?: string): void {
  for (const [option, value] of Object.entries(options)) {
    const [fits, kind] = EXPECTED[`${rule}.${option}`] ?? EXPECTED[option] ?? [];
    if (value !== undefined && fits && !fits(value)) throw new UsageError(`${where}: "${option}" must be ${kind}.`);
  }
}

function declareRule(owner: string, name: string, given: unknown, shared: Data): Rule {
  const grammar = GRAMMARS[name];
  if (!grammar) {
    return { name, options: { ...shared, ...(isOptions(given) ? given : given === true ? {} : { with: given }) } };
  }
  const { takes = [], needs = [], bare, range } = grammar;
  const where = `The ${name} rule of ${owner}`;
  if (!isOptions(given) && given !== true && !bare)
    throw new UsageError(`${where} takes true or an object of options.`);
  const spelled = isOptions(given) ? given : given === true ? {} : { [bare as string]: given };
  const { within, ...options }: Data = { ...shared, ...spelled };
  if (within) options.in = within;
  if (range && options.in) {
    if (toArray(options.in).length !== 2) throw new UsageError(`${where} takes a range as [least, most].`);
    [options[range[0]], options[range[1]]] = options.in as number[];
    delete options.in;
  }
  checkOptions(where, options, [...needs, ...takes, "message", ...CONDITIONS]);
  if (needs.length && needs.every((option) => options[option] === undefined)) {
    throw new UsageError(`${where} needs one of: ${needs.join(", ")}.`);
  }
  checkValues(where, options, name);
  if (Number(options.minimum) > Number(options.maximum))
    throw new UsageError(`${where} has a minimum above its maximum.`);
  return name === "uniqueness" ? { name, options, check: uniqueness } : { name, options };
}

const factories = new WeakSet<object>();
const customNames = new Set<string>();

/** The rules in a `validate` option. */
export function inlineRules(owner: string, validate: unknown, shared: Data = {}): Rule[] {
  return toArray(validate).map((each): Rule => {
    const rule = (factories.has(each as object) ? (each as () => Rule)() : each) as Rule;
    if (typeof rule === "function") return { name: "invalid", options: shared, check: rule };
    if (customNames.has(rule?.name)) return { name: rule.name, options: { ...shared, ...rule.options } };
    throw new UsageError(`The validate option of ${owner} takes functions, and rules from defineRule.`);
  });
}

/** Splits a member's options into its rules, in the order written, and its other settings. */
export function declareRules(
  owner: string,
  options: Data,
  known: { readonly settings: readonly string[]; readonly rules: readonly string[] },
): { rules: Rule[]; settings: Data } {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const shared = Object.fromEntries(given.filter(([key]) => CONDITIONS.includes(key)));
  checkValues(owner, shared);
  const rules = given.flatMap(([key, value]): Rule | Rule[] => {
    if (known.settings.includes(key) || CONDITIONS.includes(key)) return [];
    if (key === "validate") return inlineRules(owner, value, shared);
    if (known.rules.includes(key) || customNames.has(key)) {
      return value === false ? [] : declareRule(owner, key, value, shared);
    }
    if (key === "required") throw new UsageError(`${owner} has no option "required". Write presence: true.`);
    throw unknownName(owner, "option", key, [
      ...known.rules,
      ...customNames,
      "validate",
      ...known.settings,
      ...CONDITIONS,
    ]);
  });
  return { rules, settings: Object.fromEntries(given.filter(([key]) => known.settings.includes(key))) };
}

/**
 * Adds a rule, for use in `validate` or as an option under its name. It runs on the server, and in the browser
 * too if the page gives the same function to `ko.form.defineRule`.
 * @example
 * const multipleOf = defineRule("multipleOf", (n: number, { options }) => n % Number(options.step) === 0);
 * field.integer({ validate: multipleOf({ step: 6, message: "must be whole boxes" }) });
 */
export function defineRule<Value = unknown, Options = Data>(
  name: string,
  check: Check<Value, Options>,
): (options?: Options & RuleOptions) => Rule {
  if (typeof check !== "function") throw new UsageError(`defineRule("${name}", check) needs a function to check with.`);
  if (!customNames.has(name) && (name in GRAMMARS || checkOf({ name }) || ["validate", "server"].includes(name))) {
    throw new UsageError(`"${name}" is a built-in rule. Give yours another name.`);
  }
  customNames.add(name);
  registerRule(name, check as Check);
  const factory = (options?: object): Rule => ({ name, options: { ...options } });
  factories.add(factory);
  return factory;
}
