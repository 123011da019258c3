import type { Data, Field, Rule } from "../shape.js";
import { typeOf } from "../types/type.js";
import { ruleOf } from "./rule.js";

/** A rule that depends on other fields is left to the script and the server. */
function alwaysRuns({ options }: Rule, persisted: boolean): boolean {
  return !options.if && !options.unless && (!options.on || (options.on === "update") === persisted);
}

/** The HTML attributes that a field's rules and type imply. `control` is the input's type, or the element's name. */
export function impliedAttributes(field: Field, control: string, persisted: boolean): Data {
  if (control === "hidden") return {};
  const type = typeOf(field);
  // One input takes all the files of a list, so the rules of each file are its rules too.
  const rules = type.file && field.each ? [...field.rules, ...field.each] : field.rules;
  const attributes: Data = {};
  for (const rule of rules)
    if (alwaysRuns(rule, persisted)) Object.assign(attributes, ruleOf(rule).attributes?.(rule.options, field, control));
  // The rules judge the normalized value, and a limit on the control would cut text that is still to be shortened.
  const kept: Data = field.normalize ? { required: attributes.required } : attributes;
  // Without the script, a field is shown also while its `when` excuses it.
  if (field.when) kept.required = undefined;
  return Object.assign(kept, type.attributes?.(field, control));
}
