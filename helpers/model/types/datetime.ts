import { optionalString } from "../definition/option-checks.js";
import { ON_SERVER } from "../on-server.js";
import { Problem } from "../problem.js";
import type { FromContext } from "../shape.js";
import { UsageError } from "../usage-error.js";
import { DAY, displayDate, iso, offset, readDate, readTime, refuseShortYear, shortTime } from "./date-text.js";
import { defineType } from "./define.js";
import { standardText } from "./standard-text.js";

export interface DatetimeOptions {
  /** The IANA zone that people type and read the time in. If a function gives none, it is UTC. */
  readonly timeZone: string | FromContext<string | null | undefined>;
}

/** An offset can push the first or last day out of the years that four digits and databases hold. */
function inRange(instant: number): string | Problem {
  return /^(?!0000)\d{4}/.test(iso(instant)) ? iso(instant) : new Problem("impossible_date");
}

/** An ISO instant in UTC. */
export const datetime = defineType<string, DatetimeOptions>("datetime", {
  literal: true,
  takesDates: true,
  layout: "datetime",
  rounds: true,
  parse(text, { field: { timeZone }, locale }) {
    const [, day = "", clock = "", zone] =
      /^(.{8,14}?)(?:T|,? )(\d\d? ?[:hap].{0,16}?)(Z|[+-]\d\d:\d\d)?$/i.exec(standardText(text, locale, "datetime")) ??
      [];
    const hour = readTime(clock);
    const read = readDate(hour ? day : "", locale, "not_a_datetime", text);
    if (read instanceof Problem) return read;
    const wall = Date.parse(`${read}T${hour}${zone?.toUpperCase() ?? "Z"}`);
    if (zone) return Number.isNaN(wall) ? undefined : inRange(wall);
    // An hour that the clocks repeat has two readings, and the earlier is taken. One that they skip has none.
    const instant = [-DAY, DAY]
      .map((near) => wall - offset(wall + near, timeZone))
      .find((candidate) => candidate + offset(candidate, timeZone) === wall);
    return instant === undefined ? new Problem("skipped_time", { zone: timeZone }) : inRange(instant);
  },
  checkInput: refuseShortYear,
  format(value, { field }) {
    const instant = Date.parse(value);
    return Number.isNaN(instant) ? value : shortTime(iso(instant + offset(instant, field.timeZone)).slice(0, 19));
  },
  display: (value, { field: { timeZone }, locale }) => displayDate(value, "datetime", locale, timeZone),
  load(stored) {
    // SQL's "2030-12-31 14:30:00" has no zone, and is UTC by convention.
    const text = typeof stored === "string" ? stored.replace(/^(.{10})[ T]([\d:.]{1,99})$/, "$1T$2Z") : stored;
    const instant = +new Date(text as string);
    return Number.isNaN(instant) ? String(stored) : iso(instant);
  },
  ...(ON_SERVER && {
    control: "datetime",
    options: { timeZone: (value) => typeof value === "function" || optionalString(value) },
    codes: [
      "not_a_datetime",
      "ambiguous_date",
      "ambiguous_time",
      "other_calendar",
      "impossible_date",
      "short_year",
      "skipped_time",
    ],
    declare({ timeZone }, owner) {
      if (typeof timeZone === "function") return { timeZone: "UTC", zoneFrom: timeZone };
      if (!timeZone) {
        throw new UsageError(`${owner} needs the zone that people type it in: field.datetime({ timeZone: "UTC" }).`);
      }
      try {
        return void new Intl.DateTimeFormat("en", { timeZone });
      } catch (cause) {
        throw new UsageError(`${owner}: ${(cause as Error).message}.`, { cause });
      }
    },
    jsonSchema: () => ({ type: "string", format: "date-time" }),
  }),
});
