/** Checks of what `defineType` and `defineRule` are given. The tables are in functions, so the browser gets none. */
import type { Data } from "../shape.js";
import { checkOptions, isOneEditFrom, UsageError, unknownName } from "../usage-error.js";
import {
  CONDITIONS,
  checkValues,
  flag,
  isOptions,
  type OptionCheck,
  type OptionChecks,
  string,
} from "./option-checks.js";

const method: OptionCheck = (value) => typeof value === "function" || "a function";

const names: OptionCheck = (value) =>
  (Array.isArray(value) && value.every((each) => typeof each === "string")) || "an array of strings";

const checks: OptionCheck = (value) =>
  (isOptions(value) && Object.values(value).every((each) => method(each) === true)) ||
  "an object with a function that checks each option";

function oneOf(words: string): OptionCheck {
  return (value) => words.split(" ").includes(value as string) || `one of: ${words.replaceAll(" ", ", ")}`;
}

function all(parts: string, check: OptionCheck): OptionChecks {
  return Object.fromEntries(parts.split(" ").map((part) => [part, check]));
}

/** A type's options are put on its fields, beside these properties and options of every field. */
const FIELD_KEYS =
  "name type rules list many each standIn localised implied messages label hint default options control " +
  "readOnly createOnly setOnce virtual initial when compute normalize validate " +
  "dependsOn lookup decides isId omitsNull zoneFrom";

export function checkTypeParts(name: string, type: Data): void {
  const owner = `The type "${name}"`;
  const flags = all("verbatim secret file localised boolean literal takesDates rounds", flag);
  const settings: OptionChecks = {
    ...flags,
    control: string,
    options: checks,
    codes: names,
    number: oneOf("whole float exact"),
    layout: oneOf("number date time datetime"),
  };
  const parts = {
    ...settings,
    ...all("parse format display load compare checkInput declare attributes jsonSchema", method),
  };
  checkValues(owner, Object.fromEntries(Object.entries(type).filter(([, value]) => value)), parts);
  // A type may keep data and methods of its own, so only a key that looks like a misspelt setting is refused.
  for (const [key, value] of Object.entries(type)) {
    const fits = (part: string): boolean =>
      part in flags ? typeof value === "boolean" : settings[part]?.(value) === true;
    const meant = Object.keys(settings).find((part) => !(part in type) && isOneEditFrom(key, part) && fits(part));
    if (meant) throw unknownName(owner, "part", key, Object.keys(parts));
  }
  const taken = [...FIELD_KEYS.split(" "), ...Object.keys(CONDITIONS)];
  const clash = Object.keys(type.options ?? {}).find((option) => taken.includes(option));
  if (clash)
    throw new UsageError(`${owner} cannot have an option "${clash}", because every field uses that name. Rename it.`);
}

export function checkRuleTraits(name: string, traits: Data): void {
  const owner = `The rule "${name}"`;
  const kinds = "value text file list hasOne hasMany";
  const parts: OptionChecks = {
    ...all(
      "judgesText judgesUnticked judgesInput judgesRows judgesLength wordsParseErrors trims unique requires",
      flag,
    ),
    ...all("asksForSecret checkOptions reads readsInRows attributes toBrowser choices sizes", method),
    ...all("shorthand control", string),
    ...all("needs range", names),
    options: checks,
    codes: (value) => method(value) === true || names(value),
    members: (value) =>
      (Array.isArray(value) && value.every((kind) => oneOf(kinds)(kind) === true)) ||
      `an array of: ${kinds.replaceAll(" ", ", ")}`,
  };
  checkOptions(owner, traits, Object.keys(parts));
  checkValues(owner, traits, parts);
}
