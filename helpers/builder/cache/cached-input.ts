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
import { escapeText } from "../html.js";
import { CACHE } from "../inputs/define-control.js";
import type { Input } from "../inputs/input.js";
import { type HelperPart, helperParts, wrappedInput } from "../inputs/wrapped-input.js";
import type { RowScope } from "../rendering.js";
import { keptMarkup } from "./kept-markup.js";
import { type CachedMarkup, cachedMarkup, type GapRenderer, optionsKey, PART_GAPS } from "./markup-cache.js";

/** Whether this row's markup depends on more than its place, its value and whether it is stored. */
function isUnusual({ rendering, row }: RowScope, { field, block }: Input): boolean {
  const { form } = rendering.subject;
  if (!form || form.showsStored || rendering.isQuery || row.failed || rendering.focus === row) return true;
  // `id` and `_destroy` are no model's own fields, and every model shares them.
  if (field.name === "id" || field.name === "_destroy") return true;
  if (field.options && row.parent && rendering.subject.offers?.vary(field)) return true;
  return !!block || !!field.setOnce || rendering.errors.has(row, field.name);
}

/** The markup that a field shares with other rows or forms, and this row's value for it. `label` is markup. */
interface Shared {
  readonly markup: CachedMarkup;
  readonly value: string;
  readonly label?: string;
}

type InputRenderer = (scope: RowScope, input: Input) => string;

/** Rows that have one reference, or none, differ only in that and its label. */
function sharedLookup(control: BoundField, key: string, render: (scope: RowScope) => string): Shared | undefined {
  const { scope, field } = control;
  const [value, second] = pickedTexts(control);
  if (second !== undefined || searchText(scope.row, field) || isRefreshed(scope, field)) return undefined;
  if (value === undefined)
    return { markup: cachedMarkup(scope, field, `${key} none ${mayNeedEmptying(control)}`, render), value: "" };
  if (choiceSuffix(control, value) !== `_${value}`) return undefined;
  const label = lookupLabels(control, [value]).get(value) ?? "";
  const markup = cachedMarkup(scope, field, `${key} one`, (at, ...reference) => render({ ...at, reference }));
  return { markup, value, label };
}

/** Markup in which only the text differs. A root has no other rows to share it with, so only later forms can. */
function sharedText(
  scope: RowScope,
  input: Input,
  key: string,
  text: string | null,
  render: InputRenderer,
): Shared | undefined {
  const { field, options } = input;
  const withText: GapRenderer = (at, value) => render(at, text ? { ...input, options: { value, ...options } } : input);
  const own = text ? key : `${key} ${text === null ? "none" : "empty"}`;
  const markup =
    keptMarkup(scope, field, own, withText) ?? (scope.row.parent && cachedMarkup(scope, field, own, withText));
  return markup && { markup, value: text ?? "" };
}

/** Undefined if the field has to be rendered afresh. `variant` tells one `render` from another. */
function sharedMarkup(scope: RowScope, input: Input, variant: string, render: InputRenderer): Shared | undefined {
  const caching = input.control[CACHE];
  if (!caching || isUnusual(scope, input)) return undefined;
  const settings = optionsKey(input.options);
  if (settings === undefined) return undefined;
  const { field, options } = input;
  const { row } = scope;
  const control = new BoundField(scope, field.name);
  const key = (row.persisted ? "stored" : mayBeSkipped(row) ? "skippable" : "") + variant + settings;
  const { type } = caching;
  // A `type` of the caller's may format the value another way.
  const retyped = !!settings && /"type":/i.test(settings);
  const asked = retyped ? String(options?.inputHtml?.type ?? options?.type) : type;
  if (asked && needsUnreadableNote(control, asked)) return undefined;
  if (type && !retyped && !(settings && /"multiple":/i.test(settings))) {
    const text = shownText(control, type);
    if (isPlainlyHeld(control, type, text ?? "")) return sharedText(scope, input, key, text, render);
  }
  if (!row.parent) return undefined;
  const asItIs = (at: RowScope): string => render(at, input);
  if (caching.reference) return field.lookup ? sharedLookup(control, key, asItIs) : undefined;
  // Here the value shapes the markup, so each value has its own.
  const value = optionsKey([control.value, control.text(), isAsStored(control)]);
  return value ? { markup: cachedMarkup(scope, field, `${key}=${value}`, asItIs), value: "" } : undefined;
}

/**
 * `f.input`, from the markup of an earlier row or form where it can be. The parts in `own` are rendered for each row,
 * because their helpers are the application's, which may read anything.
 */
export function cachedInput(
  f: FormBuilder,
  scope: RowScope,
  input: Input,
  own: readonly HelperPart[],
  Builder: typeof FormBuilder,
): string {
  let variant = "";
  for (const part of own) variant += part;
  const shared = sharedMarkup(scope, input, variant, (at, each) =>
    wrappedInput(new Builder(at), at, each, Object.fromEntries(own.map((part) => [part, PART_GAPS[part]]))),
  );
  if (!shared) return wrappedInput(f, scope, input);
  const parts = own.length ? helperParts(f, scope, input, own) : undefined;
  // An element around an empty part is left out, so the shared markup does not fit such a part.
  if (parts && own.some((part) => parts[part] === "")) return wrappedInput(f, scope, input, parts);
  return shared.markup(scope.place, escapeText(shared.value), shared.label, parts);
}
