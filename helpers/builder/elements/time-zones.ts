import type { Choices } from "../../model/choices.js";
import { memo } from "../../model/memo.js";
import { offset } from "../../model/types/date-text.js";
import { UsageError } from "../../model/usage-error.js";
import { say } from "../../model/wording.js";
import { canonicalZone } from "../../model/zones.js";
import type { RowScope } from "../rendering.js";
import { BoundField, type ControlOptions } from "./bound-field.js";
import { declaredChoices } from "./picks.js";
import { type SelectOptions, select } from "./select.js";

/** The zones that come first: their names, or a pattern that those match. */
export type PriorityZones = readonly string[] | RegExp;

export interface TimeZoneSelectOptions extends SelectOptions {
  /** Is chosen in a new record that has no zone. */
  readonly default?: string;
}

/** `Intl` lists these zones under names that IANA has since replaced, and by which few people would look for them. */
const RENAMED: Readonly<Record<string, string>> = {
  "Africa/Asmera": "Africa/Asmara",
  "America/Godthab": "America/Nuuk",
  "Asia/Calcutta": "Asia/Kolkata",
  "Asia/Katmandu": "Asia/Kathmandu",
  "Asia/Rangoon": "Asia/Yangon",
  "Asia/Saigon": "Asia/Ho_Chi_Minh",
  "Atlantic/Faeroe": "Atlantic/Faroe",
  "Europe/Kiev": "Europe/Kyiv",
  "Pacific/Enderbury": "Pacific/Kanton",
  "Pacific/Ponape": "Pacific/Pohnpei",
  "Pacific/Truk": "Pacific/Chuuk",
};

/** Minutes ahead of UTC outside summer time. */
function standardOffset(zone: string): number {
  const year = new Date().getUTCFullYear();
  return Math.min(...[0, 6].map((month) => offset(Date.UTC(year, month, 1), zone))) / 60_000;
}

function labelAt(zone: string, minutes: number): string {
  const clock = new Date(Math.abs(minutes) * 60_000).toISOString().slice(11, 16);
  return `(GMT${minutes < 0 ? "-" : "+"}${clock}) ${zone.replaceAll("_", " ")}`;
}

/** Every zone's label by its name, from west to east. Finding the offsets is slow, so it is done once for each year. */
const allZones = memo((_year): ReadonlyMap<string, string> => {
  const names = new Set([...Intl.supportedValuesOf("timeZone").map((zone) => RENAMED[zone] ?? zone), "UTC"]);
  const zones = [...names].sort().map((zone) => [zone, standardOffset(zone)] as const);
  return new Map(zones.sort(([, a], [, b]) => a - b).map(([zone, minutes]) => [zone, labelAt(zone, minutes)]));
});

function checkedZones(names: unknown): readonly string[] {
  if (!Array.isArray(names)) throw new UsageError("timeZoneSelect takes its priority zones as a list or a RegExp.");
  const wrong = names.findIndex((zone) => !canonicalZone(zone));
  if (wrong < 0) return names;
  throw new UsageError(`timeZoneSelect does not know the zone "${names[wrong]}". Use a name such as "Europe/Berlin".`);
}

export function timeZoneSelect(
  scope: RowScope,
  name: string,
  priority: PriorityZones | null | undefined,
  { default: usual, ...options }: TimeZoneSelectOptions = {},
  htmlOptions?: ControlOptions,
): string {
  const { rendering } = scope;
  const { field, value, takesDefault } = new BoundField(scope, name);
  const all = allZones(String(new Date().getUTCFullYear()));
  const declared = field.options ? declaredChoices(field, scope) : undefined;
  const offered = declared ? declared.map((choice) => String(choice.value)) : [...all.keys()];
  const first =
    priority instanceof RegExp ? offered.filter((zone) => zone.search(priority) >= 0) : checkedZones(priority ?? []);
  const selected = options.selected ?? (!value && takesDefault && usual ? checkedZones([usual])[0] : undefined);
  // A value under another name for a zone is posted as it is stored. `select` keeps one that is no zone at all.
  const held = String(selected ?? value ?? "");
  const alias = !offered.includes(held) && canonicalZone(held) ? [held] : [];
  const choice = (zone: string): [string, string] => [
    all.get(zone) ?? (canonicalZone(zone) ? labelAt(zone, standardOffset(zone)) : zone),
    zone,
  ];
  const others = [...alias, ...offered].filter((zone) => !first.includes(zone)).map(choice);
  const choices: Choices = first.length
    ? [
        [say(rendering.catalogue, "suggested_zones"), [...new Set(first)].map(choice)],
        [say(rendering.catalogue, "other_zones"), others],
      ]
    : others;
  return select(scope, name, choices, { ...options, selected }, htmlOptions);
}
