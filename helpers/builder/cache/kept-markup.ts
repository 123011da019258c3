/** The markup of a text field, which later forms of its model use too if they have its language and built-in theme. */
import type { Catalogue } from "../../model/catalogue.js";
import { entryOf } from "../../model/memo.js";
import { ruleOf } from "../../model/rules/rule.js";
import type { Field, Shape } from "../../model/shape.js";
import { builtInTypes } from "../../model/types/define.js";
import type { RowScope } from "../rendering.js";
import type { FullTheme } from "../themes.js";
import { type CachedMarkup, type GapRenderer, withGaps } from "./markup-cache.js";

/** False stands for markup that was found unfit to keep. */
export type KeptMarkup = WeakMap<Shape, Map<Field, Map<string, CachedMarkup | false>>>;

// Options may hold text that differs with each request, so the number and the size of a field's entries are limited.
const MOST_ENTRIES = 32;
const LONGEST_KEY = 1000;

const kept = new WeakMap<Catalogue, WeakMap<FullTheme, KeptMarkup>>();

export function keptMarkupFor(catalogue: Catalogue, theme: FullTheme): KeptMarkup {
  const byTheme = entryOf(kept, catalogue, () => new WeakMap());
  return entryOf(byTheme, theme, () => new WeakMap());
}

/** An application's own rule or type may imply other attributes at another time, such as today's date as `max`. */
function isSameEachTime(field: Field): boolean {
  return builtInTypes.has(field.type) && field.rules.map(ruleOf).every((rule) => rule.builtIn || !rule.attributes);
}

/**
 * As `cachedMarkup`, but for every form. `key` and `render` must hold nothing of a record. It gives undefined for a
 * field whose markup cannot be kept.
 */
export function keptMarkup(scope: RowScope, field: Field, key: string, render: GapRenderer): CachedMarkup | undefined {
  const { rendering, row } = scope;
  // The markup of a field with `when` or `compute` depends on other fields.
  if (!rendering.keptMarkup || field.when || field.compute || key.length > LONGEST_KEY) return undefined;
  const byField = entryOf(rendering.keptMarkup, row.shape, () => new Map());
  const byKey = entryOf(byField, field, () => new Map());
  let markup = byKey.get(key);
  if (markup === undefined) {
    if (byKey.size >= MOST_ENTRIES) byKey.clear();
    const before = rendering.posts;
    const made = isSameEachTime(field) && withGaps(scope, render);
    // A control that adds a hidden input to its form must be rendered in each form.
    markup = rendering.posts === before && made;
    byKey.set(key, markup);
  }
  return markup || undefined;
}
