/**
 * Date and time inputs post ISO text in every language, so the types read it as that. In a text box, the same text may
 * be the locale's own way to write something else. The page says which fields have one, and the server judges those.
 */
import { Problem } from "../../problem.js";
import { type Field, toArray } from "../../shape.js";
import { format } from "../../types/cast.js";
import { readDate } from "../../types/date-text.js";
import { standardText, typingOf } from "../../types/standard-text.js";
import { typeOf } from "../../types/type.js";
import { bareClockOf } from "../../typing/dates.js";

function doubtsDays(locale: string): boolean {
  const { eitherOrder, years } = typingOf(locale, "date");
  // Where no year can be told from the calendar's own, ISO text is the only way to give a date.
  return eitherOrder === "-" || !!years?.[1];
}

/** Whether a text box for this field must be told from a date or time input. */
export function isDoubtedIfTyped(field: Field, locale: string): boolean {
  const { layout = "" } = typeOf(field);
  return (layout.startsWith("date") && doubtsDays(locale)) || (layout.endsWith("time") && !!bareClockOf(locale));
}

function doubtAbout(text: string, layout: string, shown: readonly string[], locale: string): Problem | undefined {
  const [day] = /^\d{4}-\d\d-\d\d/.exec(text) ?? [];
  if (day && doubtsDays(locale) && !shown.some((each) => each.startsWith(day))) {
    const read = readDate(day, locale, "", "");
    if (read instanceof Problem) return read;
  }
  const isBare =
    layout !== "date" && !shown.includes(text) && bareClockOf(locale)?.test(standardText(text, locale, layout));
  return isBare ? new Problem("ambiguous_time") : undefined;
}

/** Why text from a text box could be read two ways. What the box was filled with, from `start`, is not in doubt. */
export function typedDoubt(field: Field, text: string, start: unknown, locale: string): Problem | undefined {
  if (!isDoubtedIfTyped(field, locale)) return undefined;
  const shown = toArray(start).map((each) => format(field, each, locale));
  for (const line of text.split(/[\r\n]/)) {
    const doubt = doubtAbout(line, typeOf(field).layout as string, shown, locale);
    if (doubt) return doubt;
  }
  return undefined;
}
