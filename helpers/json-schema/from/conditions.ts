/** Reads the schema under an `if` as a `when`. */
import { accepts } from "../accepts.js";
import { NOT_BLANK } from "../patterns.js";
import { isObject, type JsonSchema, several } from "../schema.js";
import { takeChoices } from "./choices.js";
import { Keywords } from "./keywords.js";
import { objectionTo } from "./names.js";
import type { Part, When } from "./parts.js";
import type { Located, Source } from "./source.js";

/** What a condition asks of one property. */
interface Test {
  readonly schemas: unknown[];
  required: boolean;
}

/** The type of a value that can decide a `when`. The value of any other field is not its JSON. */
export function decidingType(keywords: Keywords): string | undefined {
  const [type = "", another] = keywords.types();
  const formats = keywords.peek<string>("format").map(({ value }) => value);
  const isSpecial = formats.some((format) => /^(binary|password|decimal|time|date-time)$/.test(format));
  const isClosed = keywords.peek("writeOnly").some(({ value }) => value);
  const fits = /^(string|integer|number|boolean)$/.test(type) && !another && !isSpecial && !isClosed;
  return fits && !keywords.broken && !keywords.impossible ? type : undefined;
}

/** Adds a condition's tests by property. False if it asks anything else. */
function addTests(condition: unknown, tests: Map<string, Test>): boolean {
  if (!isObject(condition)) return false;
  const { type = "object", properties = {}, required = [], allOf = [], ...rest } = condition;
  const testOf = (name: string): Test =>
    tests.get(name) ?? (tests.set(name, { schemas: [], required: false }).get(name) as Test);
  for (const [name, schema] of Object.entries(properties as object)) testOf(name).schemas.push(schema);
  for (const name of several(required as string[])) testOf(name).required = true;
  return type === "object" && !Object.keys(rest).length && several(allOf).every((each) => addTests(each, tests));
}

function asksOnlyForValue(schema: unknown): boolean {
  if (!isObject(schema)) return schema === true;
  const { type: _, pattern = NOT_BLANK, ...rest } = schema;
  return pattern === NOT_BLANK && !Object.keys(rest).length;
}

type Wanted = When[string] | undefined;

/** The values of a field that pass a test, and those that fail it. */
function split(source: Source, declared: readonly Located[], { schemas, required }: Test): [Wanted, Wanted] | [] {
  const field = new Keywords(source, declared);
  const type = decidingType(field);
  if (!type) return [];
  const passes = (value: unknown): boolean => accepts({ allOf: schemas }, value);
  const passesBlank = field.nullable ? passes(null) : !required;
  const blanks = type === "string" ? [null, ""] : [null];
  const valuesOf = (keywords: Keywords): unknown[] | undefined =>
    takeChoices(keywords)?.flatMap(({ value }) => (value === null || value === "" ? [] : [value]));
  const offered = valuesOf(field) ?? (type === "boolean" ? [true, false] : undefined);
  if (offered) {
    const where = (verdict: boolean): unknown[] => [
      ...offered.filter((value) => passes(value) === verdict),
      ...(passesBlank === verdict ? blanks : []),
    ];
    return [where(true), where(false)];
  }
  const located = schemas.map((schema) => ({ schema, path: "#" }));
  const named = valuesOf(new Keywords(source, located));
  if (named) return [[...named.filter(passes), ...(passesBlank ? blanks : [])], undefined];
  const isFilled = !passesBlank && schemas.every(asksOnlyForValue) && passes(type === "string" ? "a" : 1);
  return isFilled ? [true, false] : [];
}

/** When a condition holds and when it does not, as far as a `when` can say. `parts` are those read so far. */
export function whensOf(condition: JsonSchema, parts: readonly Part[], source: Source): (When | undefined)[] {
  const tests = new Map<string, Test>();
  if (!addTests(condition, tests)) return [];
  const splits = [...tests].map(([name, test]) => {
    const [home, another] = parts.filter((part) => part.schemasOf(name).length);
    const isClear = home && (!home.parent || !another) && !objectionTo(name);
    return [name, ...(isClear ? split(source, home.schemasOf(name), test) : [])] as const;
  });
  const whenOf = (side: 1 | 2): When | undefined =>
    splits.every((each) => each[side] !== undefined)
      ? (Object.fromEntries(splits.map((each) => [each[0], each[side]])) as When)
      : undefined;
  // The opposite of a condition on two fields is an "or", which a `when` does not have.
  return [whenOf(1), splits.length === 1 ? whenOf(2) : undefined];
}
