import { type Definition, field } from "../../index.js";
import { defined, type JsonSchema } from "../schema.js";
import { takeChoices } from "./choices.js";
import type { Keywords } from "./keywords.js";
import { refuseRest, valueRules } from "./leftovers.js";
import { takeRange, takeScalar } from "./scalars.js";

/** A title behind a `$ref` names the shared type, and would give `billing` and `shipping` one label. */
export function wordingOf(keywords: Keywords): JsonSchema {
  const label = keywords.peek("title").find(({ reference }) => !reference)?.value;
  return { label, hint: keywords.peek("description")[0]?.value };
}

export function takeSettings(keywords: Keywords): JsonSchema {
  const readOnly = keywords.take("readOnly").includes(true) || undefined;
  return defined({ ...wordingOf(keywords), default: keywords.take("default")[0], readOnly });
}

/** An array that is optional may be left empty, whatever its `minItems`. */
export function takeArrayRules(keywords: Keywords, required: boolean): JsonSchema {
  const skip = required ? {} : { allowBlank: true };
  return { length: takeRange(keywords, "Items", skip), validate: valueRules(keywords, skip) };
}

/** `presence` would refuse false. */
function requiredBoolean(values: readonly unknown[] | undefined): JsonSchema {
  if (values?.includes(true) && !values.includes(false)) return { acceptance: { allowNil: false }, options: undefined };
  return { inclusion: { in: [true, false], message: "blank" } };
}

/** Drops a date's default such as "03/04/2024", which would be another day in each language. `items` has the format. */
function dropLocalDates(keywords: Keywords, items: Keywords): void {
  if (!items.peek("format").some(({ value }) => value === "date" || value === "date-time")) return;
  const isLocal = (each: unknown): boolean => !!each && !/^\d{4}-\d\d-\d\d($|[T ]\d\d:)/i.test(String(each));
  keywords.drop(keywords.peek("default").filter(({ value }) => [value].flat().some(isLocal)));
}

export function scalarField(keywords: Keywords, jsonType: string, required: boolean, more?: JsonSchema): Definition {
  dropLocalDates(keywords, keywords);
  const settings = { ...takeSettings(keywords), ...more };
  const choices = takeChoices(keywords)?.filter(({ value }) => value !== null);
  const values = choices?.map(({ value }) => value);
  // Nobody can enter a read-only value, so where there is only one, it is given.
  if (settings.readOnly && required && values?.length === 1) settings.default ??= values[0];
  const { type, options } = takeScalar(keywords, jsonType, !!choices);
  const { presence: notBlank, ...rules } = options;
  const isBoolean = type === "boolean";
  if (type === "file") refuseRest(keywords);
  const validate = type === "file" ? [] : valueRules(keywords, isBoolean ? { allowNil: true } : { allowBlank: true });
  const offered = choices?.filter(({ value }) => value !== "").map((each) => (each.label ? each : each.value));
  const needed = notBlank
    ? required || (settings.default != null && !keywords.nullable)
    : required && !keywords.blankable && !values?.includes("");
  const declare = field[type] as (options: object) => Definition;
  return declare(
    defined({
      ...settings,
      presence: (needed && !isBoolean) || undefined,
      ...rules,
      options: isBoolean && offered?.length === 2 && !choices?.[0]?.label ? undefined : offered,
      ...(needed && isBoolean && requiredBoolean(values)),
      validate,
    }),
  );
}

export function listField(
  keywords: Keywords,
  items: Keywords,
  jsonType: string,
  required: boolean,
  more: JsonSchema,
): Definition {
  dropLocalDates(keywords, items);
  const settings = { ...takeSettings(keywords), ...more };
  // An element's default has no use in a list, and the list's own would be lost to it.
  items.take("default");
  // A list of passwords would be shown again.
  refuseRest(
    items,
    items.peek("format", "writeOnly").filter(({ value }) => value === "password" || value === true),
  );
  items.take("writeOnly");
  items.take("format", (format) => format === "password");
  const element = scalarField(items, jsonType, false);
  return field.list(element, defined({ ...settings, ...takeArrayRules(keywords, required) }));
}
