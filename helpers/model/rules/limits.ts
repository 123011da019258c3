/** What the rules that take limits have in common. */
import type { OptionCheck, OptionChecks } from "../definition/option-checks.js";
import { Problem } from "../problem.js";
import type { Data } from "../shape.js";

/** Each option, its message's code, and the signs of `compare` that satisfy it. */
export const COMPARISONS: readonly (readonly [option: string, code: string, signs: readonly number[]])[] = [
  ["greaterThan", "greater_than", [1]],
  ["greaterThanOrEqualTo", "greater_than_or_equal_to", [0, 1]],
  ["equalTo", "equal_to", [0]],
  ["lessThan", "less_than", [-1]],
  ["lessThanOrEqualTo", "less_than_or_equal_to", [-1, 0]],
  ["otherThan", "other_than", [-1, 1]],
];

export function limitOptions(check: OptionCheck): OptionChecks {
  return Object.fromEntries(COMPARISONS.map(([option]) => [option, check]));
}

export function limitCodes(): string[] {
  return COMPARISONS.map(([, code]) => code);
}

/** `measure` gives the order of the value against a limit and the parameters that show it, or nothing to pass over it. */
export function compareAll(options: Data, measure: (limit: unknown) => [number, Data] | undefined): Problem[] {
  return COMPARISONS.flatMap(([option, code, signs]) => {
    const [order, params] = (options[option] !== undefined && measure(options[option])) || [];
    return order === undefined || signs.includes(Math.sign(order)) ? [] : new Problem(code, params);
  });
}

export function checkBounds({ minimum, maximum }: { minimum?: unknown; maximum?: unknown }): string | false {
  return Number(minimum) > Number(maximum) && "has a minimum above its maximum";
}
