import { searchText } from "../../model/form/choices/search-text.js";
import { BoundField } from "../elements/bound-field.js";
import { choiceSuffix } from "../elements/choice.js";
import { isPlainlyHeld } from "../elements/holding.js";
import { lookupLabels } from "../elements/lookup-boxes.js";
import { isAsStored, mayBeSkipped, needsUnreadableNote } from "../elements/notes.js";
import { pickedTexts } from "../elements/picks.js";
import { isRefreshed, mayNeedEmptying } from "../elements/refresh.js";
import { shownText } from "../elements/text.js";
import type { FormBuilder } from "../form-builder.js";
import { CACHE } from "../inputs/define-control.js";
import type { Input } from "../inputs/input.js";
import { wrappedInput } from "../inputs/wrapped-input.js";
import type { RowScope } from "../rendering.js";
import { keptMarkup } from "./kept-markup.js";
import { cachedMarkup, type GapRenderer, optionsKey } from "./markup-cache.js";

/** Whether this row's markup depends on more than its place, its value and whether it is stored. */
function isUnusual({ rendering, row }: RowScope, { field, block }: Input): boolean {
  const { form } = rendering.subject;
  if (!form || form.showsStored || rendering.isQuery || row.failed || rendering.focus === row) return true;
  // `id` and `_destroy` are no model's own fields, and every model shares them.
  if (field.name === "id" || field.name === "_destroy") return true;
  if (field.options && row.parent && rendering.subject.offers?.vary(field)) return true;
  return !!block || !!field.setOnce || rendering.errors.has(row, field.name);
}

/** Rows that have one reference, or none, differ only in that and its label. */
function cachedLookup(control: BoundField, key: string, render: (scope: RowScope) => string): string | undefined {
  const { scope, field } = control;
  const [text, second] = pickedTexts(control);
  if (second !== undefined || searchText(scope.row, field) || isRefreshed(scope, field)) return undefined;
  if (text === undefined) return cachedMarkup(scope, field, `${key} none ${mayNeedEmptying(control)}`, "", render);
  if (choiceSuffix(control, text) !== `_${text}`) return undefined;
  const label = lookupLabels(control, [text]).get(text);
  return cachedMarkup(scope, field, `${key} one`, text, (at, ...reference) => render({ ...at, reference }), label);
}

/** Markup in which only the text differs. A root has no other rows to share it with, so only later forms can. */
function cachedText(
  scope: RowScope,
  input: Input,
  key: string,
  text: string | null,
  Builder: typeof FormBuilder,
): string | undefined {
  const { field, options } = input;
  const render: GapRenderer = (at, value) =>
    wrappedInput(new Builder(at), at, text ? { ...input, options: { value, ...options } } : input);
  const own = text ? key : `${key} ${text === null ? "none" : "empty"}`;
  const kept = keptMarkup(scope, field, own, text ?? "", render);
  return kept ?? (scope.row.parent && cachedMarkup(scope, field, own, text ?? "", render));
}

/** `f.input` from the markup of an earlier row or form. Undefined if it has to be rendered afresh. */
export function cachedInput(scope: RowScope, input: Input, Builder: typeof FormBuilder): string | undefined {
  const caching = input.control[CACHE];
  if (!caching || isUnusual(scope, input)) return undefined;
  const settings = optionsKey(input.options);
  if (settings === undefined) return undefined;
  const { field, options } = input;
  const { row } = scope;
  const control = new BoundField(scope, field.name);
  const key = row.persisted ? `stored${settings}` : mayBeSkipped(row) ? `skippable${settings}` : settings;
  const { type } = caching;
  // A `type` of the caller's may format the value another way.
  const retyped = !!settings && /"type":/i.test(settings);
  const asked = retyped ? String(options?.inputHtml?.type ?? options?.type) : type;
  if (asked && needsUnreadableNote(control, asked)) return undefined;
  if (type && !retyped && !(settings && /"multiple":/i.test(settings))) {
    const text = shownText(control, type);
    if (isPlainlyHeld(control, type, text ?? "")) return cachedText(scope, input, key, text, Builder);
  }
  if (!row.parent) return undefined;
  const render = (at: RowScope): string => wrappedInput(new Builder(at), at, input);
  if (caching.reference) return field.lookup ? cachedLookup(control, key, render) : undefined;
  // Here the value shapes the markup, so each value has its own.
  const value = optionsKey([control.value, control.text(), isAsStored(control)]);
  return value && cachedMarkup(scope, field, `${key}=${value}`, "", render);
}
