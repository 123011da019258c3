/**
 * A datetime whose zone comes from the context. Each form is read against a copy of its model that has the zones
 * filled in, so all that is cached for a model, such as its description, is cached for those zones alone.
 */
import { copyModel } from "./copy-model.js";
import { lastText } from "./input/envelope.js";
import type { Params } from "./input/params.js";
import { memo } from "./memo.js";
import { controlName, type Place } from "./paths.js";
import { perModel } from "./per-model.js";
import type { Context, Field, Shape } from "./shape.js";
import { UsageError } from "./usage-error.js";
import type { Hidden } from "./wire/hidden.js";

const ZONES = "_zones";
const LONGEST_NAME = 64;

const canonical = memo((timeZone) => {
  try {
    return new Intl.DateTimeFormat("en", { timeZone }).resolvedOptions().timeZone;
  } catch {
    return "";
  }
});

/** The name that `Intl` has for a zone. It is empty for anything that is no zone. */
export function canonicalZone(name: unknown): string {
  return typeof name === "string" && name && name.length <= LONGEST_NAME ? canonical(name) : "";
}

/** The fields whose zone comes from the context, each with the key that it is posted under. */
function zonedFields(shapes: readonly Shape[]): [key: string, field: Field][] {
  return shapes.flatMap(({ name, fields }) =>
    fields.filter(({ zoneFrom }) => zoneFrom).map((field): [string, Field] => [`${name}.${field.name}`, field]),
  );
}

function copyWith(model: Shape, zones: ReadonlyMap<Field, string | undefined>): Shape {
  return copyModel(model, (field) => (zones.has(field) ? { ...field, timeZone: zones.get(field) } : field));
}

const zoningOf = perModel((shapes, model) => {
  const fields = zonedFields(shapes);
  const copyFor = memo((zones) =>
    copyWith(model, new Map(fields.map(([, field], at) => [field, zones.split(" ")[at]]))),
  );
  return { fields, copyFor };
});

function zoneIn(context: Context, key: string, field: Field): string {
  let zone: unknown;
  try {
    zone = field.zoneFrom?.(context);
  } catch (error) {
    // A form may be made without a context, and be given the request's when it is rendered.
    if (!isBare(context)) throw error;
  }
  if (!zone || canonicalZone(zone)) return (zone as string) || "UTC";
  const given = zone instanceof Promise ? "a promise. Put the zone in the context" : `"${zone}"`;
  throw new UsageError(`${key}: timeZone must give the name of a zone, such as "Europe/Berlin", but gave ${given}.`);
}

export function isBare(context: Context): boolean {
  return Object.getPrototypeOf(context) === Object.prototype && !Object.keys(context).length;
}

export function hasContextZones(model: Shape): boolean {
  return zoningOf(model).fields.length > 0;
}

/** The model in the context's zones. What a page posts is read in the zones that it was shown in. */
export function inZones<Model extends Shape>(model: Model, context: Context, posted?: Params): Model {
  const { fields, copyFor } = zoningOf(model);
  if (!fields.length) return model;
  const shown = posted?.get(ZONES);
  const zones = fields.map(([key, field]) => {
    const zone = shown instanceof Map ? lastText(shown.get(key)) : undefined;
    return canonicalZone(zone) ? zone : zoneIn(context, key, field);
  });
  return copyFor(zones.join(" ")) as Model;
}

/** What a page posts to say which zones it was shown in. `model` is from `inZones`. */
export function zoneHiddens(root: Place, model: Shape): Hidden[] {
  return zoningOf(model).fields.map(([key, field]) => [
    `${controlName(root, ZONES)}[${key}]`,
    field.timeZone as string,
  ]);
}
