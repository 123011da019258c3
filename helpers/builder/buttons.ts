import { isOptions } from "../model/definition/option-checks.js";
import { entryOf } from "../model/memo.js";
import { joinPath } from "../model/paths.js";
import { plainText } from "../model/plain-text.js";
import { canAdd, canRemove, type RowAction, rowIntent } from "../model/row-edits.js";
import type { Data } from "../model/shape.js";
import { UsageError } from "../model/usage-error.js";
import { interpolate, say } from "../model/wording.js";
import { addBinding } from "./binding.js";
import { cachedMarkup, optionsKey } from "./cache/markup-cache.js";
import { rowValues } from "./conditions/row-values.js";
import { type Content, escapeText, raw, toMarkup } from "./html.js";
import { modelWords, nameOfRow } from "./model-words.js";
import { checkValues, wording } from "./option-checks.js";
import type { RowScope } from "./rendering.js";
import { type Attributes, flatten, startTag, tag } from "./tag.js";

/** A button's text and HTML attributes. A `class` replaces the theme's. */
export interface ButtonOptions extends Attributes {
  readonly label?: Content;
  /** Text is a question to ask first, which needs the script from `formScripts()`. Anything else is an attribute. */
  readonly confirm?: string | number | boolean | null;
}

export interface AddItemOptions extends ButtonOptions {
  /** The name of the class that the new row's viewmodel is made from. */
  readonly viewmodel?: string;
  /**
   * The new row starts with these values over its defaults. They are posted, and so checked, as input is. What is not
   * an object of values is an attribute.
   */
  readonly values?: Attributes[string];
}

const PHRASES = { remove: "remove", up: "move_up", down: "move_down" } as const;

function submitText(
  { rendering: { catalogue, subject, isQuery, root } }: RowScope,
  persisted = subject.root.persisted,
): string {
  const { shape } = subject.root;
  // Any other GET form has the texts of `create` and `update`, which applications translate and tests press.
  const isSearch = isQuery && (!root.name || subject.form?.reading.isQuery);
  const action = isSearch ? "search" : persisted ? "update" : "create";
  const text = catalogue.find(`helpers.submit.${shape.name}.${action}`, `helpers.submit.${action}`) ?? "";
  return interpolate(text, { model: catalogue.messageContext(shape, "base").model }, catalogue.locale);
}

/** A button's attributes, with `confirm` as the one that the script looks for. */
function buttonAttributes(options: Attributes | undefined): Data {
  const all = flatten(options);
  const { confirm, ...given } = all;
  checkValues("A button", { confirm }, { confirm: wording });
  return confirm && typeof confirm !== "boolean" && typeof confirm !== "number"
    ? { ...given, "data-ko-confirm": confirm }
    : all;
}

/** Among bare names, a button's would be one more in the address. */
function usualName({ rendering }: RowScope, name: string): string | undefined {
  return rendering.root.name ? name : undefined;
}

/** A binding that writes a button's text. */
const BOUND_TEXT = /(^|[,{])\s*(text|html|value)\s*:/;

/** The start tag of a submit button. `usual` says that its text is the builder's own. */
function submitTag(scope: RowScope, name: string, own: Data, given: Data, usual: boolean): string {
  const { theme, subject, submits } = scope.rendering;
  // A form that saves in the page goes on to update the record that it has created, and its button must say so.
  const changes =
    usual && !scope.rendering.isQuery && !subject.root.persisted && !BOUND_TEXT.test(String(given["data-bind"]));
  const later = changes ? submitText(scope, true) : null;
  const markup = startTag(name, { class: theme.submit || undefined, ...own, "data-update": later, ...given });
  submits.add(markup);
  return markup;
}

export function submit(scope: RowScope, text: string | undefined, options?: Attributes): string {
  const given = buttonAttributes(options);
  const own = { type: "submit", name: usualName(scope, "commit"), value: text ?? submitText(scope) };
  return submitTag(scope, "input", own, given, text == null && !("value" in given));
}

export function button(scope: RowScope, text: Content, options?: Attributes): string {
  const start = submitTag(
    scope,
    "button",
    { name: usualName(scope, "button"), type: "submit" },
    buttonAttributes(options),
    text == null,
  );
  return `${start}${toMarkup(text ?? submitText(scope))}</button>`;
}

/** A button that only the script can act on. */
export function scriptButton({ rendering }: RowScope, text: Content, binding: string, options?: Attributes): string {
  const attributes = { type: "button", class: rendering.theme.button || undefined, ...buttonAttributes(options) };
  return tag("button", addBinding(attributes, binding), toMarkup(text));
}

/** Tags, and the character references that `escapeText` does not write. In a button these are usually icons. */
const DECORATION = /<[^>]*>|&(?!(?:amp|lt|gt|quot|#39);)#?\w+;/g;

/** The words that a label shows, if it has any. */
function wordsIn(label: Content): string | undefined {
  const text = typeof label === "string" ? label : plainText(raw(toMarkup(label).replace(DECORATION, " ")));
  return /\p{L}/u.test(text) ? text : undefined;
}

/** A submit button that the script takes over. `row` names its row for those who cannot see which it is in. */
function rowButton(
  scope: RowScope,
  intent: string,
  usual: string,
  row: string,
  { label = usual, ...options }: ButtonOptions,
): string {
  const { rendering } = scope;
  const submits = rendering.subject.isParsed;
  rendering.hasRowButtons = submits;
  const given = buttonAttributes(options);
  const words = wordsIn(label);
  // An icon says nothing to a screen reader, so then the usual words stand in for it.
  const action = words ?? usual;
  const named = row
    ? { "aria-label": say(rendering.catalogue, "row_action", { action, row }), "data-label": action }
    : { "aria-label": words ? undefined : action };
  const own = { type: submits ? "submit" : "button", name: "_intent", value: intent, formnovalidate: submits };
  return tag(
    "button",
    { ...own, class: rendering.theme.button || undefined, ...(given["aria-label"] ? {} : named), ...given },
    toMarkup(label),
  );
}

export function addItem(scope: RowScope, name: string, { viewmodel, values, ...options }: AddItemOptions = {}): string {
  const { rendering, row } = scope;
  const { catalogue } = rendering;
  const association = rendering.subject.association(row, name);
  const usual = say(catalogue, "add", modelWords(catalogue.rowLabel(row.shape, association)));
  const hidden = !canAdd(association, row.shown(name).length);
  const presets = isOptions(values) ? values : undefined;
  const intent = rowIntent(
    "add",
    joinPath(scope.place.path, name),
    presets && rowValues(rendering, association, presets),
  );
  return rowButton(scope, intent, usual, nameOfRow(row, catalogue), {
    hidden,
    "data-viewmodel": viewmodel,
    values: presets ? undefined : values,
    ...options,
  });
}

export function editButton(scope: RowScope, action: Exclude<RowAction, "add">, options?: ButtonOptions): string {
  const { row, rendering } = scope;
  const { association } = row;
  if (!association) {
    throw new UsageError(
      "removeItem, moveUp and moveDown act on a row. Call them on the builder that fieldsFor passes to its block.",
    );
  }
  if (action === "remove" ? !canRemove(association, row.persisted) : !association.many) return "";
  const render = (at: RowScope, name: string): string =>
    rowButton(at, rowIntent(action, at.place.path), say(rendering.catalogue, PHRASES[action]), name, options ?? {});
  const key = optionsKey(options);
  const name = entryOf(rendering.rowNames, row, () => nameOfRow(row, rendering.catalogue));
  if (key === undefined) return render(scope, name);
  return cachedMarkup(scope, association, action + key, render)(scope.place, escapeText(name));
}
