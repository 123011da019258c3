/**
 * Date and time inputs post ISO text in every language, so the types read it as that. In a text box, the same text may
 * be the locale's own way to write something else. The server and the `dates` extra judge such boxes here.
 */
import { Problem } from "../problem.js";
import { readDate } from "../types/date-text.js";
import { standardText, typingOf } from "../types/standard-text.js";
import type { FieldType } from "../types/type.js";

type Laid = Pick<FieldType, "layout">;

function doubtsDays({ layout }: Laid, locale: string): boolean {
  if (!layout?.startsWith("date")) return false;
  const { eitherOrder, years } = typingOf(locale, "date");
  // Where no year can be told from the calendar's own, ISO text is the only way to give a date.
  return eitherOrder === "-" || !!years?.[1];
}

function bareClockOf({ layout }: Laid, locale: string): string | undefined {
  return layout?.endsWith("time") ? typingOf(locale, layout).bareClock : undefined;
}

/** Whether a text box for this type must be told from a date or time input. */
export function isDoubtedIfTyped(type: Laid, locale: string): boolean {
  return doubtsDays(type, locale) || !!bareClockOf(type, locale);
}

/** A value's text, spelled so that neither its day nor its hour is in doubt when it comes back from a text box. */
export function beyondDoubt(type: Laid, text: string, locale: string): string {
  const bareClock = bareClockOf(type, locale);
  const withHalf = (clock: string): string => `${clock} ${clock.trim().startsWith("12") ? "p.m." : "a.m."}`;
  const timed = bareClock ? text.replace(new RegExp(bareClock, "gm"), withHalf) : text;
  return doubtsDays(type, locale) && typingOf(locale, "date").eitherOrder === "-" ? timed.replaceAll("-", "/") : timed;
}

/** Why text from a text box could be read two ways. The texts that the box was `filledWith` are not in doubt. */
export function typedDoubt(type: Laid, text: string, filledWith: string, locale: string): Problem | undefined {
  const [shown, bareClock] = [filledWith.split("\n"), bareClockOf(type, locale)];
  const bare = bareClock && new RegExp(bareClock);
  for (const line of text.split(/[\r\n]/)) {
    const [day] = /^\d{4}-\d\d-\d\d/.exec(line) ?? [];
    if (day && doubtsDays(type, locale) && !shown.some((each) => each.startsWith(day))) {
      const read = readDate(day, locale, "", "");
      if (read instanceof Problem) return read;
    }
    if (bare && !shown.includes(line) && bare.test(standardText(line, locale, type.layout as string)))
      return new Problem("ambiguous_time");
  }
  return undefined;
}
