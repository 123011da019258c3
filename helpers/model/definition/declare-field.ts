import { ruleTypes } from "../rules/define.js";
import type { MemberKind } from "../rules/rule.js";
import { isJson } from "../rules/travel.js";
import type { Field, Rule } from "../shape.js";
import type { FieldType } from "../types/type.js";
import { UsageError } from "../usage-error.js";
import { declareRules } from "./declare-rules.js";
import { anything, flag, type OptionChecks, optionalString, wording } from "./option-checks.js";

const SETTINGS: OptionChecks = {
  label: wording,
  hint: wording,
  default: anything,
  options: (value) => !value || Object(value) === value || "a list of choices, or a function that gives one",
  dependsOn: (value) =>
    (Array.isArray(value) && value.every((name) => typeof name === "string")) || "an array of field names",
  control: optionalString,
  readOnly: flag,
  createOnly: flag,
  setOnce: flag,
  virtual: flag,
  initial: (value) => typeof value === "function" || "a function of the stored record",
};

const OFFERED: Rule = { name: "offered", options: {} };

function withOffered(field: Field): Field {
  return field.options ? { ...field, rules: [...field.rules, OFFERED] } : field;
}

function checkInitial(owner: string, field: Field, { secret }: FieldType): Field {
  if (!field.initial || (field.virtual && !secret)) return field;
  const reason = secret ? "its value is never shown" : "it is filled from its own column. Add virtual: true";
  throw new UsageError(`${owner} cannot have "initial", because ${reason}.`);
}

/** Makes a field of one value. `named` has its name and its type's. */
export function declareField(
  model: string,
  named: Pick<Field, "name" | "type">,
  type: FieldType,
  options: object,
): Field {
  const owner = `${model}.${named.name}`;
  const kinds: MemberKind[] = type.file ? ["file"] : type.verbatim && !type.secret ? ["value", "text"] : ["value"];
  const { rules, settings } = declareRules(owner, options, { ...SETTINGS, ...type.options }, kinds);
  for (const option of Object.keys(type.options ?? {})) {
    if (isJson(settings[option])) continue;
    throw new UsageError(`${owner}: "${option}" must be a value that JSON can hold, because the browser gets it too.`);
  }
  const trim = rules.some((rule) => ruleTypes.get(rule.name)?.trims) || undefined;
  const field = checkInitial(owner, { trim, ...settings, ...named, rules }, type);
  return withOffered({ ...field, ...type.declare?.(field, owner) });
}

/** Makes a list of `element`. The element's rules run on each value, and those in `options` on the list. */
export function declareList(
  owner: string,
  element: Field | undefined,
  type: FieldType | undefined,
  options: object,
): Field {
  if (!element || !type || element.list || type.secret) {
    throw new UsageError(`${owner}: field.list takes one scalar field, as in field.list(field.integer()).`);
  }
  const { rules, settings } = declareRules(owner, options, SETTINGS, type.file ? ["list", "file"] : ["list"]);
  const each = element.rules.filter((rule) => rule !== OFFERED);
  const list = { ...element, ...settings, list: true, each: each.length ? each : undefined, rules };
  return withOffered(checkInitial(owner, list, type));
}
