import { entryOf } from "../../model/memo.js";
import type { Place } from "../../model/paths.js";
import { SafeHtml } from "../html.js";
import type { HelperParts } from "../inputs/wrapped-input.js";
import type { RowScope } from "../rendering.js";

/**
 * Markup that is the same in every row but for the row's place, one value, which may have a label, and the parts that
 * an application's helpers render. It escapes nothing. Places need no escaping: they are made of checked names and keys.
 */
export type CachedMarkup = (place: Place, value: string, label?: string, parts?: HelperParts) => string;

// Unguessable, so that no label or option can be taken for a gap.
const GAP = `gap${crypto.randomUUID().slice(0, 8)}`;
const PLACE: Place = { name: `${GAP}0`, id: `${GAP}1`, path: `${GAP}2` };
const VALUE = `${GAP}3`;
const LABEL = `${GAP}4`;
export const PART_GAPS: Required<HelperParts> = { control: `${GAP}5`, label: `${GAP}6`, error: `${GAP}7` };

/** Renders with the given stand-ins for the place, the value and its label. */
export type GapRenderer = (scope: RowScope, value: string, label: string) => string;

export function withGaps(scope: RowScope, render: GapRenderer): CachedMarkup {
  return cut(render({ ...scope, place: PLACE }, VALUE, LABEL));
}

function cut(markup: string): CachedMarkup {
  const [first = "", ...rest] = markup.split(GAP);
  const gaps = rest.map((part) => Number(part[0]));
  const texts = rest.map((part) => part.slice(1));
  return (place, value, label, parts) => {
    const fills = [place.name, place.id, place.path, value, label, parts?.control, parts?.label, parts?.error];
    let filled = first;
    for (let at = 0; at < gaps.length; at++) filled = filled + fills[gaps[at] as number] + texts[at];
    return filled;
  };
}

/**
 * Renders once for the rows of a `fieldsFor`, with gaps to fill in for each. `member` and `key` must tell apart
 * everything else that the markup depends on.
 */
export function cachedMarkup(scope: RowScope, member: object, key: string, render: GapRenderer): CachedMarkup {
  const byKey = scope.template ? entryOf(scope.template.markupCache, member, () => new Map()) : new Map();
  return entryOf(byKey, key, () => withGaps(scope, render));
}

/** Whether JSON tells this value from every other. */
function isPlain(value: unknown, depth: number): boolean {
  if (value === null || value instanceof SafeHtml) return true;
  if (typeof value !== "object")
    return typeof value === "string" || typeof value === "boolean" || Number.isFinite(value);
  // JSON leaves out what an object inherits. The limit on depth keeps clear of records that refer to each other.
  const open = depth < 6 && (Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype);
  return open && Object.values(value).every((each) => isPlain(each, depth + 1));
}

/** Options as part of a cache key. Undefined if they cannot be one. */
export function optionsKey(options: object | undefined): string | undefined {
  return !options ? "" : isPlain(options, 0) ? JSON.stringify(options) : undefined;
}
