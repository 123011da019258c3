import { underscore } from "./inflect.js";
import type { Text } from "./shape.js";

/** One language's texts by their dotted keys. */
export type Texts = ReadonlyMap<string, Text>;

const RAILS_MESSAGES =
  "accepted blank confirmation equal_to even exclusion greater_than greater_than_or_equal_to inclusion invalid less_than less_than_or_equal_to not_a_number not_an_integer odd other_than present required taken too_long too_short wrong_length";
const RAILS_KEY = new RegExp(
  `^(errors\\.format|errors\\.messages\\.(${RAILS_MESSAGES.replaceAll(" ", "|")})|helpers\\.(select\\.prompt|submit\\.(create|update)))(\\.|$)`,
);

/**
 * What a built-in language adds to an application's catalogues. One that sets `errors.format` is a Rails locale file,
 * and takes the place of all that Rails has a key for.
 */
export function addedTo(own: readonly Texts[], builtIn: Texts): Texts {
  if (!own.some((texts) => texts.has("errors.format"))) return builtIn;
  return new Map([...builtIn].filter(([key]) => !RAILS_KEY.test(key)));
}

/** The messages that "is invalid" can stand for, each with what must follow it to be of help. */
const AFTER_INVALID: ReadonlyMap<string, string> = new Map([
  ...["not_a_date", "ambiguous_date", "other_calendar"].map((code) => [code, " (%{example})"] as const),
  ...["not_an_email", "impossible_date", "null_character", "not_a_file"].map((code) => [code, ""] as const),
  ["not_a_time", " (14:30)"],
  ["not_a_datetime", " (%{example} 14:30)"],
  ["not_a_url", " (https://...)"],
  ["file_type", " (%{types})"],
]);

/** A message in a language that lacks it, made from that language's "is invalid", so that no sentence is half English. */
export function fromInvalid(code: string, invalid: () => Text | undefined): Text | undefined {
  const after = AFTER_INVALID.get(code);
  const text = after === undefined ? undefined : invalid();
  return typeof text === "string" ? text + after : undefined;
}

/** Visitors can name any number of languages. */
const MOST_REPORTS = 50;
const reported = new Set<string>();

function isDevelopment(): boolean {
  const env = (globalThis as { process?: { env?: Record<string, string | undefined> } }).process?.env;
  return !!env && (env.NODE_ENV || "development") === "development";
}

/** Tells the developer, once for each name, which English texts none of a language's catalogues has. */
export function reportEnglish(name: string, translated: readonly Texts[], english: Texts): void {
  if (reported.has(name) || reported.size >= MOST_REPORTS) return;
  if (!isDevelopment()) return;
  reported.add(name);
  const known = new Set(translated.flatMap((texts) => [...texts.keys()].map(underscore)));
  const isPluralForm = (key: string): boolean => english.has(key.replace(/\.\w+$/, ""));
  const keys = [...english.keys()].filter((key) => !known.has(underscore(key)) && !isPluralForm(key));
  const which = translated.length
    ? `these keys fall back to English: ${keys.join(", ")}`
    : "every key falls back to English";
  console.warn(`knockform: in "${name}", ${which}. Add texts with addTranslations.`);
}
