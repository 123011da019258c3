const DAY = 86_400_000;

export type DateFormat = (value: unknown) => unknown;

/** The instant of a `Date` or an ISO string, which is in UTC unless it says otherwise. NaN for anything else. */
function instantOf(value: unknown): number {
  if (value instanceof Date) return +value;
  const [, day = "", clock = "00:00", zone = "Z"] =
    /^(\d{4}-\d\d-\d\d)(?:[T ]([\d:.]{1,99})(Z|[+-]\d\d:\d\d)?)?$/.exec(String(value)) ?? [];
  // Date.parse reads 30 February as a day in March.
  return new Date(day).toJSON()?.startsWith(day) ? Date.parse(`${day}T${clock}${zone}`) : Number.NaN;
}

/** Some drivers give a DATE as midnight in the server's zone, which is another day in UTC. */
function dayOf(value: unknown): number {
  if (!(value instanceof Date)) return instantOf(value);
  const wall = +value - value.getTimezoneOffset() * 60_000;
  return wall % DAY ? +value : wall;
}

/** Formats a date for one input type. Other text is left as it is. */
function dateFormat(read: (value: unknown) => number, write: (iso: string, time: number) => string): DateFormat {
  return (value) => {
    const time = read(value);
    return Number.isNaN(time) ? value : write(new Date(time).toISOString(), time);
  };
}

/** An ISO week belongs to the year that its Thursday is in. */
function isoWeek(_: string, time: number): string {
  const thursday = new Date(time + (3 - ((new Date(time).getUTCDay() + 6) % 7)) * DAY);
  const year = String(thursday.getUTCFullYear()).padStart(4, "0");
  const week = Math.floor((+thursday - Date.parse(`${year}-01-01`)) / (7 * DAY)) + 1;
  return `${year}-W${String(week).padStart(2, "0")}`;
}

/** How each input type needs a value that has no model type to format it. */
export const DATE_FORMATS: Readonly<Record<string, DateFormat>> = {
  date: dateFormat(dayOf, (iso) => iso.slice(0, 10)),
  time: dateFormat(instantOf, (iso) => iso.slice(11, 23)),
  "datetime-local": dateFormat(instantOf, (iso) => iso.slice(0, 19)),
  month: dateFormat(dayOf, (iso) => iso.slice(0, 7)),
  week: dateFormat(dayOf, isoWeek),
};

export function withoutSeconds(format: DateFormat): DateFormat {
  return (value) => String(format(value)).replace(/(\d\d:\d\d):[\d.]{1,99}$/, "$1");
}

/** Whether a `Date` is a calendar day, with no time of day. */
export function isDay(date: Date): boolean {
  return dayOf(date) % DAY === 0;
}

const NUMBER = /^-?(\d{1,1000}|\d{0,1000}\.\d{1,1000})(e[+-]?\d{1,1000})?$/i;

const ACCEPTED: Readonly<Record<string, RegExp>> = {
  number: NUMBER,
  range: NUMBER,
  color: /^#[\da-f]{6}$/i,
  date: /^(?!0000)\d{4}-\d\d-\d\d$/,
  time: /^([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d{1,3})?)?$/,
  "datetime-local": /^(?!0000)\d{4}-\d\d-\d\dT([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d{1,3})?)?$/,
  month: /^(?!0000)\d{4}-(0[1-9]|1[0-2])$/,
  week: /^(?!0000)\d{4}-W(0[1-9]|[1-4]\d|5[0-3])$/,
};

/** These inputs take one format only. */
export function isStrict(type: string): boolean {
  return type in ACCEPTED;
}

/** Whether a strict input would show this text. A browser drops any other, and posts a blank in its place. */
export function accepts(type: string, text: string): boolean {
  if (!ACCEPTED[type]?.test(text)) return false;
  if (type === "number" || type === "range") return Number.isFinite(+text);
  // 28 December is always in a year's last week.
  if (type === "week") return text <= isoWeek("", Date.parse(`${text.slice(0, 4)}-12-28`));
  return !type.startsWith("date") || !Number.isNaN(instantOf(text));
}
