import type { Choices } from "../model/choices.js";
import { hintId } from "../model/paths.js";
import type { Data, Field } from "../model/shape.js";
import { currencySigns } from "../model/types/decimal-text.js";
import { say } from "../model/wording.js";
import { choiceGroup } from "./controls/choice.js";
import { Control, type ControlOptions, fieldOf } from "./controls/control.js";
import { labelText } from "./controls/label.js";
import { shownText } from "./controls/text.js";
import type { FormBuilder } from "./form-builder.js";
import { type Content, escapeText, toMarkup } from "./html.js";
import { type InputKind, type Kind, kindOf, TEXT_KINDS } from "./input-kinds.js";
import type { Scope } from "./rendering.js";
import type { Guess } from "./source.js";
import { optionsKey, stencilled } from "./stencil.js";
import { type Attributes, flatten, tag, tokens, withClass } from "./tag.js";

/** What `f.input` takes. Anything else is an attribute of the control. */
export interface InputOptions extends ControlOptions {
  readonly as?: InputKind;
  /** False leaves only an `aria-label`. */
  readonly label?: Content;
  readonly hint?: Content;
  /** Choices in place of the field's `options`. */
  readonly collection?: Choices;
  readonly prompt?: boolean | string;
  readonly includeBlank?: boolean | string;
  readonly inputHtml?: ControlOptions;
  readonly labelHtml?: Attributes;
  readonly wrapperHtml?: Attributes;
}

function hintOf({ rendering: { catalogue }, row }: Scope, field: Field, kind: Kind): string | undefined {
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

function controlOf(f: FormBuilder, scope: Scope, field: Field, kind: Kind, options: InputOptions, given: Data): string {
  const { theme, catalogue } = scope.rendering;
  const { name, currency } = field;
  const { collection, prompt, includeBlank } = options;
  if (kind === "checkbox") return `${f.checkBox(name, withClass(theme.choiceControl, given))}`;
  if (kind === "file") return `${f.fileField(name, withClass(theme.input, given))}`;
  if (kind === "radio" || kind === "checkboxes") {
    const htmlOptions = withClass(theme.choiceControl, given);
    return choiceGroup(scope, kind === "radio" ? kind : "checkbox", name, {
      choices: collection,
      htmlOptions,
      themed: true,
    });
  }
  if (kind === "select") {
    const blank = includeBlank ?? (prompt || field.list || given.multiple ? undefined : true);
    return `${f.select(name, collection, { prompt, includeBlank: blank }, withClass(theme.select, given))}`;
  }
  const themed = kind === "range" || kind === "color" ? theme[kind] : theme.input;
  const control = `${f[TEXT_KINDS[kind][0]](name, withClass(themed, { inputmode: inputMode(field, kind), ...given }))}`;
  if (!currency) return control;
  const sign = escapeText(currencySigns(`${catalogue.locale} ${currency}`)[1] as string);
  return tag("div", withClass(theme.affixed), tag("span", withClass(theme.affix), sign) + control);
}

function layOut(f: FormBuilder, scope: Scope, field: Field, kind: Kind, options: InputOptions): string {
  const { as: _as, collection: _all, prompt: _prompt, includeBlank: _blank, ...rest } = options;
  const { label, hint = hintOf(scope, field, kind), inputHtml, labelHtml, wrapperHtml, ...attributes } = rest;
  const { theme, errors } = scope.rendering;
  const { name } = field;
  const given = { ...flatten(attributes), ...flatten(inputHtml) };
  if (kind === "hidden") return `${f.hiddenField(name, given)}`;
  const grouped = kind === "radio" || kind === "checkboxes";
  const text = label === true ? undefined : label;
  const hinted = hint ? hintId(scope.place, name) : undefined;
  const named = text === false ? { "aria-label": labelText(scope, name) } : {};
  given["aria-describedby"] = tokens(given["aria-describedby"], hinted);
  const control = controlOf(f, scope, field, kind, options, grouped ? given : { ...named, ...given });
  let body = control;
  if (text !== false && grouped) {
    body = tag("legend", withClass(theme.legend, labelHtml), toMarkup(text ?? labelText(scope, name))) + control;
  } else if (text !== false) {
    const themed = withClass(kind === "checkbox" ? theme.choiceLabel : theme.label, { for: given.id, ...labelHtml });
    const caption = `${f.label(name, text, themed)}`;
    body = kind === "checkbox" ? tag("div", withClass(theme.choice), control + caption) : caption + control;
  }
  if (hint) body += tag("div", withClass(theme.hint, { id: hinted }), toMarkup(hint));
  const wrapper = withClass(theme.wrapper, { ...(grouped && named), ...wrapperHtml, "data-field": name });
  if (errors.has(scope.row, name)) wrapper.class = tokens(wrapper.class, theme.invalidWrapper);
  return tag(grouped ? "fieldset" : "div", wrapper, body + f.error(name));
}

function guessFor({ as }: InputOptions): Guess | undefined {
  return as === "password" || as === "file" ? { type: as } : undefined;
}

/**
 * Label, control, hint and error. `builderAt` gives a builder for another scope if the markup may be reused between
 * rows, which it may not be when a subclass could render each row differently.
 */
export function input(
  f: FormBuilder,
  scope: Scope,
  name: string,
  options?: InputOptions,
  builderAt?: (scope: Scope) => FormBuilder,
): string {
  const { rendering, row } = scope;
  const { form } = rendering.source;
  const all = options ?? {};
  const field = fieldOf(scope, name, form ? undefined : guessFor(all));
  const kind = kindOf(field, all.as, !!all.collection);
  const unusual = !form || form.stale || rendering.focus === row || kind === "file" || field.setOnce || row.failed;
  const key = builderAt && row.parent && !unusual && !rendering.errors.has(row, name) ? optionsKey(options) : undefined;
  if (!builderAt || key === undefined) return layOut(f, scope, field, kind, all);
  const control = new Control(scope, name);
  const type = kind in TEXT_KINDS ? TEXT_KINDS[kind as keyof typeof TEXT_KINDS][1] : undefined;
  const state = row.persisted ? "+" : "-";
  if (!type || type === "password") {
    const picked = type ? "" : JSON.stringify(control.value);
    return stencilled(scope, name + state + key + picked, "", (at) => layOut(builderAt(at), at, field, kind, all));
  }
  return stencilled(scope, key ? name + state + key : name + state, shownText(control, type) ?? "", (at, value) =>
    layOut(builderAt(at), at, field, kind, { value, ...all }),
  );
}
