import { ownMarks } from "../types/marks.js";
import { distinct, type Rewrite } from "./rewrites.js";
import { loosely, patternOf, type Spelling, spellingOf } from "./spellings.js";
import type { Typing } from "./typing.js";

type Style = Intl.DateTimeFormatOptions;

const ISO_EXAMPLE = "2030-12-31";
const ISO_ORDER = "year,month,day";
/** A calendar whose years are closer to the Gregorian ones than this cannot be told from it by the year. */
const CLEAR_YEARS = 400;

/** How an hour and a minute are asked for. Some locales have another pattern for each pair. */
const WIDTHS = [
  ["numeric", "numeric"],
  ["numeric", "2-digit"],
  ["2-digit", "2-digit"],
] as const;

/** What the types read without help, as templates. */
const PLAIN_DATE = String.raw`(\{(year|month|day)\}[./-]? ?){3}`;
const PLAIN_TIME = String.raw`\{hour\}((:\{minute\}(:\{second\})?)?( ?\{dayPeriod\})?)`;

function stylesOf(kind: string): Style[] {
  const numeric = { year: "numeric", month: "numeric", day: "numeric" } as const;
  const padded = { ...numeric, month: "2-digit", day: "2-digit" } as const;
  const dates: Style[] = [numeric, padded, { dateStyle: "short" }, { dateStyle: "medium" }];
  if (kind === "date") return dates;
  const clocks = (date: Style): Style[] =>
    date.dateStyle
      ? [{ timeStyle: "short" }, { timeStyle: "medium" }]
      : WIDTHS.flatMap(([hour, minute]) => [
          { hour, minute },
          { hour, minute, second: minute },
        ]);
  const styles: Style[] =
    kind === "time"
      ? [{ hour: "numeric" }, ...clocks({}), ...clocks({ dateStyle: "short" })]
      : dates.flatMap((date) => clocks(date).map((clock) => ({ ...date, ...clock })));
  return [undefined, "h12" as const, "h23" as const].flatMap((hourCycle) =>
    styles.map((each) => ({ ...each, hourCycle })),
  );
}

function spellingsOf(locale: string, kind: string): Spelling[] {
  return distinct(stylesOf(kind).flatMap((style) => spellingOf(locale, style) ?? []));
}

function separatorOf({ template }: Spelling): string {
  return /\{(?:year|month|day)\} ?([./-])/.exec(template)?.[1] ?? "/";
}

/** The separator with which a date may have its day and month either way round, if the locale has one. */
function eitherOrder(locale: string, spellings: readonly Spelling[]): string | undefined {
  const usual = String(ownMarks(locale).dateOrder);
  const using = (order: string): string[] => spellings.filter((each) => String(each.order) === order).map(separatorOf);
  const [monthFirst, dayFirst] = [using("month,day,year"), using("day,month,year")];
  // Nearly everyone who writes dots puts the day first.
  const dotted = usual === "month,day,year" && !monthFirst.includes(".") ? "." : undefined;
  // Kyrgyz and Uyghur put the day before the month in what looks like an ISO date.
  return using("year,day,month")[0] ?? monthFirst.find((separator) => dayFirst.includes(separator)) ?? dotted;
}

/** The years that are nearer to the present in the Gregorian calendar than in the locale's own. */
function gregorianYears(locale: string): Typing["years"] {
  const format = new Intl.DateTimeFormat(locale, { timeZone: "UTC", numberingSystem: "latn", year: "numeric" });
  if (/^(gregory|iso8601)$/.test(format.resolvedOptions().calendar)) return undefined;
  const ahead = Number(/\d+/.exec(format.format(Date.UTC(2030, 10, 23)))?.[0]) - 2030;
  if (!(Math.abs(ahead) >= CLEAR_YEARS)) return [0, 0];
  const middle = 2000 + Math.round(ahead / 2);
  return ahead > 0 ? [0, middle] : [middle, 9999];
}

/** Each word for a part of the day, as a pattern, with the hours that it goes with and `am` or `pm`. */
function periodsOf({ periods }: Spelling): [word: string, hours: string, half: string][] {
  if (!periods.length) return [["", "\\d\\d?", ""]];
  return ["am", "pm"].flatMap((half, index) => {
    const words = periods.slice(index * 12, index * 12 + 12);
    return distinct(words).map((word): [string, string, string] => {
      const hours = words.flatMap((each, hour) => (each !== word ? [] : hour ? `0?${hour}` : "0?0|12"));
      return [loosely(word), hours.length === 12 ? "\\d\\d?" : hours.join("|"), half];
    });
  });
}

function isPlain({ template, order, periods }: Spelling, usual: string): boolean {
  return (
    new RegExp(`^(${PLAIN_DATE}|${PLAIN_TIME}|${PLAIN_DATE},? ${PLAIN_TIME})$`).test(template) &&
    ["", usual, ISO_ORDER].includes(String(order)) &&
    periods.every((word, hour) => (hour < 12 ? /^a\.? ?m\.?$/i : /^p\.? ?m\.?$/i).test(word))
  );
}

function rewritesOf(spelling: Spelling, usual: string, doubtful: string | undefined): Rewrite[] {
  if (isPlain(spelling, usual)) return [];
  // A date that could be read two ways must reach the type as it was written, to be refused there.
  const isDoubtful = separatorOf(spelling) === doubtful && (spelling.order[0] === "year") === usual.startsWith("year");
  const [order, separator] = isDoubtful
    ? [spelling.order, doubtful]
    : [ISO_ORDER.split(","), doubtful === "/" ? "-" : "/"];
  return periodsOf(spelling).map(([word, hours, half]) => {
    const [pattern, groups] = patternOf(spelling.template, word, hours);
    const date = groups.year ? order.map((part) => groups[part]).join(separator) : "";
    const time = groups.hour ? [groups.hour, groups.minute ?? "00", groups.second ?? []].flat().join(":") + half : "";
    return [pattern, `${date} ${time}`.trim()];
  });
}

function bareClock(times: readonly Spelling[]): string | undefined {
  const bare = times.filter(({ isBare }) => isBare);
  const rests = distinct(bare.map(({ template }) => (template.includes("{second}") ? ":\\d\\d" : "")));
  return bare.length ? `(^| )(0?[1-9]|1[0-2]):\\d\\d(${rests.join("|")})$` : undefined;
}

/** `kind` is `date`, `time` or `datetime`. Only a date's typing says what is doubtful, and a datetime goes by that. */
export function dateTyping(locale: string, kind: string): Typing {
  const usual = String(ownMarks(locale).dateOrder);
  const doubtful = kind === "time" ? undefined : eitherOrder(locale, spellingsOf(locale, "date"));
  const spellings = spellingsOf(locale, kind);
  const rewrites = distinct(spellings.flatMap((spelling) => rewritesOf(spelling, usual, doubtful)));
  if (spellings.some(({ unpadded }) => unpadded)) rewrites.push([":(\\d)(?!\\d)", ":0$1"]);
  if (kind === "time") return { rewrites, bareClock: bareClock(spellings) };
  if (kind === "datetime") return { rewrites, bareClock: bareClock(spellingsOf(locale, "time")) };
  const years = gregorianYears(locale);
  const misleads = years?.[1] === 0 || (doubtful && ownMarks(locale).dateExample.includes(doubtful));
  const example = doubtful === "-" ? ISO_EXAMPLE.replaceAll("-", "/") : ISO_EXAMPLE;
  return { rewrites, eitherOrder: doubtful, years, example: misleads ? example : undefined };
}
