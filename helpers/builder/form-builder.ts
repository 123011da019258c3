import type { Unchecked } from "../model/form/form.js";
import { controlId, controlName } from "../model/paths.js";
import { type Data, type Id, memberOf } from "../model/shape.js";
import { UsageError } from "../model/usage-error.js";
import { say } from "../model/wording.js";
import { type Block, type Caption, optionsAndBlock, runBlock, textAndOptions } from "./block.js";
import {
  type AddItemOptions,
  addItem,
  type ButtonOptions,
  button,
  editButton,
  scriptButton,
  submit,
} from "./buttons.js";
import { cachedInput } from "./cache/cached-input.js";
import { forMember } from "./conditions/conditional.js";
import { ControlHelpers, SCOPE } from "./control-helpers.js";
import { memberName } from "./elements/bound-field.js";
import { label, labelText } from "./elements/label.js";
import { type Content, SafeHtml } from "./html.js";
import { allInputs } from "./inputs/all-inputs.js";
import { CACHE, type Control } from "./inputs/define-control.js";
import { hintTag, hintText, inputField, inputFor } from "./inputs/input.js";
import type { InputOptions } from "./inputs/input-options.js";
import type { HelperPart } from "./inputs/wrapped-input.js";
import type { RowScope } from "./rendering.js";
import { type FieldsForOptions, fieldsFor, fieldsForArguments } from "./rows/fields-for.js";
import { allSteps, stepContents } from "./steps/all-steps.js";
import { review } from "./steps/review.js";
import { step, stepButtons } from "./steps/step.js";
import type { Attributes } from "./tag.js";

type Member<V> = keyof V & string;
type RowOf<T> = T extends readonly (infer Item)[] ? Item : T;
type RowsName<V> = string extends keyof V
  ? string
  : { [K in Member<V>]: "id" extends keyof NonNullable<RowOf<V[K]>> ? K : never }[Member<V>];
type FieldName<V> = string extends keyof V
  ? string
  : Exclude<Member<V>, RowsName<V>> | `${Exclude<Member<V>, RowsName<V>>}_confirmation` | "_destroy";
type Child<V, K> = string extends keyof V ? Data : K extends keyof V ? NonNullable<RowOf<V[K]>> : never;

type Loose<Item> = string extends keyof Item ? object : { readonly [K in keyof Item]?: unknown };
/** What `fieldsFor` takes for the rows to render. */
type Given<Item> = Loose<Item> | readonly Loose<Item>[] | null | undefined;

/** The methods that a subclass adds, which nested builders have too. */
type Added<Builder> = Omit<Builder, keyof FormBuilder>;

function labelled<Options extends ButtonOptions>(helper: string, caption: Caption<Options>): Options | undefined {
  const [label, options] = textAndOptions(helper, caption);
  return label == null ? options : ({ label, ...options } as Options);
}

/** A builder as controls use it, which know a field's name only as a string. */
const untyped = (builder: object): FormBuilder => builder as FormBuilder;

/**
 * What `formFor` passes to its block. Subclass it to add helpers, and pass the class as `builder`.
 * @example
 * class MyBuilder extends FormBuilder {
 *   starred(name: string) { return html`${this.input(name)} ★`; }
 * }
 */
export class FormBuilder<V = Data> extends ControlHelpers<FieldName<V>> {
  /** The row's values. For a form without a model, the object itself. */
  get object(): Unchecked<V> & { id?: Id } {
    const { row, rendering } = this[SCOPE];
    return rendering.subject.valuesOf(row) as never;
  }

  /** The row's place in its collection, from 0. It is null at the root and while the template row renders. */
  get index(): number | null {
    const { row, inert } = this[SCOPE];
    return inert || !row.parent ? null : row.index;
  }

  /** The id of a field's control, for markup of your own. */
  fieldId(name: FieldName<V> | RowsName<V>): string {
    return controlId(this[SCOPE].place, memberName(this[SCOPE], name));
  }

  fieldName(name: FieldName<V>): string {
    return controlName(this[SCOPE].place, memberName(this[SCOPE], name));
  }

  /** A block is given the usual text. */
  label(name: FieldName<V> | RowsName<V>, ...caption: Caption<Attributes, string>): SafeHtml {
    const scope = this[SCOPE];
    const given = textAndOptions("label", caption, () => labelText(scope, name));
    return new SafeHtml(forMember(scope, name, "after", () => label(scope, name, ...given)));
  }

