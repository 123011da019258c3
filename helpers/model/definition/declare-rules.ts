import { factories, ruleTypes } from "../rules/define.js";
import type { MemberKind, RuleType } from "../rules/rule.js";
import { BUILT_IN, type Data, type Rule, toArray } from "../shape.js";
import { checkOptions, UsageError, unknownName } from "../usage-error.js";
import { CONDITIONS, checkValues, isOptions, type OptionChecks, string } from "./option-checks.js";

const COMMON: OptionChecks = { message: string, ...CONDITIONS };

/** Turns `in: [least, most]`, or its synonym `within`, into the two options that it stands for. */
function withRange(where: string, given: Data, { range, options: takes = {} }: RuleType): Data {
  const { within, ...options } = given;
  if (!range) return within && takes.in && !takes.within ? { ...options, in: within } : given;
  const { in: ends, ...rest } = within ? { ...options, in: within } : options;
  if (!ends) return rest;
  if (!Array.isArray(ends) || ends.length !== 2) throw new UsageError(`${where} takes a range as [least, most].`);
  return { ...rest, [range[0]]: ends[0], [range[1]]: ends[1] };
}

/** `key` names an application's rule if there is one, and else a built-in. */
function declareRule(owner: string, key: string, given: unknown, shared: Data): Rule {
  const name = ruleTypes.has(key) ? key : BUILT_IN + key;
  const type = ruleTypes.get(name) as RuleType;
  const where = `The ${key} rule of ${owner}`;
  const { options: takes, needs, shorthand = takes ? undefined : "with" } = type;
  const written = isOptions(given) ? given : given === true ? {} : shorthand && { [shorthand]: given };
  if (!written) throw new UsageError(`${where} takes true or an object of options.`);
  const options = withRange(where, { ...shared, ...written }, type);
  if (takes) checkOptions(where, options, Object.keys({ ...takes, ...COMMON }));
  if (needs?.every((option) => options[option] === undefined)) {
    throw new UsageError(`${where} needs one of: ${needs.join(", ")}.`);
  }
  // A rule that lists no options may be given `if: null` or `message: null` for none.
  const checked = takes ? options : Object.fromEntries(Object.entries(options).filter(([, value]) => value));
  checkValues(where, checked, { ...COMMON, ...takes });
  const mistake = type.checkOptions?.(options);
  if (mistake) throw new UsageError(`${where} ${mistake}.`);
  return { name, options };
}

/** The rules in a `validate` option. */
export function inlineRules(owner: string, validate: unknown, shared: Data = {}): Rule[] {
  return toArray(validate).map((each): Rule => {
    const rule = typeof each === "function" && factories.has(each) ? each() : each;
    if (typeof rule === "function") return { name: "invalid", options: shared, check: rule };
    const { name = "", options = {} }: Partial<Rule> = rule ?? {};
    if (ruleTypes.has(name) && !ruleTypes.get(name)?.builtIn) return declareRule(owner, name, options, shared);
    throw new UsageError(`The validate option of ${owner} takes functions, and rules from defineRule.`);
  });
}

/** The options that the first release lacked. An application's rule of such a name keeps it. */
const LATER = ["when", "compute", "normalize", "dependsOn", "lookup", "initial"];

/** Splits a member's options into its rules, in the order written, and its other settings, and checks them all. */
export function declareRules(
  owner: string,
  options: object,
  offered: OptionChecks,
  kinds: readonly MemberKind[],
): { rules: Rule[]; settings: Data; conditions: Data } {
  const takes = Object.fromEntries(
    Object.entries(offered).filter(([key]) => !(LATER.includes(key) && ruleTypes.has(key))),
  );
  checkValues(owner, options, { ...takes, ...CONDITIONS });
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const among = (checks: OptionChecks): Data => Object.fromEntries(given.filter(([key]) => Object.hasOwn(checks, key)));
  const [shared, settings] = [among(CONDITIONS), among(takes)];
  const names = [...ruleTypes].flatMap(([name, { members = kinds }]) =>
    members.some((kind) => kinds.includes(kind)) ? name.replace(BUILT_IN, "") : [],
  );
  const rules = given.flatMap(([key, value]): Rule | Rule[] => {
    if (Object.hasOwn(settings, key) || Object.hasOwn(shared, key)) return [];
    if (key === "validate") return inlineRules(owner, value, shared);
    if (names.includes(key)) return value === false ? [] : declareRule(owner, key, value, shared);
    if (key === "required") throw new UsageError(`${owner} has no option "required". Write presence: true.`);
    throw unknownName(owner, "option", key, [...names, "validate", ...Object.keys({ ...takes, ...CONDITIONS })]);
  });
  return { rules, settings, conditions: shared };
}
