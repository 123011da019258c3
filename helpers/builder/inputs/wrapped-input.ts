import { errorId, hintId } from "../../model/paths.js";
import type { Data } from "../../model/shape.js";
import { unknownName } from "../../model/usage-error.js";
import { conditionNote, conditionNoteId } from "../conditions/condition-note.js";
import { storedNote } from "../conflicts/stored-note.js";
import { labelText, markFor } from "../elements/label.js";
import type { FormBuilder } from "../form-builder.js";
import { html, raw, toMarkup } from "../html.js";
import type { RowScope } from "../rendering.js";
import { addedTo, flatten, tag, tokens, withClass } from "../tag.js";
import { controlMarkup, hintTag, hintText, type Input, namesOf } from "./input.js";
import { attributesIn } from "./input-options.js";
import { contentsOf, type Part, type Wrapper, type WrapperElement } from "./wrappers.js";

/** The wrapper that was asked for, else the theme's for the control, else its one for the control's layout. */
function wrapperFor({ rendering }: RowScope, { control, options }: Input): Wrapper {
  const { wrappers } = rendering.formTheme;
  const named = (name = ""): Wrapper | undefined => (Object.hasOwn(wrappers, name) ? wrappers[name] : undefined);
  const asked = options?.wrapper;
  const wrapper = asked
    ? named(asked)
    : (namesOf(control).map(named).find(Boolean) ?? named(control.layout) ?? wrappers.default);
  if (!wrapper) throw unknownName("The theme", "wrapper", String(asked), Object.keys(wrappers));
  return wrapper;
}

/** One field in its wrapper. It calls the builder's helpers, so that a subclass can change each part. */
class WrappedInput {
  private readonly contents: readonly (Part | WrapperElement)[];
  /** The element that names the hint and messages in `aria-describedby`, if the control does not. */
  readonly described?: WrapperElement;
  /** The element that holds a group of choices together. */
  private readonly group?: WrapperElement;
  private readonly isLabelled: boolean;
  private hintId?: unknown;

  constructor(
    private readonly f: FormBuilder,
    private readonly scope: RowScope,
    private readonly input: Input,
    private readonly wrapper: Wrapper,
  ) {
    this.contents = contentsOf(wrapper);
    const elements = this.contents.filter((each) => typeof each !== "string");
    this.described = elements.findLast((each) => each.described);
    if (input.control.layout === "group") this.group = elements.find((each) => each.tag === "fieldset") ?? wrapper;
    this.isLabelled = input.options?.label !== false && (this.has("label") || this.has("choice"));
  }

  private has(part: Part): boolean {
    return this.contents.includes(part);
  }

  /** A legend names only the fieldset that it is directly in. */
  private get hasLegend(): boolean {
    const { tag = "fieldset", parts = [] } = this.group ?? {};
    return this.isLabelled && tag === "fieldset" && (parts.includes("label") || parts.includes("choice"));
  }

  private label(attributes: Data): string {
    const { scope, input } = this;
    const { field, options: { label, labelHtml } = {} } = input;
    const { theme } = scope.rendering;
    const given = label === true ? undefined : label;
    const mark = markFor(scope, input, attributes.required);
    const text = mark ? html`${given ?? labelText(scope, field.name)} ${raw(mark)}` : given;
    if (this.group) {
      const caption = toMarkup(text ?? labelText(scope, field.name));
      return tag(this.hasLegend ? "legend" : "div", withClass(theme.legend, labelHtml), caption);
    }
    const own = withClass(this.has("choice") ? theme.choiceLabel : theme.label, { for: attributes.id, ...labelHtml });
    return this.f.label(field.name, text, own).toString();
  }

  render(attributes: Data): string {
    const { f, scope, input } = this;
    const { field, options = {}, block } = input;
    const hint = this.has("hint") ? hintText(scope, field, input) : undefined;
    if (hint) this.hintId = options.hintHtml?.id ?? hintId(scope.place, field.name);
    if (!this.isLabelled && !this.group) attributes["aria-label"] ??= labelText(scope, field.name);
    const whenId = field.when && conditionNoteId(scope, field);
    const when = field.when ? conditionNote(scope, field, scope.rendering.theme.hintTag ?? "div", whenId) : "";
    if (when) this.hintId = tokens(this.hintId, whenId);
    if (this.hintId && !this.described)
      attributes["aria-describedby"] = tokens(attributes["aria-describedby"], this.hintId);
    // The note is taken before the control can have it, so that it does not come between a checkbox and its label.
    const note = storedNote(scope, field) + when;
    const control = block ? block() : controlMarkup(f, scope, input, attributes);
    const label = this.isLabelled ? this.label(attributes) : "";
    const isBoxed = label && !this.group && this.has("choice");
    return this.element(this.wrapper, {
      label,
      control: control + note,
      choice: (isBoxed ? tag("div", withClass(scope.rendering.theme.choice), control + label) : label + control) + note,
      hint: hintTag(scope, field.name, hint, options.hintHtml),
      error: options.error !== false && this.has("error") ? f.error(field.name, options.errorHtml).toString() : "",
    });
  }

  private element(element: WrapperElement, parts: Record<Part, string>): string {
    const { rendering, row, place } = this.scope;
    const { field, options } = this.input;
    const isOuter = element === this.wrapper;
    let inside = "";
    for (const each of element.parts) inside += typeof each === "string" ? parts[each] : this.element(each, parts);
    if (!inside && !isOuter) return "";
    const [themed, given] = [flatten(element.html), flatten(isOuter ? options?.wrapperHtml : undefined)];
    const classes = tokens(tokens(element.class ?? (isOuter && rendering.theme.wrapper), themed.class), given.class);
    const invalidClass = addedTo(
      classes,
      element.invalidClass ?? (isOuter ? rendering.theme.invalidWrapper : undefined),
    );
    const invalid = rendering.errors.has(row, field.name);
    const own = Object.assign(themed, given);
    own.class = tokens(classes, invalid && invalidClass);
    // The browser knows the classes of the form's theme, and is told here of any others.
    const known = isOuter ? rendering.formTheme.invalidWrapper : undefined;
    if (invalidClass !== known) own["data-invalid-class"] = invalidClass ?? "";
    const name = element.tag ?? (element === this.group ? "fieldset" : "div");
    if (element === this.group && name !== "fieldset") own.role ??= "group";
    if (element === this.group && !this.hasLegend) own["aria-label"] ??= labelText(this.scope, field.name);
    if (element === this.described) {
      own["aria-describedby"] = tokens([own["aria-describedby"], this.hintId], invalid && errorId(place, field.name));
      own["data-described"] = errorId(place, field.name);
    }
    if (isOuter) own["data-field"] = field.name;
    return tag(name, own, inside);
  }
}

/** The markup of `f.input`. */
export function wrappedInput(f: FormBuilder, scope: RowScope, input: Input): string {
  const attributes = attributesIn(input.options ?? {}, input.control);
  if (input.control.layout === "bare") return controlMarkup(f, scope, input, attributes);
  const wrapper = wrapperFor(scope, input);
  const wrapped = new WrappedInput(f, scope, input, wrapper);
  const described = wrapped.described && errorId(scope.place, input.field.name);
  return scope.rendering.inWrapper(wrapper, described, () => wrapped.render(attributes));
}
