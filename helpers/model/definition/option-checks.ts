import { type Data, toArray } from "../shape.js";
import { UsageError } from "../usage-error.js";

/** Gives true for a value that an option can take. Otherwise it gives false, or what the value must be: `"a number"`. */
export type OptionCheck = (value: unknown) => boolean | string;

/** The options that something takes, each with the check of its value. */
export type OptionChecks = Readonly<Record<string, OptionCheck>>;

function hasTag(value: unknown, tag: string): boolean {
  return Object.prototype.toString.call(value) === `[object ${tag}]`;
}

export function isOptions(value: unknown): value is Data {
  return hasTag(value, "Object");
}

export function isScalar(value: unknown): boolean {
  return Object(value) !== value;
}

export const anything: OptionCheck = () => true;

/** Any truthy value turns a flag on, but a function or a promise would do so whatever it answers. */
export const flag: OptionCheck = (value) =>
  (typeof value !== "function" && !hasTag(value, "Promise")) || "true or false. It cannot be a function or a promise";

export const count: OptionCheck = (value) =>
  (Number.isInteger(value) && Number(value) >= 0) || "a whole number, 0 or more";

export const byteCount: OptionCheck = (value) => count(value) === true || "a whole number of bytes, such as 5_000_000";

export const string: OptionCheck = (value) => typeof value === "string" || "a string";

export const optionalString: OptionCheck = (value) => !value || string(value);

export const strings: OptionCheck = (value) =>
  toArray(value).every((each) => typeof each === "string") || "a string or an array of strings";

/** Wording may be any value that has a text of its own, such as markup from `html`. */
export const wording: OptionCheck = (value) =>
  (flag(value) === true && !String(value).startsWith("[object ")) || "a string";

export const pattern: OptionCheck = (value) => hasTag(value, "RegExp") || "a RegExp";

export const fieldValues: OptionCheck = (value) =>
  (isOptions(value) && Object.values(value).flat().every(isScalar)) || "{ field: value }";

const condition: OptionCheck = (value) =>
  typeof value === "function" || fieldValues(value) === true || "{ otherField: value } or a function";

/** The options that say when a rule runs. A member passes them on to each of its rules. */
export const CONDITIONS: OptionChecks = {
  allowNil: flag,
  allowBlank: flag,
  if: condition,
  unless: condition,
  on: (value) => value === "create" || value === "update" || '"create" or "update"',
};

/** Throws for the first option whose value fails its check. */
export function checkValues(owner: string, options: object, checks: OptionChecks): void {
  for (const [option, value] of Object.entries(options)) {
    const answer = value === undefined || !Object.hasOwn(checks, option) || checks[option]?.(value);
    if (typeof answer === "string") throw new UsageError(`${owner}: "${option}" must be ${answer}.`);
    if (!answer) throw new UsageError(`${owner}: "${option}" cannot be ${String(value)}.`);
  }
}

export const whenCondition: OptionCheck = (value) => {
  if (fieldValues(value) !== true)
    return "{ otherField: value }. For a function, compute a virtual field and name that";
  const isName = (name: string): boolean => /^(\.\.\/){0,8}[^./]+$/.test(name);
  return Object.keys(value as Data).every(isName) || 'keyed by names such as "kind" or "../kind", at most 8 rows up';
};