  /**
   * Label, control, hint and error, chosen from the field's type and laid out by the theme. A block stands for the control.
   * @example
   * f.input("size", { as: "radio", hint: "You can change it later" });
   */
  input(name: FieldName<V>, options?: InputOptions | Block<void>, block?: Block<void>): SafeHtml {
    if (typeof options === "function") return this.input(name, undefined, options);
    const scope = this[SCOPE];
    const input = inputFor(scope, name, options, block && (() => runBlock("f.input", block, undefined)));
    const f = untyped(this);
    const render = (): string => cachedInput(f, scope, input, ownParts(f, input.control), FormBuilder);
    return new SafeHtml(forMember(scope, name, "own", render));
  }

  /** The control of `input` with the theme's classes, and no label, hint, error or wrapper. */
  inputField(name: FieldName<V>, options?: InputOptions): SafeHtml {
    const scope = this[SCOPE];
    const input = inputFor(scope, name, options);
    return new SafeHtml(forMember(scope, name, "none", () => inputField(untyped(this), scope, input)));
  }

  /** The given text or the member's own hint. It renders nothing if there is neither. */
  hint(name: FieldName<V> | RowsName<V>, ...caption: Caption<Attributes>): SafeHtml {
    const scope = this[SCOPE];
    const [text, attributes] = textAndOptions("hint", caption);
    const known = memberName(scope, name);
    const member = memberOf(scope.row.shape, known) ?? { name: known, type: "string", rules: [] };
    return new SafeHtml(
      forMember(scope, known, "none", () => hintTag(scope, known, text ?? hintText(scope, member), attributes)),
    );
  }

  /** `input` for the named members or for all, with nested rows and their buttons. All of a model with steps are in their steps. */
  inputs(...names: (FieldName<V> | RowsName<V>)[]): SafeHtml {
    const scope = this[SCOPE];
    const { subject, steps, isQuery } = scope.rendering;
    const hasSteps = !names.length && !scope.row.parent && !isQuery && subject.form?.model.steps;
    if (hasSteps && !steps?.inside) return new SafeHtml(allSteps(untyped(this), scope));
    if (hasSteps && steps?.inside) return new SafeHtml(stepContents(untyped(this), steps.inside));
    return new SafeHtml(allInputs(untyped(this), scope, names));
  }

  /**
   * One of the model's steps under its title, hidden unless it is `form.step`. Without a block it holds `f.inputs()`.
   * @example
   * f.step("about", () => html`${f.input("name")} ${f.input("email")}`);
   */
  step(name: string, block?: (f: this) => Content): SafeHtml {
    return new SafeHtml(
      step(this[SCOPE], name, () => (block ? runBlock("f.step", block, this) : String(this.inputs()))),
    );
  }

  /**
   * Back, Next and the last step's submit, each shown where it applies.
   * @example
   * html`${f.step("about")} ${f.step("work")} ${f.stepButtons()}`;
   */
  stepButtons(): SafeHtml {
    return new SafeHtml(stepButtons(this[SCOPE]));
  }

  /**
   * The answers of each step, with a button that opens it. Inside a step, those of the steps before it.
   * @example
   * f.step("confirm", () => html`${f.review()} ${f.input("terms")}`);
   */
  review(): SafeHtml {
    return new SafeHtml(review(this[SCOPE]));
  }

  /**
   * Markup of your own that is hidden with a member, while its `when` does not hold.
   * @example
   * f.when("visaYears", () => html`<h2>Your visa</h2>`);
   */
  when(name: FieldName<V> | RowsName<V>, block: Block<void>): SafeHtml {
    const scope = this[SCOPE];
    return new SafeHtml(forMember(scope, memberName(scope, name), "none", () => runBlock("f.when", block, undefined)));
  }

  /** The messages of a field or a collection, or with `"base"` those of the row itself. */
  error(name: FieldName<V> | RowsName<V> | "base", options?: Attributes): SafeHtml {
    const scope = this[SCOPE];
    return new SafeHtml(
      scope.rendering.errors.element(scope, name === "base" ? name : memberName(scope, name), options),
    );
  }

  /** Every error of the form in page order, each linking to its control. */
  errorSummary(options?: Attributes): SafeHtml {
    const { rendering } = this[SCOPE];
    return new SafeHtml(rendering.errors.summary(rendering.root, options));
  }

