import { entryOf } from "../../model/memo.js";
import type { Place } from "../../model/paths.js";
import { escapeText, SafeHtml } from "../html.js";
import type { RowScope } from "../rendering.js";

/** Markup that is the same in every row but for the row's place and one value, which may have a label. */
export type CachedMarkup = (place: Place, value: string, label: string) => string;

// Unguessable, so that no label or option can be taken for a gap.
const GAP = `gap${crypto.randomUUID().slice(0, 8)}`;
const PLACE: Place = { name: `${GAP}0`, id: `${GAP}1`, path: `${GAP}2` };
const VALUE = `${GAP}3`;
const LABEL = `${GAP}4`;

/** Renders with the given stand-ins for the place, the value and its label. */
export type GapRenderer = (scope: RowScope, value: string, label: string) => string;

export function withGaps(scope: RowScope, render: GapRenderer): CachedMarkup {
  return cut(render({ ...scope, place: PLACE }, VALUE, LABEL));
}

function cut(markup: string): CachedMarkup {
  const [first = "", ...rest] = markup.split(GAP);
  const gaps = rest.map((part) => Number(part[0]));
  const texts = rest.map((part) => part.slice(1));
  return (place, value, label) => {
    let filled = first;
    for (let at = 0; at < gaps.length; at++) {
      const gap = gaps[at];
      filled += gap === 1 ? place.id : gap === 0 ? place.name : gap === 2 ? place.path : gap === 3 ? value : label;
      filled += texts[at];
    }
    return filled;
  };
}

/**
 * Renders once for the rows of a `fieldsFor`, with gaps for the place and the value, and from then on only fills them
 * in. `member` and `key` must tell apart everything else that the markup depends on. Places need no escaping: they are
 * made of checked names and keys. `label` is markup.
 */
export function cachedMarkup(
  scope: RowScope,
  member: object,
  key: string,
  value: string,
  render: GapRenderer,
  label = "",
): string {
  const byKey = scope.template ? entryOf(scope.template.markupCache, member, () => new Map()) : new Map();
  return entryOf(byKey, key, () => withGaps(scope, render))(scope.place, escapeText(value), label);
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
