/** How a rule's options get to the browser as JSON. */
import { isOptions } from "../definition/option-checks.js";
import type { Data, Rule } from "../shape.js";

/** Whether a value comes out of JSON as it went in. `also` takes more values, and `within` finds circles. */
export function isJson(value: unknown, also?: (value: unknown) => boolean, within: readonly unknown[] = []): boolean {
  if (typeof value === "number") return Number.isFinite(value);
  if (value == null || typeof value === "string" || typeof value === "boolean" || also?.(value)) return true;
  const isPlain = isOptions(value) && !Object.getPrototypeOf(Object.getPrototypeOf(value) ?? Object.prototype);
  if (within.includes(value) || !(isPlain ? !("$" in value) : Array.isArray(value))) return false;
  return Object.values(value).every((each) => isJson(each, also, [...within, value]));
}

export function fitsJson(options: Data): boolean {
  return isJson(options, (value) => value instanceof RegExp || value instanceof Date);
}

/** `$` names the class. A script from the first release reads a pattern's `source` and `flags`. */
export function toJson(options: Data): Data {
  const text = JSON.stringify(options, function (this: Data, key, json) {
    const value = this[key];
    if (value instanceof RegExp) return { $: "RegExp", source: value.source, flags: value.flags };
    return value instanceof Date ? { $: "Date", time: +value } : json;
  });
  return JSON.parse(text);
}

const revived = new WeakMap<Rule, Data>();

/** A rule's options as they were declared. */
export function optionsOf(rule: Rule): Data {
  if (!rule.encoded) return rule.options;
  const options =
    revived.get(rule) ??
    JSON.parse(JSON.stringify(rule.options), (_key, value) =>
      value?.$ === "Date" ? new Date(value.time) : value?.$ ? new RegExp(value.source, value.flags) : value,
    );
  revived.set(rule, options);
  return options;
}