  /**
   * Runs the block for each row of a `hasMany` or `hasOne`, and once more for the template of new rows.
   * @example
   * f.fieldsFor("questions", (q) => html`${q.input("text")} ${q.removeItem()}`);
   */
  fieldsFor<K extends RowsName<V>>(name: K, block: (row: FormBuilder<Child<V, K>> & Added<this>) => Content): SafeHtml;
  fieldsFor<K extends RowsName<V>>(
    name: K,
    options: FieldsForOptions,
    block: (row: FormBuilder<Child<V, K>> & Added<this>) => Content,
  ): SafeHtml;
  /** Runs the block for the given rows only. An object that is none of the form's rows becomes a new one. */
  fieldsFor<K extends RowsName<V>>(
    name: K,
    objects: Given<Child<V, K>>,
    block: (row: FormBuilder<Child<V, K>> & Added<this>) => Content,
  ): SafeHtml;
  fieldsFor<K extends RowsName<V>>(
    name: K,
    objects: Given<Child<V, K>>,
    options: FieldsForOptions,
    block: (row: FormBuilder<Child<V, K>> & Added<this>) => Content,
  ): SafeHtml;
  fieldsFor(name: string, ...rest: unknown[]): SafeHtml {
    const [, block] = optionsAndBlock("fieldsFor", rest);
    const Builder = this.constructor as typeof FormBuilder;
    const render = (scope: RowScope): string => runBlock("fieldsFor", block, new Builder(scope));
    return new SafeHtml(fieldsFor(this[SCOPE], name, fieldsForArguments(rest.slice(0, -1)), block, render));
  }

  addItem(name: RowsName<V>, ...caption: Caption<AddItemOptions>): SafeHtml {
    return new SafeHtml(
      forMember(this[SCOPE], name, "after", () => addItem(this[SCOPE], name, labelled("addItem", caption))),
    );
  }

  /** Renders nothing for a stored row that the model would not remove. */
  removeItem(...caption: Caption<ButtonOptions>): SafeHtml {
    return new SafeHtml(editButton(this[SCOPE], "remove", labelled("removeItem", caption)));
  }

  moveUp(...caption: Caption<ButtonOptions>): SafeHtml {
    return new SafeHtml(editButton(this[SCOPE], "up", labelled("moveUp", caption)));
  }

  moveDown(...caption: Caption<ButtonOptions>): SafeHtml {
    return new SafeHtml(editButton(this[SCOPE], "down", labelled("moveDown", caption)));
  }

  /** Brings back the row that was removed last. It shows only while there is one, and needs JavaScript. */
  undoRemove(...caption: Caption<ButtonOptions>): SafeHtml {
    const scope = this[SCOPE];
    const { label = say(scope.rendering.catalogue, "undo"), ...attributes } = labelled("undoRemove", caption) ?? {};
    const binding = "click: $form.undo, attr: { hidden: !$form.canUndo() }";
    return new SafeHtml(scriptButton(scope, label, binding, { hidden: true, ...attributes }));
  }

  /**
   * A button that calls a method of the viewmodel.
   * @example
   * f.action("Preview", "preview");
   */
  action(text: Content, method: string, options?: Attributes): SafeHtml {
    if (!/^[\p{L}_$][\p{L}\p{N}_$]*(\.[\p{L}_$][\p{L}\p{N}_$]*)*$/u.test(method ?? "")) {
      throw new UsageError(
        `f.action takes a label and a method's name, such as "preview" or "$root.add", not "${method}".`,
      );
    }
    return new SafeHtml(scriptButton(this[SCOPE], text, `click: ${method}`, options));
  }

  submit(...caption: [text?: string | null, options?: Attributes] | [options: Attributes]): SafeHtml {
    const [text, options] = textAndOptions("submit", caption);
    if (text instanceof SafeHtml) throw new UsageError("f.submit takes plain text. For markup, use f.button.");
    return new SafeHtml(submit(this[SCOPE], text as string | undefined, options));
  }

  button(...caption: Caption<Attributes>): SafeHtml {
    return new SafeHtml(button(this[SCOPE], ...textAndOptions("button", caption)));
  }
}

/** The helpers as they are before an application can replace any, even on the prototype. */
const BUILT_IN: Data = Object.fromEntries(
  [ControlHelpers, FormBuilder].flatMap(({ prototype }) =>
    Object.entries(Object.getOwnPropertyDescriptors(prototype)).map(([name, { value }]) => [name, value]),
  ),
);

/**
 * The parts for which `f.input` would call a helper of the application's with this control. Each call asks again,
 * because a helper can be set on one builder and at any time.
 */
function ownParts(f: FormBuilder, control: Control): HelperPart[] {
  const helper = control[CACHE]?.helper;
  const own: HelperPart[] = [];
  if (helper && f[helper] !== BUILT_IN[helper]) own.push("control");
  if (f.label !== BUILT_IN.label) own.push("label");
  if (f.error !== BUILT_IN.error) own.push("error");
  return own;
}
