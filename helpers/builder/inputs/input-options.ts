import type { OptionCheck } from "../../model/definition/option-checks.js";
import type { Data } from "../../model/shape.js";
import { UsageError } from "../../model/usage-error.js";
import type * as builtIn from "../controls/built-in.js";
import type { ControlOptions } from "../elements/bound-field.js";
import type { Content } from "../html.js";
import * as checks from "../option-checks.js";
import { type Attributes, flatten } from "../tag.js";
import type { Control } from "./define-control.js";

/**
 * The names that `as` takes. Extend it for the controls of your own.
 * @example
 * declare module "knockform" { interface Controls { stars: true } }
 */
export interface Controls extends Record<keyof typeof builtIn, true> {}

/** What `f.input` takes. Anything else is one of the control's own options, or an attribute of its element. */
export interface InputOptions extends ControlOptions {
  readonly as?: keyof Controls | Control;
  /** The name of one of the theme's wrappers. */
  readonly wrapper?: string;
  /** False leaves only an `aria-label`. */
  readonly label?: Content;
  readonly hint?: Content;
  /** False leaves the messages to an `f.error` elsewhere. */
  readonly error?: boolean;
  /** Choices or records, in place of the field's `options`. */
  readonly collection?: object;
  readonly valueMethod?: string | ((item: never) => unknown);
  readonly labelMethod?: string | ((item: never) => unknown);
  readonly prompt?: boolean | string;
  readonly includeBlank?: boolean | string;
  readonly inputHtml?: ControlOptions;
  readonly labelHtml?: Attributes;
  readonly hintHtml?: Attributes;
  readonly errorHtml?: Attributes;
  readonly wrapperHtml?: Attributes;
}

// A promise passes as a collection, for the more helpful error that reading it gives.
const isCollection: OptionCheck = (given) => !given || typeof given === "object" || "a list or an object";
const isAccessor: OptionCheck = (given) => !given || typeof given !== "object" || "a property's name or a function";

export const INPUT_OPTIONS: checks.OptionChecks = {
  as: checks.anything,
  wrapper: checks.wording,
  label: checks.wording,
  hint: checks.wording,
  error: checks.flag,
  collection: isCollection,
  valueMethod: isAccessor,
  labelMethod: isAccessor,
  prompt: checks.wording,
  includeBlank: checks.wording,
  inputHtml: checks.object,
  labelHtml: checks.object,
  hintHtml: checks.object,
  errorHtml: checks.object,
  wrapperHtml: checks.object,
};

const lettersOf = (name: string): string => [...name.toLowerCase().replaceAll("_", "")].sort().join("");

/** A misspelt option would become an attribute, so these are caught: snake_case, swapped letters and the model's words. */
const NEAR_MISSES = new Map([
  ...Object.keys(INPUT_OPTIONS).map((name) => [lettersOf(name), name] as const),
  ...["options", "choices"].map((name) => [lettersOf(name), "collection"] as const),
]);

/** Checks the options, and gives those that are attributes of the control's element. */
export function attributesIn(options: InputOptions | undefined, control: Control): Data {
  if (!options) return {};
  checks.checkValues("f.input", options, INPUT_OPTIONS);
  const attributes: Data = {};
  const defaults: Data = Object(control.options);
  for (const [key, value] of Object.entries(options)) {
    if (Object.hasOwn(INPUT_OPTIONS, key)) continue;
    if (!Object.hasOwn(defaults, key)) {
      const meant = NEAR_MISSES.get(lettersOf(key));
      if (meant) throw new UsageError(`f.input has no option "${key}". Did you mean "${meant}"?`);
      attributes[key] = value;
    } else if (value != null && defaults[key] != null && typeof value !== typeof defaults[key]) {
      const types = `${typeof defaults[key]}, not ${typeof value}`;
      throw new UsageError(`The control "${control.name}" takes "${key}" of the type ${types}.`);
    }
  }
  return flatten(options.inputHtml ? { ...attributes, ...options.inputHtml } : attributes);
}
