import { checkRuleTraits } from "../definition/check-parts.js";
import { isOptions } from "../definition/option-checks.js";
import type { RuleOptions } from "../definition/options.js";
import { ON_SERVER } from "../on-server.js";
import type { Data, Member, Rule } from "../shape.js";
import { UsageError } from "../usage-error.js";
import type { Check, RuleTraits, RuleType } from "./rule.js";

export const ruleTypes = new Map<string, RuleType>();

/**
 * Adds a rule, for use in `validate` or as an option under its name. It runs on the server, and in the browser
 * too if the page gives the same function to `ko.form.defineRule`.
 * @example
 * const multipleOf = defineRule("multipleOf", (n: number, { options }) => n % Number(options.step) === 0);
 * field.integer({ validate: multipleOf({ step: 6, message: "must be whole boxes" }) });
 */
export function defineRule<Value = unknown, Options = Data, On = Member | undefined>(
  name: string,
  check: Check<Value, Options, Data, On>,
  traits?: RuleTraits<Options, On> & { readonly shorthand?: undefined },
): (options?: Options & RuleOptions) => Rule;
/** With a `shorthand`, the result also takes that option's value alone. */
export function defineRule<Value = unknown, Options = Data, On = Member | undefined>(
  name: string,
  check: Check<Value, Options, Data, On>,
  traits: RuleTraits<Options, On>,
): (options?: (Options & RuleOptions) | Options[keyof Options]) => Rule;
export function defineRule(name: string, check: Check, traits?: RuleTraits): (options?: unknown) => Rule {
  if (ON_SERVER) {
    if (typeof check !== "function") {
      throw new UsageError(`defineRule("${name}", check) needs a function to check with.`);
    }
    if (ruleTypes.get(name)?.builtIn || name === "validate" || name === "server") {
      throw new UsageError(`"${name}" is a built-in rule. Give yours another name.`);
    }
    checkRuleTraits(name, { ...traits });
  }
  const factory = (given: unknown = {}): Rule => ({
    name,
    options:
      ON_SERVER && traits?.shorthand && given !== true && !isOptions(given)
        ? { [traits.shorthand]: given }
        : { ...(given as Data) },
  });
  if (ON_SERVER) factories.add(factory);
  ruleTypes.set(name, { ...traits, check } as RuleType);
  return factory;
}

/** What `defineRule` has returned, which `validate` must not take for a function to check with. */
export const factories = /* @__PURE__ */ new WeakSet<object>();
