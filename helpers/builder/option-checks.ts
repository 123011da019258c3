/** The checks of the builder's options. Each passes a value that is not truthy, since that leaves the option out. */
import { checkValues, flag, type OptionCheck, type OptionChecks } from "../model/definition/option-checks.js";
import { checkOptions } from "../model/usage-error.js";

export { anything, checkValues, flag, type OptionChecks, wording } from "../model/definition/option-checks.js";

export const value: OptionCheck = (given) => flag(given) === true || "a value, not a function or a promise";

export const object: OptionCheck = (given) =>
  !given || (typeof given === "object" && flag(given) === true) || "an object";

export const tagName: OptionCheck = (given) =>
  given === undefined || /^[a-z][a-z\d-]*$/.test(String(given)) || 'the name of an element, such as "p"';

export function oneOf(...names: string[]): OptionCheck {
  return (given) => !given || names.includes(String(given)) || `one of "${names.join('", "')}"`;
}

/** Throws for an unknown option, or for one whose value fails its check. */
export function assertOptions(owner: string, options: object, checks: OptionChecks): void {
  for (const name in options) if (!Object.hasOwn(checks, name)) checkOptions(owner, options, Object.keys(checks));
  checkValues(owner, options, checks);
}
