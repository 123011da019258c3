import type { Rule } from "../../index.js";
import { canJudge, LOGIC } from "../accepts.js";
import { isObject, type JsonSchema, several } from "../schema.js";
import { schemaRule } from "../schema-rule.js";
import type { Keyword, Keywords } from "./keywords.js";

const REASONS: Readonly<Record<string, string>> = {
  format: "this format is not known. Give it a pattern",
  pattern: "it is not a valid regular expression",
  readOnly: "only a field can be readOnly",
  writeOnly: "only text can be kept from being sent back",
  default: "only a field can have a default",
  additionalProperties: "a form has no place for properties that it does not name",
  patternProperties: "a form has no place for properties that it does not name",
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
function checkable(keywords: Keywords, fits: (part: JsonSchema) => boolean): JsonSchema[] {
  const groups = new Map<JsonSchema, JsonSchema>();
  for (const found of keywords.rest()) {
    const part = { [found.keyword]: found.value };
    if (canJudge(part) && fits(part)) groups.set(found.owner, { ...groups.get(found.owner), ...part });
    else refuseRest(keywords, [found]);
  }
  return [...groups.values()];
}

/** Server rules for what is left of a value's keywords. */
export function valueRules(keywords: Keywords, skip: object): Rule[] {
  const steps = keywords.take<number>("multipleOf");
  const unique = keywords.take("uniqueItems").includes(true);
  return [
    ...steps.map((multipleOf) => ({ schema: { multipleOf }, message: `must be a multiple of ${multipleOf}` })),
    ...(unique ? [{ schema: { uniqueItems: true }, message: "must not have the same entry twice" }] : []),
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

/** Server rules for what is left of a record's keywords. A branch that brings fields of its own has no form. */
export function recordRules(keywords: Keywords, names: readonly unknown[], nullable: readonly string[]): Rule[] {
  const fits = (part: JsonSchema): boolean => namesIn(part).every((name) => name === "id" || names.includes(name));
  return checkable(keywords, fits).map((schema) => schemaRule({ schema, nullable }));
}
