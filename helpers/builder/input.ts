import { hintId } from "../model/paths.js";
import type { Data, Field } from "../model/shape.js";
import { currencySigns } from "../model/types/decimal-text.js";
import { UsageError } from "../model/usage-error.js";
import { say } from "../model/wording.js";
import { type Accessor, collectionChoices } from "./elements/collection.js";
import type { ControlOptions } from "./elements/control.js";
import { choiceGroup } from "./elements/group.js";
import { labelText } from "./elements/label.js";
import type { FormBuilder } from "./form-builder.js";
import { type Content, escapeText, toMarkup } from "./html.js";
import { type InputKind, type Kind, TEXT_KINDS } from "./input-kinds.js";
import type { RowScope } from "./rendering.js";
import { storedNote } from "./stored-note.js";
import { type Attributes, flatten, tag, tokens, withClass } from "./tag.js";

/** What `f.input` takes. Anything else is an attribute of the control. */
export interface InputOptions extends ControlOptions {
  readonly as?: InputKind;
  /** False leaves only an `aria-label`. */
  readonly label?: Content;
  readonly hint?: Content;
  /** False leaves the messages to an `f.error` elsewhere. */
  readonly error?: boolean;
  /** Choices or records, in place of the field's `options`. */
  readonly collection?: object;
  readonly valueMethod?: string | ((item: never) => unknown);
  readonly labelMethod?: string | ((item: never) => unknown);
  readonly prompt?: boolean | string;
  readonly includeBlank?: boolean | string;
  readonly inputHtml?: ControlOptions;
  readonly labelHtml?: Attributes;
  readonly hintHtml?: Attributes;
  readonly errorHtml?: Attributes;
  readonly wrapperHtml?: Attributes;
}

const NOT_ATTRIBUTES = new Set([
  ...["as", "label", "hint", "error", "collection", "valueMethod", "labelMethod", "prompt", "includeBlank"],
  ...["inputHtml", "labelHtml", "hintHtml", "errorHtml", "wrapperHtml"],
]);

/** One call of `f.input`. */
export interface Input {
  readonly field: Field;
  readonly kind: Kind;
  readonly options?: InputOptions;
  /** The markup of a block, which stands for the control. */
  readonly block?: () => string;
}

function hintOf({ rendering: { catalogue }, row }: RowScope, { field, kind, options }: Input): Content {
  if (options?.hint !== undefined && options.hint !== true) return options.hint;
  const zone = field.timeZone && say(catalogue, "time_zone", { zone: field.timeZone });
  const lines = field.list && kind === "textarea" ? say(catalogue, "one_per_line") : undefined;
  return catalogue.hint(row.shape, field) ?? zone ?? lines;
}

/** A numeric keypad has no minus sign on some phones, so it is asked for only where none is needed. */
function inputMode({ rules }: Field, kind: Kind): string | undefined {
  if (kind !== "integer" && kind !== "decimal") return undefined;
  const limits = rules.find(({ name }) => name === "numericality")?.options;
  const signed = !(Number(limits?.greaterThan ?? limits?.greaterThanOrEqualTo) >= 0);
  return signed ? undefined : kind === "integer" ? "numeric" : "decimal";
}

const lettersOf = (name: string): string => [...name.toLowerCase().replaceAll("_", "")].sort().join("");

/** What is no option becomes an attribute, so these are caught: snake_case, swapped letters and the model's words. */
const NEAR_MISSES = new Map([
  ...[...NOT_ATTRIBUTES].map((name) => [lettersOf(name), name] as const),
  ...["options", "choices"].map((name) => [lettersOf(name), "collection"] as const),
]);

function attributesIn(options: InputOptions): Data {
  const attributes: Data = {};
  for (const key in options) {
    if (NOT_ATTRIBUTES.has(key)) continue;
    const meant = NEAR_MISSES.get(lettersOf(key));
    if (meant) throw new UsageError(`f.input has no option "${key}". Did you mean "${meant}"?`);
    attributes[key] = options[key];
  }
  return flatten(options.inputHtml ? { ...attributes, ...options.inputHtml } : attributes);
}

