import { ruleTypes } from "../rules/define.js";
import { isJson } from "../rules/options-json.js";
import type { MemberKind } from "../rules/rule.js";
import type { Field, Rule } from "../shape.js";
import type { FieldType } from "../types/type.js";
import { UsageError } from "../usage-error.js";
import { declareRules } from "./declare-rules.js";
import { anything, flag, type OptionChecks, optionalString, whenCondition, wording } from "./option-checks.js";

const SETTINGS: OptionChecks = {
  label: wording,
  hint: wording,
  default: anything,
  options: (value) => !value || Object(value) === value || "a list of choices, or a function that gives one",
  dependsOn: (value) =>
    (Array.isArray(value) && value.every((name) => typeof name === "string")) || "an array of field names",
  lookup: (value) =>
    ["search", "find"].every((name) => typeof Object(value)[name] === "function") ||
    "an object with the functions search and find",
  control: optionalString,
  readOnly: flag,
  createOnly: flag,
  setOnce: flag,
  virtual: flag,
  when: whenCondition,
  compute: (value) => typeof value === "function" || "a function of the record",
  normalize: (value) => typeof value === "function" || "a function of the value",
  initial: (value) => typeof value === "function" || "a function of the stored record",
};

const OFFERED: Rule = { name: "offered", options: {} };

function withOffered(field: Field): Field {
  return field.options || field.lookup ? { ...field, rules: [...field.rules, OFFERED] } : field;
}

function checkInitial(owner: string, field: Field, { secret }: FieldType): Field {
  if (!field.initial || (field.virtual && !secret)) return field;
  const reason = secret ? "its value is never shown" : "it is filled from its own column. Add virtual: true";
  throw new UsageError(`${owner} cannot have "initial", because ${reason}.`);
}

function checkDerived(owner: string, field: Field, { secret, file }: FieldType): Field {
  const refuse = (option: string, reason: string): never => {
    throw new UsageError(`${owner} cannot have "${option}", because ${reason}.`);
  };
  if (field.normalize && file) refuse("normalize", "it holds files");
  if (field.compute && (file || secret)) refuse("compute", "its value could not be shown");
  for (const other of ["normalize", "initial", "default"] as const) {
    if (field.compute && field[other] !== undefined) refuse(other, '"compute" gives its value');
  }
  return field;
}

/** A list's `normalize`: that of its element on each value, and then its own on all. */
function normalizeList(each: Field["normalize"], whole: Field["normalize"]): Field["normalize"] {
  if (!each) return whole;
  return (values, context) => {
    const kept = (values as unknown[]).map((value) => each(value, context)).filter((value) => (value ?? "") !== "");
    return whole ? whole(kept, context) : kept;
  };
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
  const trim = rules.some((rule) => ruleTypes.get(rule.name)?.trims) || undefined;
  const field = checkInitial(owner, { trim, ...settings, ...named, rules }, type);
  checkDerived(owner, field, type);
  const declared = { ...field, ...type.declare?.(field, owner) };
  for (const option of Object.keys(type.options ?? {})) {
    if (isJson(declared[option as keyof Field])) continue;
    throw new UsageError(`${owner}: "${option}" must be a value that JSON can hold, because the browser gets it too.`);
  }
  return withOffered(declared);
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
  if (element.when || element.compute) {
    throw new UsageError(`${owner}: give "when" and "compute" to field.list itself, as its second argument.`);
  }
  const normalize = normalizeList(element.normalize, settings.normalize as Field["normalize"]);
  const list = {
    ...element,
    ...settings,
    ...(normalize && { normalize }),
    list: true,
    each: each.length ? each : undefined,
    rules,
  };
  return withOffered(checkInitial(owner, checkDerived(owner, list, type), type));
}
