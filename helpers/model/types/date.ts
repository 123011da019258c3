import { ON_SERVER } from "../on-server.js";
import { DAY, displayDate, iso, readDate, readDateParts, refuseShortYear } from "./date-text.js";
import { defineType } from "./define.js";
import { standardText } from "./standard-text.js";

/** `YYYY-MM-DD`. */
export const date = defineType<string>("date", {
  literal: true,
  takesDates: true,
  layout: "date",
  parse(text, { locale }) {
    // `joinDate` writes the parts that make no date in this form.
    const parts = text.split("|", 4);
    if (parts.length === 3) return readDateParts(parts, locale);
    return readDate(standardText(text, locale, "date").replace(/[T ]\d\d:\d\d.*?$/, ""), locale, "not_a_date", text);
  },
  checkInput: refuseShortYear,
  display: (value, { locale }) => displayDate(value, "date", locale),
  load(stored) {
    if (!(stored instanceof Date)) return String(stored).replace(/[T ]\d\d:.*?$/, "");
    // Some drivers give a DATE as midnight in UTC, and others as midnight in the server's zone.
    return iso(+stored % DAY ? +stored - stored.getTimezoneOffset() * 60_000 : +stored).slice(0, 10);
  },
  ...(ON_SERVER && {
    control: "date",
    codes: ["not_a_date", "ambiguous_date", "other_calendar", "impossible_date", "incomplete_date", "short_year"],
    jsonSchema: () => ({ type: "string", format: "date" }),
  }),
});
