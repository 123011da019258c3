import { errorId, hintId } from "../model/paths.js";
import { ruleOf } from "../model/rules/rule.js";
import type { Data, Field, Member } from "../model/shape.js";
import { typeOf } from "../model/types/type.js";
import { unknownName } from "../model/usage-error.js";
import { say } from "../model/wording.js";
import { runBlock } from "./block.js";
import * as builtIn from "./controls/built-in.js";
import { type Control, type ControlInput, controls } from "./define-control.js";
import { fieldOf } from "./elements/bound-field.js";
import { collectionChoices } from "./elements/collection.js";
import { labelText, markFor } from "./elements/label.js";
import { offeredChoices } from "./elements/picks.js";
import type { FormBuilder } from "./form-builder.js";
import { type Content, html, raw, toMarkup } from "./html.js";
import { attributesIn, type InputOptions } from "./input-options.js";
import type { RowScope } from "./rendering.js";
import { storedNote } from "./stored-note.js";
import { type Attributes, flatten, tag, tokens, withClass } from "./tag.js";
import { contentsOf, type Part, type Wrapper, type WrapperElement } from "./wrappers.js";

/** One call of `f.input` or `f.inputField`. */
export interface Input {
  readonly field: Field;
  readonly control: Control;
  readonly options?: InputOptions;
  /** The markup of a block, which stands for the control. */
  readonly block?: () => string;
}

const ALIASES = new Map(Object.entries(builtIn).map(([alias, { name }]) => [alias, name]));

function usualControl(field: Field, hasChoices: boolean): string {
  const { file, control } = typeOf(field);
  if (file) return control ?? "file";
  if (hasChoices) return field.list ? "checkboxes" : "select";
  if (field.list) return "textarea";
  const suggested = control === "string" && field.rules.map((rule) => ruleOf(rule).control).find(Boolean);
  return suggested || (control ?? "string");
}

export function inputFor(scope: RowScope, name: string, options?: InputOptions, block?: () => string): Input {
  // An inferred field's control is only a guess from its name and values, and a collection overrules it.
  const field = fieldOf(scope, name, options?.collection && { control: undefined });
  const asked = options?.as ?? field.control ?? usualControl(field, !!(options?.collection || field.options));
  const wanted = typeof asked === "object" ? asked.name : asked;
  const control = controls.get(wanted) ?? controls.get(ALIASES.get(wanted) ?? "");
  if (!control) throw unknownName("f.input", "control", String(wanted), [...controls.keys()]);
  return { field, control, options, block };
}

/** The hint that was given, else the catalogue's, else what the field's time zone or list calls for. */
export function hintText({ rendering: { catalogue }, row }: RowScope, member: Member, input?: Input): Content {
  const given = input?.options?.hint;
  if (given !== undefined && given !== true) return given;
  const zone = "timeZone" in member && member.timeZone ? say(catalogue, "time_zone", { zone: member.timeZone }) : null;
  const lines = input?.field.list && input.control.name === "textarea" ? say(catalogue, "one_per_line") : null;
  return catalogue.hint(row.shape, member) ?? zone ?? lines;
}

export function hintTag(
  { rendering: { theme }, place }: RowScope,
  name: string,
  text: Content,
  more?: Attributes,
): string {
  if (!text) return "";
  return tag(theme.hintTag ?? "div", withClass(theme.hint, { id: hintId(place, name), ...more }), toMarkup(text));
}

function controlMarkup(f: FormBuilder, scope: RowScope, input: Input, attributes: Data): string {
  const { field, control, options = {} } = input;
  const { theme, catalogue } = scope.rendering;
  const withDefaults: Data = { ...options };
  for (const [key, value] of Object.entries(control.options ?? {})) withDefaults[key] ??= value;
  const choices: ControlInput["choices"] = () => offeredChoices(scope, field.name, collectionChoices(options));
  const given = {
    name: field.name,
    field,
    attributes,
    options: withDefaults,
    theme,
    locale: catalogue.locale,
    choices,
  };
  return runBlock(`the control "${control.name}"`, () => control.render(f, given), undefined);
}

/** The themed control alone. `hint: true` links it to an `f.hint` elsewhere. */
export function inputField(f: FormBuilder, scope: RowScope, input: Input): string {
  const { field, control, options = {} } = input;
  const attributes = attributesIn(options, control);
  if (options.label === false) attributes["aria-label"] ??= labelText(scope, field.name);
  if (options.hint && control.layout !== "bare") {
    attributes["aria-describedby"] = tokens(attributes["aria-describedby"], hintId(scope.place, field.name));
  }
  return controlMarkup(f, scope, input, attributes);
}

