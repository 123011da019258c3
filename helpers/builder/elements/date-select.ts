import { memo } from "../../model/memo.js";
import { dateFormat } from "../../model/types/marks.js";
import { UsageError } from "../../model/usage-error.js";
import { DATE_PARTS, type DatePart } from "../../model/wire/date-parts.js";
import { escapeText } from "../html.js";
import * as checks from "../option-checks.js";
import type { RowScope } from "../rendering.js";
import { tag } from "../tag.js";
import type { ControlOptions } from "./bound-field.js";
import { DATE_PARTS_OPTIONS, type DatePartsOptions, dateParts, type ShownPart } from "./date-parts.js";
import { BLANK_OPTION } from "./select.js";

/** Rails' options for `dateSelect`, which come before its HTML attributes. */
export interface DateSelectOptions extends DatePartsOptions {
  /** The first year. The default is five before the date's own, or before this one. */
  readonly startYear?: number;
  /** The last year, which may be before the first. The default is five after. */
  readonly endYear?: number;
  readonly includeBlank?: boolean | string;
  /** The text of each blank option. The default is the part's name, and false leaves it empty. */
  readonly prompt?: boolean | string | Readonly<Partial<Record<DatePart, boolean | string>>>;
  readonly useShortMonth?: boolean;
  readonly useMonthNumbers?: boolean;
  readonly addMonthNumbers?: boolean;
  readonly useTwoDigitNumbers?: boolean;
  /** Twelve names, from January. */
  readonly useMonthNames?: readonly string[];
}

const MOST_YEARS = 1000;

const isYear: checks.OptionChecks[string] = (given) =>
  given == null || (Number.isInteger(given) && +given > 0 && +given < 10_000) || "a year from 1 to 9999";

export const DATE_SELECT_OPTIONS: checks.OptionChecks = {
  ...DATE_PARTS_OPTIONS,
  startYear: isYear,
  endYear: isYear,
  includeBlank: checks.wording,
  prompt: checks.value,
  useShortMonth: checks.flag,
  useMonthNumbers: checks.flag,
  addMonthNumbers: checks.flag,
  useTwoDigitNumbers: checks.flag,
  useMonthNames: (given) => !given || (Array.isArray(given) && given.length === 12) || "a list of twelve names",
};

function range(first: number, last: number): number[] {
  return Array.from({ length: Math.abs(last - first) + 1 }, (_, at) => (last < first ? first - at : first + at));
}

/** The key is "locale long" or "locale short". */
const monthNames = memo((key) => {
  const [locale, month] = key.split(" ") as [string, "long" | "short"];
  return range(0, 11).map((at) => dateFormat(locale, { month }).format(Date.UTC(2030, at, 15)));
});

function years(shown: string, { startYear, endYear }: DateSelectOptions): number[] {
  // With one end given, a date far from it must not stretch the list.
  const follows = !startYear && !endYear && /^\d{4}$/.test(shown);
  const near = follows ? +shown : new Date().getUTCFullYear();
  const [first, last] = [startYear ?? Math.max(1, near - 5), endYear ?? Math.min(9999, near + 5)];
  if (Math.abs(last - first) <= MOST_YEARS) return range(first, last);
  throw new UsageError(`dateSelect lists at most ${MOST_YEARS} years, but was asked for ${first} to ${last}.`);
}

function choicesOf({ part, text }: ShownPart, options: DateSelectOptions, locale: string): [string, string][] {
  if (part === "year") return years(text, options).map((year) => [String(year).padStart(4, "0"), String(year)]);
  const number = (value: number): string => String(value).padStart(options.useTwoDigitNumbers ? 2 : 1, "0");
  if (part === "day") return range(1, 31).map((day) => [String(day), number(day)]);
  const names = options.useMonthNames ?? monthNames(`${locale} ${options.useShortMonth ? "short" : "long"}`);
  const isNumber = options.useMonthNumbers || options.useTwoDigitNumbers;
  return names.map((name, at) => [
    String(at + 1),
    isNumber ? number(at + 1) : options.addMonthNumbers ? `${at + 1} - ${name}` : String(name),
  ]);
}

/**
 * Without a blank, the browser would choose a date for a visitor who never looked at it. The blank names its part,
 * because nothing else tells three empty selects apart.
 */
function blankOption({ part, text, caption }: ShownPart, { prompt, includeBlank }: DateSelectOptions): string {
  const given = prompt && typeof prompt === "object" ? prompt[part] : prompt;
  if (text && !given && !includeBlank) return "";
  const label = [given, includeBlank].find((each) => each && each !== true) ?? (given !== false && caption);
  return label ? tag("option", { value: "" }, escapeText(String(label))) : BLANK_OPTION;
}

export function dateSelect(
  scope: RowScope,
  name: string,
  options: DateSelectOptions = {},
  htmlOptions?: ControlOptions,
  isGrouped?: boolean,
): string {
  checks.assertOptions(
    "The second argument of dateSelect (HTML attributes are the third)",
    options,
    DATE_SELECT_OPTIONS,
  );
  if (options.prompt && typeof options.prompt === "object") {
    const known = Object.fromEntries(DATE_PARTS.map((part) => [part, checks.wording]));
    checks.assertOptions("The prompt of dateSelect", options.prompt, known);
  }
  return dateParts(scope, name, { options, htmlOptions, isGrouped }, (shown) => {
    const { text, caption } = shown;
    const choices = choicesOf(shown, options, scope.rendering.catalogue.locale);
    // A value that is not offered is kept as one more, so that saving does not change it.
    if (text && !choices.some(([value]) => value === text)) {
      const descends = +(choices[0]?.[0] ?? 0) > +(choices[1]?.[0] ?? 0);
      choices.splice(+text < +(choices[0]?.[0] ?? 0) === descends ? choices.length : 0, 0, [text, text]);
    }
    const tags = choices.map(([value, label]) => tag("option", { value, selected: value === text }, escapeText(label)));
    const attributes = shown.attributes("select", { "aria-label": caption });
    return tag("select", attributes, blankOption(shown, options) + tags.join(""));
  });
}