function chooser(f: FormBuilder, scope: RowScope, { field, kind, options = {} }: Input, given: Data): string {
  const { theme } = scope.rendering;
  const { collection, valueMethod, labelMethod, prompt, includeBlank } = options;
  const choices =
    collection && collectionChoices(collection, valueMethod as Accessor<Data>, labelMethod as Accessor<Data>);
  const { selected, checked = selected, includehidden, ...attributes } = given;
  // As in simple_form, `disabled` is true for the whole control, or the values that cannot be chosen.
  const disabled = typeof attributes.disabled === "boolean" ? undefined : attributes.disabled;
  if (disabled !== undefined) attributes.disabled = undefined;
  const shared = { disabled, includeHidden: includehidden as boolean | undefined };
  if (kind === "select") {
    const blank = includeBlank ?? (prompt || field.list || given.multiple ? undefined : true);
    const own = { ...shared, selected: checked, prompt, includeBlank: blank };
    return f.select(field.name, choices, own, withClass(theme.select, attributes)).toString();
  }
  return choiceGroup(scope, kind === "radio" ? kind : "checkbox", field.name, {
    choices,
    options: { ...shared, checked },
    htmlOptions: withClass(theme.choiceControl, attributes),
    layOut: (choice) =>
      tag("div", withClass(theme.choice), `${choice.checkBox()}${choice.label(withClass(theme.choiceLabel))}`),
  });
}

function controlOf(f: FormBuilder, scope: RowScope, input: Input, given: Data): string {
  const { theme, catalogue } = scope.rendering;
  const { field, kind } = input;
  const { name, currency } = field;
  if (kind === "checkbox") return f.checkBox(name, withClass(theme.choiceControl, given)).toString();
  if (kind === "file") return f.fileField(name, withClass(theme.input, given)).toString();
  if (kind === "select" || kind === "radio" || kind === "checkboxes") return chooser(f, scope, input, given);
  const attributes = withClass(kind === "range" || kind === "color" ? theme[kind] : theme.input, given);
  attributes.inputmode ??= inputMode(field, kind);
  const control = f[TEXT_KINDS[kind][0]](name, attributes).toString();
  if (!currency) return control;
  const sign = escapeText(currencySigns(catalogue.locale, currency)[1] as string);
  return tag("div", withClass(theme.affixed), tag("span", withClass(theme.affix), sign) + control);
}

/** Label, control, hint and error. It calls the builder's own helpers, so that a subclass can change each part. */
export function layOut(f: FormBuilder, scope: RowScope, input: Input): string {
  const { field, kind, options = {}, block } = input;
  const { label, labelHtml } = options;
  const { theme, errors } = scope.rendering;
  const { name } = field;
  const given = attributesIn(options);
  if (kind === "hidden") return f.hiddenField(name, given).toString();
  const grouped = kind === "radio" || kind === "checkboxes";
  const text = label === true ? undefined : label;
  const hint = hintOf(scope, input);
  const hinted = hint ? withClass(theme.hint, { id: hintId(scope.place, name), ...options.hintHtml }) : undefined;
  const wrapper = withClass(theme.wrapper, options.wrapperHtml);
  if (text === false) (grouped ? wrapper : given)["aria-label"] ??= labelText(scope, name);
  if (hinted) given["aria-describedby"] = tokens(given["aria-describedby"], hinted.id);
  // Taken before the control can have it, so that it does not come between a checkbox and its label.
  const note = storedNote(scope, field);
  let body = block ? block() : controlOf(f, scope, input, given);
  if (text !== false && grouped) {
    body = tag("legend", withClass(theme.legend, labelHtml), toMarkup(text ?? labelText(scope, name))) + body;
  } else if (text !== false) {
    const themed = withClass(kind === "checkbox" ? theme.choiceLabel : theme.label, { for: given.id, ...labelHtml });
    const caption = f.label(name, text, themed).toString();
    body = kind === "checkbox" ? tag("div", withClass(theme.choice), body + caption) : caption + body;
  }
  body += note;
  if (hinted) body += tag("div", hinted, toMarkup(hint));
  if (options.error !== false) body += f.error(name, options.errorHtml).toString();
  if (errors.has(scope.row, name)) wrapper.class = tokens(wrapper.class, theme.invalidWrapper);
  wrapper["data-field"] = name;
  return tag(grouped ? "fieldset" : "div", wrapper, body);
}
