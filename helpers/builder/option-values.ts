import type { Data } from "../model/shape.js";
import { checkOptions, UsageError } from "../model/usage-error.js";

const isValue = (value: unknown): boolean => typeof value !== "function" && !(value instanceof Promise);
const isText = (value: unknown): boolean => isValue(value) && value !== true && String(value) !== "[object Object]";

/** The kinds of value that an option may take: how an error words each, and its test. */
const KINDS = {
  any: ["", () => true],
  value: ["a value", isValue],
  flag: ["true or false", isValue],
  text: ["text", isText],
  textOrFlag: ["text, true or false", (value) => value === true || isText(value)],
  object: ["an object", (value) => typeof value === "object" && isValue(value)],
  // A promise passes, for the more helpful error that reading it gives.
  collection: ["a list or an object", (value) => typeof value === "object"],
  accessor: ["a property's name or a function", (value) => typeof value !== "object" && value !== true],
} as const satisfies Record<string, readonly [string, (value: unknown) => boolean]>;

export type OptionKinds = Readonly<Record<string, keyof typeof KINDS>>;

/** Throws for a value of the wrong kind. A value that is not truthy passes, since it leaves the option out. */
export function checkValue(owner: string, name: string, value: unknown, kind: keyof typeof KINDS): void {
  const [wanted, fits] = KINDS[kind];
  if (!value || fits(value)) return;
  const given = value instanceof Promise ? "a promise" : isValue(value) ? JSON.stringify(value) : "a function";
  throw new UsageError(`${owner}: "${name}" takes ${wanted}, not ${given}.`);
}

/** Throws for an unknown option, or for one whose value is of the wrong kind. */
export function checkOptionValues(owner: string, options: object, kinds: OptionKinds): void {
  for (const [name, value] of Object.entries(options as Data)) {
    const kind = Object.hasOwn(kinds, name) && kinds[name];
    if (kind) checkValue(owner, name, value, kind);
    else checkOptions(owner, options, Object.keys(kinds));
  }
}