/** The wrapper that was asked for, else the theme's for the control, else its one for the control's layout. */
function wrapperFor({ rendering }: RowScope, { control, options }: Input): Wrapper {
  const { wrappers } = rendering.formTheme;
  const name = options?.wrapper ?? [control.name, control.layout].find((each) => each && Object.hasOwn(wrappers, each));
  const wrapper = Object.hasOwn(wrappers, name ?? "default") && wrappers[name ?? "default"];
  if (wrapper) return wrapper;
  throw unknownName("The theme", "wrapper", String(name), Object.keys(wrappers));
}

/** Label, control, hint and error in their wrapper. It calls the builder's helpers, so that a subclass can change each. */
export function wrappedInput(f: FormBuilder, scope: RowScope, input: Input): string {
  const { field, control, options = {}, block } = input;
  const { rendering, place, row } = scope;
  const { name } = field;
  const attributes = attributesIn(options, control);
  if (control.layout === "bare") return controlMarkup(f, scope, input, attributes);
  const wrapper = wrapperFor(scope, input);
  const contents = contentsOf(wrapper);
  const elements = contents.filter((each) => typeof each !== "string");
  const described = elements.findLast((each) => each.described);
  const group = control.layout === "group" ? (elements.find((each) => each.tag === "fieldset") ?? wrapper) : undefined;
  const groupTag = group && (group.tag ?? "fieldset");
  const isChoice = contents.includes("choice") && !group;
  const isLabelled = options.label !== false && (contents.includes("label") || contents.includes("choice"));
  // A legend names only the fieldset that it is directly in.
  const hasLegend =
    isLabelled && groupTag === "fieldset" && group?.parts.some((each) => /^(label|choice)$/.test(`${each}`));
  const invalid = rendering.errors.has(row, name);

  return rendering.inWrapper(wrapper, described && errorId(place, name), (theme) => {
    const hint = contents.includes("hint") ? hintText(scope, field, input) : undefined;
    const hintedBy = hint ? (options.hintHtml?.id ?? hintId(place, name)) : undefined;
    if (!isLabelled && !group) attributes["aria-label"] ??= labelText(scope, name);
    if (hint && !described) attributes["aria-describedby"] = tokens(attributes["aria-describedby"], hintedBy);
    // The note is taken before the control can have it, so that it does not come between a checkbox and its label.
    const note = storedNote(scope, field);
    const body = block ? block() : controlMarkup(f, scope, input, attributes);

    const labelTag = (): string => {
      const given = options.label === true ? undefined : options.label;
      const mark = markFor(scope, input, attributes.required);
      const text = mark ? html`${given ?? labelText(scope, name)} ${raw(mark)}` : given;
      if (group) {
        const caption = toMarkup(text ?? labelText(scope, name));
        return tag(hasLegend ? "legend" : "div", withClass(theme.legend, options.labelHtml), caption);
      }
      const own = withClass(isChoice ? theme.choiceLabel : theme.label, { for: attributes.id, ...options.labelHtml });
      return f.label(name, text, own).toString();
    };
    const label = isLabelled ? labelTag() : "";
    const parts: Record<Part, string> = {
      label,
      control: body + note,
      choice: (isChoice && label ? tag("div", withClass(theme.choice), body + label) : label + body) + note,
      hint: hintTag(scope, name, hint, options.hintHtml),
      error: options.error !== false && contents.includes("error") ? f.error(name, options.errorHtml).toString() : "",
    };

    const render = (element: WrapperElement): string => {
      const inside = element.parts.map((each) => (typeof each === "string" ? parts[each] : render(each))).join("");
      const isRoot = element === wrapper;
      if (!inside && !isRoot) return "";
      const given = flatten(isRoot ? options.wrapperHtml : undefined);
      const themed = flatten(element.html);
      const classes = tokens(element.class ?? (isRoot && theme.wrapper), themed.class);
      const own = withClass(classes, { ...themed, ...given, class: given.class });
      const invalidClass = element.invalidClass ?? (isRoot ? theme.invalidWrapper : undefined);
      if (invalid) own.class = tokens(own.class, invalidClass);
      // The browser knows the classes of the form's theme, and is told here of any others.
      if (invalidClass !== (isRoot ? rendering.formTheme.invalidWrapper : undefined)) {
        own["data-invalid-class"] = invalidClass ?? "";
      }
      if (element === group && groupTag !== "fieldset") own.role ??= "group";
      if (element === group && !hasLegend) own["aria-label"] ??= labelText(scope, name);
      if (element === described) {
        own["aria-describedby"] = tokens([own["aria-describedby"], hintedBy], invalid && errorId(place, name));
        own["data-described"] = errorId(place, name);
      }
      if (isRoot) own["data-field"] = name;
      return tag((element === group ? groupTag : element.tag) ?? "div", own, inside);
    };
    return render(wrapper);
  });
}
