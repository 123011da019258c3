import { choicesOf } from "../choices.js";
import type { Data, Field, Rule } from "../shape.js";
import { builtInTypes } from "../types/built-in.js";
import type { StoredFile } from "../types/files.js";
import { type FieldType, registerType } from "../types/type.js";
import { UsageError } from "../usage-error.js";
import { declareRules } from "./declare-rules.js";
import type { Definition, Present } from "./definition.js";
import type { DecimalOptions, FieldOptions, FileRules } from "./options.js";

const SETTINGS = ["label", "hint", "default", "options", "control", "readOnly", "createOnly", "setOnce", "virtual"];
const LIST_RULES = ["presence", "absence", "length", "inclusion", "exclusion"];
const RULES = [...LIST_RULES, "acceptance", "confirmation", "numericality", "format", "comparison", "uniqueness"];
const TEXT_RULES = [...RULES, "email", "url"];
const FILE_RULES = ["size", "accept"];

const KNOWN: Readonly<Record<string, { settings?: string[]; rules?: string[] }>> = {
  string: { settings: ["trim"], rules: TEXT_RULES },
  text: { settings: ["trim"], rules: TEXT_RULES },
  float: { settings: ["currency"] },
  decimal: { settings: ["precision", "scale", "currency"] },
  datetime: { settings: ["timeZone"] },
  file: { rules: ["presence", "absence", ...FILE_RULES] },
};

/** Makes a field of one type. With `presence: true` its value is never null in a valid form. */
export interface FieldFactory<V, Extra = unknown, Absent = never> {
  (options: FieldOptions<V> & Extra & Present): Definition<V | Absent>;
  (options?: FieldOptions<V> & Extra): Definition<V | null | Absent>;
}

function typeSettings(owner: string, type: string, settings: Data): Data {
  const { currency, timeZone, precision, scale } = settings as Partial<Field>;
  if (type === "datetime" && !timeZone) {
    throw new UsageError(`${owner} needs the zone that people type it in: field.datetime({ timeZone: "UTC" }).`);
  }
  if ([precision, scale].some((digits) => digits !== undefined && !(Number.isInteger(digits) && digits >= 0))) {
    throw new UsageError(`The precision and scale of ${owner} must be whole numbers, 0 or more.`);
  }
  if (precision !== undefined && (scale ?? 0) > precision) {
    throw new UsageError(`The scale of ${owner} cannot be more than its precision, which counts every digit.`);
  }
  try {
    if (timeZone) new Intl.DateTimeFormat("en", { timeZone });
    if (!currency) return settings;
    const money = new Intl.NumberFormat("en", { style: "currency", currency }).resolvedOptions();
    return type === "decimal" ? { scale: money.maximumFractionDigits, ...settings } : settings;
  } catch (cause) {
    throw new UsageError(`${owner}: ${(cause as Error).message}.`, { cause });
  }
}

function withOffered(rules: readonly Rule[], name: string, { options }: Partial<Field>): readonly Rule[] {
  // Reading a fixed list now shows a mistake in it at definition.
  if (options && typeof options !== "function") choicesOf({ name, options } as Field, {});
  return options ? [...rules, { name: "offered", options: {} }] : rules;
}

function factory<V, Extra = unknown, Absent = never>(type: string): FieldFactory<V, Extra, Absent> {
  const known = { settings: [...SETTINGS, ...(KNOWN[type]?.settings ?? [])], rules: KNOWN[type]?.rules ?? RULES };
  return (options: object = {}) => ({
    declare(model: string, name: string): Field {
      const owner = `${model}.${name}`;
      const { rules, settings } = declareRules(owner, options as Data, known);
      const trim = rules.some((rule) => rule.name === "email" || rule.name === "url") || undefined;
      return { name, type, trim, ...typeSettings(owner, type, settings), rules: withOffered(rules, name, settings) };
    },
  });
}

type Listed<V> = Definition<NonNullable<V>[] | (undefined extends V ? undefined : never)>;

function list<V>(
  of: Definition<V> | (() => Definition<V>),
  options: FieldOptions<NonNullable<V>[]> & FileRules = {},
): Listed<V> {
  return {
    declare(model, name): Field {
      const owner = `${model}.${name}`;
      const element = (typeof of === "function" ? of() : of)?.declare?.(model, name) as Field | undefined;
      if (!element?.type || element.list || element.type === "password") {
        throw new UsageError(`${owner}: field.list takes one scalar field, as in field.list(field.integer()).`);
      }
      const known = {
        settings: SETTINGS,
        rules: element.type === "file" ? [...LIST_RULES, ...FILE_RULES] : LIST_RULES,
      };
      const { rules, settings } = declareRules(owner, options as Data, known);
      const each = element.rules.filter((rule) => rule.name !== "offered");
      const merged = { ...element, ...settings, list: true, each: each.length ? each : undefined };
      return { ...merged, rules: withOffered(rules, name, merged) };
    },
  };
}

interface Zoned {
  /** The IANA zone that people type and read the time in. The value is an ISO instant in UTC. */
  readonly timeZone: string;
}

/** The built-in field types. */
interface FieldTypes {
  readonly string: FieldFactory<string>;
  readonly text: FieldFactory<string>;
  readonly integer: FieldFactory<number>;
  readonly float: FieldFactory<number, Pick<DecimalOptions, "currency">>;
  /** An exact string, such as `"1234.50"`. */
  readonly decimal: FieldFactory<string, DecimalOptions>;
  readonly boolean: FieldFactory<boolean>;
  /** `YYYY-MM-DD`. */
  readonly date: FieldFactory<string>;
  /** `HH:MM`, with seconds if they are not zero. */
  readonly time: FieldFactory<string>;
  readonly datetime: FieldFactory<string, Zoned>;
  /** Never sent back. Absent from `values` when left blank on a stored record. */
  readonly password: FieldFactory<string, unknown, undefined>;
  /** A `File` when uploaded. Absent from `values` when unchanged on a stored record. */
  readonly file: FieldFactory<File | StoredFile, FileRules, undefined>;
  /** Several scalars. The rules of `of` run on each, and those in `options` on the list. */
  readonly list: typeof list;
}

/**
 * Declares a model's fields.
 * @example
 * defineModel("post", { title: field.string({ presence: true }), tags: field.list(field.string()) });
 */
export const field: FieldTypes = {
  string: factory("string"),
  text: factory("text"),
  integer: factory("integer"),
  float: factory("float"),
  decimal: factory("decimal"),
  boolean: factory("boolean"),
  date: factory("date"),
  time: factory("time"),
  datetime: factory("datetime"),
  password: factory("password"),
  file: factory("file"),
  list,
};

/**
 * Adds a field type. The browser holds its text as typed, unless the page gives the same type to `ko.form.defineType`.
 * @example
 * const percent = defineType("percent", {
 *   parse: (text) => (/^\d+%$/.test(text) ? Number.parseInt(text) / 100 : undefined),
 *   format: (value) => `${value * 100}%`,
 * });
 * defineModel("offer", { discount: percent({ presence: true }) });
 */
export function defineType<V>(name: string, type: FieldType<V>): FieldFactory<V> {
  if (name in builtInTypes) throw new UsageError(`"${name}" is a built-in type. Give yours another name.`);
  if (typeof type?.parse !== "function")
    throw new UsageError(`defineType("${name}", { parse }) needs a parse function.`);
  registerType(name, type);
  return factory(name);
}
