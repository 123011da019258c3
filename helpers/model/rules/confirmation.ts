import { flag } from "../definition/option-checks.js";
import { ON_SERVER } from "../on-server.js";
import { Problem } from "../problem.js";
import type { Data, Field } from "../shape.js";
import { comparableText } from "../types/cast.js";
import { typeOf } from "../types/type.js";
import { defineRule } from "./define.js";

/** This rule is only declared. `withConfirmations` turns it into `confirms` on the confirming field. */
export const confirmation =
  ON_SERVER && defineRule("confirmation", () => true, { members: ["value"], options: { caseSensitive: flag } });

/** As in Rails, a confirmation that was not sent at all is not checked. */
export const confirms = defineRule<unknown, { field: string; caseSensitive?: boolean }, Field>(
  "confirms",
  (value, { options: { field: other, caseSensitive }, member, record, raw }) => {
    const [typed, wanted] = [value, record[other]].map((each) => comparableText(member, each, caseSensitive));
    return (value ?? raw) == null || typed === wanted || new Problem("confirmation", { other });
  },
  {
    judgesInput: true,
    // A password that stays as it is needs no confirming.
    asksForSecret: ({ field }, record) => !!record[field],
    ...(ON_SERVER && { members: [], codes: ["confirmation"] }),
  },
);

/** A field that reads input as the given one does. */
function impliedTwin(name: string, field: Field & Data): Field {
  const shared = ["trim", "readOnly", "createOnly", "zoneFrom", ...Object.keys(typeOf(field).options ?? {})];
  const settings = Object.fromEntries(shared.map((option) => [option, field[option]]));
  return { name, type: field.type, ...settings, implied: true, rules: [] };
}

/** Moves each `confirmation` rule to the confirming field, which is added if it was not declared. */
export function withConfirmations(declared: readonly Field[]): Field[] {
  const fields = new Map(declared.map((field) => [field.name, field]));
  for (const field of declared) {
    const rule = field.rules.find(({ name }) => name === "confirmation");
    if (!rule) continue;
    fields.set(field.name, { ...field, rules: field.rules.filter((each) => each !== rule) });
    const name = fields.has(`${field.name}Confirmation`) ? `${field.name}Confirmation` : `${field.name}_confirmation`;
    const twin = fields.get(name) ?? impliedTwin(name, { ...field });
    // `allowBlank` and `allowNil` are meant for the original field, and must not excuse a blank confirmation.
    const { allowNil: _nil, allowBlank: _blank, ...options } = rule.options;
    const rules = [...twin.rules, confirms({ ...options, field: field.name })];
    const when = field.when ? { ...field.when, ...twin.when } : twin.when;
    fields.set(name, { ...twin, virtual: true, rules, when, normalize: twin.normalize ?? field.normalize });
  }
  // An implied field follows the one that it confirms.
  return declared.flatMap(({ name }) => {
    const twin = fields.get(`${name}_confirmation`);
    return [fields.get(name) as Field, ...(twin?.implied ? [twin] : [])];
  });
}
