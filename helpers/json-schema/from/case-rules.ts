import type { Rule } from "../../index.js";
import { allOf, defined, type JsonSchema } from "../schema.js";
import { schemaRule } from "../schema-rule.js";
import type { Cases } from "./cases.js";
import { inlined } from "./inline.js";
import { checkable, hasOnly } from "./leftovers.js";
import type { Part } from "./parts.js";
import type { Placement } from "./placement.js";

/** What a part asks that its members do not check by themselves. */
function leftOf(part: Part, placed: ReadonlyMap<string, Placement>): JsonSchema[] {
  const { keywords } = part;
  const { source } = keywords;
  const properties: JsonSchema = {};
  for (const [name, { covered }] of placed) {
    if (part.parent && part.forbidden.includes(name)) properties[name] = false;
    if (covered.includes(part)) continue;
    const written = part.schemasOf(name).flatMap(({ schema, path }) => {
      const reason = "it differs between the cases, and cannot be checked for each";
      return inlined(source, schema, true) ?? source.refuse({ keyword: "properties", path }, reason) ?? [];
    });
    if (written.length) properties[name] ??= written.length > 1 ? { allOf: written } : written[0];
  }
  const required = [...new Set(part.required)].filter((name) => placed.has(name) && !placed.get(name)?.required);
  const own = defined({
    properties: Object.keys(properties).length ? properties : undefined,
    required: required.length ? required : undefined,
  });
  const rest = checkable(keywords, (schema) => hasOnly(schema, [...placed.keys()]));
  return [own, ...rest].filter((each) => Object.keys(each).length);
}

/** The server rules of a record. `placed` has the members that were made. */
export function recordRules(cases: Cases, placed: ReadonlyMap<string, Placement>, nullable: readonly string[]): Rule[] {
  const guarded = (part: Part, schema: JsonSchema): JsonSchema => {
    const guards = part.lineage.flatMap(({ guard }) => (guard ? [guard] : []));
    // biome-ignore lint/suspicious/noThenProperty: this is the keyword of JSON Schema
    return guards.length ? { if: guards.length > 1 ? allOf(guards) : guards[0], then: schema } : schema;
  };
  const forbidden = cases.parts.slice(1).flatMap((part) => part.forbidden);
  const optional = [...placed].flatMap(([name, { when, isSpare }]) =>
    when || isSpare || forbidden.includes(name) ? name : [],
  );
  const rule = (part: Part, schema: JsonSchema, names = optional): Rule =>
    schemaRule({ schema: guarded(part, schema), nullable, ...(names.length && { optional: names }) });
  return [
    ...cases.parts
      .filter(({ parent, guard }) => !parent || guard)
      .flatMap((part) => leftOf(part, placed).map((schema) => rule(part, schema))),
    // A stored record has an id, which a closed branch need not declare.
    ...cases.openUnions.map(({ part, schema }) => rule(part, schema, [...optional, "id"])),
  ];
}
