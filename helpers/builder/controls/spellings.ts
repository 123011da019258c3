const DAY = 86_400_000;

/** Spells a `Date` or an ISO string for one input type, in UTC. Other text is left as it is. */
function fromInstant(spell: (iso: string, time: number) => string): (value: unknown) => unknown {
  return (value) => {
    const zoneless = typeof value === "string" && /T[\d:.]+$/.test(value);
    const dated = value instanceof Date || /^\d{4}-\d\d-\d\d/.test(String(value));
    const time = dated ? +new Date(zoneless ? `${value}Z` : (value as string)) : Number.NaN;
    return Number.isNaN(time) ? value : spell(new Date(time).toISOString(), time);
  };
}

/** An ISO week belongs to the year that its Thursday is in. */
function isoWeek(_: string, time: number): string {
  const thursday = new Date(time + (3 - ((new Date(time).getUTCDay() + 6) % 7)) * DAY);
  const year = thursday.getUTCFullYear();
  const week = Math.floor((+thursday - Date.UTC(year, 0, 1)) / (7 * DAY)) + 1;
  return `${year}-W${String(week).padStart(2, "0")}`;
}

/** How each input type needs a value that has no model type to format it. */
export const SPELLINGS: Readonly<Record<string, (value: unknown) => unknown>> = {
  date: fromInstant((iso) => iso.slice(0, 10)),
  time: fromInstant((iso) => iso.slice(11, 23)),
  "datetime-local": fromInstant((iso) => iso.slice(0, 19)),
  month: fromInstant((iso) => iso.slice(0, 7)),
  week: fromInstant(isoWeek),
};

export function colorOf(text: string | null): string {
  return /^#[\da-f]{6}$/i.test(text ?? "") ? (text as string).toLowerCase() : "#000000";
}
