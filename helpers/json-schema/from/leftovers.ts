import type { Rule } from "../../index.js";
import { LOGIC } from "../accepts.js";
import { isObject, type JsonSchema, several } from "../schema.js";
import { schemaRule } from "../schema-rule.js";
import { inlined } from "./inline.js";
import type { Keyword, Keywords } from "./keywords.js";

/** The keywords that no rule can stand in for. */
const ONLY_REFUSED: Readonly<Record<string, string>> = {
  readOnly: "only a field can be readOnly",
  writeOnly: "only text can be kept from being sent back",
  default: "only a field can have a default",
  patternProperties: "a form has no place for properties that it does not name",
};

const REASONS: Readonly<Record<string, string>> = {
  ...ONLY_REFUSED,
  format: "a list cannot hold passwords",
  pattern: "it is not a valid regular expression",
  anyOf: "its branches cannot be merged into one set of fields and rules",
  oneOf: "its branches cannot be merged into one set of fields and rules",
};

export function refuseRest(keywords: Keywords, refused: readonly Keyword[] = keywords.rest()): void {
  for (const each of refused) {
    keywords.source.refuse(
      each,
      Object.hasOwn(REASONS, each.keyword) ? `${REASONS[each.keyword]}` : "no rule matches it",
    );
  }
}

/** The keywords that are left and can be checked as they stand, by the schema that holds them. Others are named. */
export function checkable(keywords: Keywords, fits: (part: JsonSchema) => boolean): JsonSchema[] {
  const groups = new Map<JsonSchema, JsonSchema>();
  for (const found of keywords.rest()) {
    // A format that no field has taken belongs to another type of value, or stands beside one that was taken.
    if (found.keyword === "format") continue;
    const part = Object.hasOwn(ONLY_REFUSED, found.keyword)
      ? undefined
      : inlined(keywords.source, { [found.keyword]: found.value });
    if (part && fits(part)) groups.set(found.owner, { ...groups.get(found.owner), ...part });
    else refuseRest(keywords, [found]);
  }
  return [...groups.values()];
}

/** Server rules for what is left of a value's keywords. */
export function valueRules(keywords: Keywords, skip: object): Rule[] {
  const steps = keywords.take<number>("multipleOf");
  const unique = keywords.take("uniqueItems").includes(true);
  return [
    ...steps.map((multipleOf) => ({ schema: { multipleOf }, message: "not_a_multiple", count: multipleOf })),
    ...(unique ? [{ schema: { uniqueItems: true }, message: "repeated_entry" }] : []),
    ...checkable(keywords, () => true).map((schema) => ({ schema })),
  ].map((options) => schemaRule({ ...options, ...skip }));
}

function namesIn(schema: unknown): unknown[] {
  if (!isObject(schema)) return [];
  return [
    ...Object.keys(schema.properties ?? {}),
    ...several(schema.required),
    ...Object.entries(schema.dependentRequired ?? {}).flat(2),
    ...LOGIC.flatMap((keyword) => several(schema[keyword]).flatMap(namesIn)),
  ];
}

/** Whether a record's schema speaks only of these properties and the id. */
export function hasOnly(schema: JsonSchema, names: readonly unknown[]): boolean {
  return namesIn(schema).every((name) => name === "id" || names.includes(name));
}
