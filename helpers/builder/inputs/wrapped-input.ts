import { errorId, hintId } from "../../model/paths.js";
import type { Data } from "../../model/shape.js";
import { unknownName } from "../../model/usage-error.js";
import { conditionNote, conditionNoteId } from "../conditions/condition-note.js";
import { storedNote } from "../conflicts/stored-note.js";
import { labelText, markFor } from "../elements/label.js";
import type { FormBuilder } from "../form-builder.js";
import { type Content, html, raw, toMarkup } from "../html.js";
import type { RowScope } from "../rendering.js";
import { addedTo, flatten, tag, tokens, withClass } from "../tag.js";
import { controlMarkup, hintTag, hintText, type Input, namesOf } from "./input.js";
import { attributesIn } from "./input-options.js";
import { contentsOf, type Part, type Wrapper, type WrapperElement } from "./wrappers.js";

/** The parts of a field that come from the builder's helpers. */
export type HelperPart = "control" | "label" | "error";

/** The markup of such parts. One that the field does not have is undefined. */
export type HelperParts = { readonly [Name in HelperPart]?: string };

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
  private readonly described?: WrapperElement;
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

  /** Renders with the wrapper's changes to the theme. */
  inside<T>(render: () => T): T {
    const { rendering, place } = this.scope;
    return rendering.inWrapper(this.wrapper, this.described && errorId(place, this.input.field.name), render);
  }

  private has(part: Part): boolean {
    return this.contents.includes(part);
  }

  private get hasError(): boolean {
    return this.input.options?.error !== false && this.has("error");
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

  private error(): string {
    const { field, options } = this.input;
    return this.f.error(field.name, options?.errorHtml).toString();
  }

  private control(attributes: Data): string {
    const { f, scope, input } = this;
    return input.block ? input.block() : controlMarkup(f, scope, input, attributes);
  }

  /** Gives the hint and the note of a condition, and links the control's attributes to them. */
  private describe(attributes: Data): [hint: Content, when: string] {
    const { scope, input } = this;
    const { field, options } = input;
    const hint = this.has("hint") ? hintText(scope, field, input) : undefined;
    if (hint) this.hintId = options?.hintHtml?.id ?? hintId(scope.place, field.name);
    if (!this.isLabelled && !this.group) attributes["aria-label"] ??= labelText(scope, field.name);
    const whenId = field.when && conditionNoteId(scope, field);
    const when = field.when ? conditionNote(scope, field, scope.rendering.theme.hintTag ?? "div", whenId) : "";
    if (when) this.hintId = tokens(this.hintId, whenId);
    if (this.hintId && !this.described)
      attributes["aria-describedby"] = tokens(attributes["aria-describedby"], this.hintId);
    return [hint, when];
  }

  /** Only these parts, made in the order in which `render` makes them. */
  parts(attributes: Data, wanted: readonly HelperPart[]): HelperParts {
    const hasControl = wanted.includes("control");
    if (hasControl) this.describe(attributes);
    return {
      control: hasControl ? this.control(attributes) : undefined,
      label: this.isLabelled && wanted.includes("label") ? this.label(attributes) : undefined,
      error: this.hasError && wanted.includes("error") ? this.error() : undefined,
    };
  }

  render(attributes: Data, made: HelperParts): string {
    const { scope } = this;
    const { field, options } = this.input;
    const [hint, when] = this.describe(attributes);
    // The note is taken before the control can have it, so that it does not come between a checkbox and its label.
    const note = storedNote(scope, field) + when;
    const control = made.control ?? this.control(attributes);
    const label = this.isLabelled ? (made.label ?? this.label(attributes)) : "";
    const isBoxed = label && !this.group && this.has("choice");
    return this.element(this.wrapper, {
      label,
      control: control + note,
      choice: (isBoxed ? tag("div", withClass(scope.rendering.theme.choice), control + label) : label + control) + note,
      hint: hintTag(scope, field.name, hint, options?.hintHtml),
      error: this.hasError ? (made.error ?? this.error()) : "",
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

/** The markup of `f.input`. The parts in `made` are not rendered again. */
export function wrappedInput(f: FormBuilder, scope: RowScope, input: Input, made: HelperParts = {}): string {
  const attributes = attributesIn(input.options, input.control);
  if (input.control.layout === "bare") return made.control ?? controlMarkup(f, scope, input, attributes);
  const wrapped = new WrappedInput(f, scope, input, wrapperFor(scope, input));
  return wrapped.inside(() => wrapped.render(attributes, made));
}

/** Some parts of that markup, without the rest. */
export function helperParts(f: FormBuilder, scope: RowScope, input: Input, wanted: readonly HelperPart[]): HelperParts {
  const attributes = attributesIn(input.options, input.control);
  if (input.control.layout === "bare")
    return { control: wanted.includes("control") ? controlMarkup(f, scope, input, attributes) : undefined };
  const wrapped = new WrappedInput(f, scope, input, wrapperFor(scope, input));
  return wrapped.inside(() => wrapped.parts(attributes, wanted));
}
