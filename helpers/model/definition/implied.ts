import type { Field, Rule } from "../shape.js";

function withRule(field: Field, rule: Rule): Field {
  return { ...field, rules: [...field.rules, rule] };
}

/** Moves each `confirmation` rule to the confirming field, which is added if it was not declared. */
export function withConfirmations(declared: readonly Field[]): Field[] {
  const fields = new Map(declared.map((field) => [field.name, field]));
  for (const field of declared) {
    const rule = field.rules.find(({ name }) => name === "confirmation");
    if (!rule) continue;
    fields.set(field.name, { ...field, rules: field.rules.filter((each) => each !== rule) });
    const name = fields.has(`${field.name}Confirmation`) ? `${field.name}Confirmation` : `${field.name}_confirmation`;
    const { type, trim, scale, precision, currency, timeZone, readOnly, createOnly } = field;
    const alike = { type, trim, scale, precision, currency, timeZone, readOnly, createOnly };
    const twin = fields.get(name) ?? { name, ...alike, implied: true, rules: [] };
    // Blank or nil is said of the confirmed field, and must not excuse a blank confirmation.
    const { allowNil: _nil, allowBlank: _blank, ...options } = rule.options;
    fields.set(
      name,
      withRule({ ...twin, virtual: true }, { name: "confirms", options: { ...options, field: field.name } }),
    );
  }
  // An implied field follows the one that it confirms.
  return declared.flatMap(({ name }) => {
    const twin = fields.get(`${name}_confirmation`);
    return [fields.get(name) as Field, ...(twin?.implied ? [twin] : [])];
  });
}

/** Gives each field of a group the rule that the group is filled in together or not at all. */
export function withGroups(fields: readonly Field[], groups: readonly (readonly string[])[]): Field[] {
  return fields.map((field) =>
    groups
      .filter((group) => group.includes(field.name))
      .reduce((ruled, group) => withRule(ruled, { name: "allOrNone", options: { fields: group } }), field),
  );
}
