import { failedText } from "../../model/form/row-json.js";
import { controlId, controlName, errorId } from "../../model/paths.js";
import { canRemove } from "../../model/row-edits.js";
import { impliedAttributes } from "../../model/rules/attributes.js";
import { ruleOf } from "../../model/rules/rule.js";
import { type Data, type Field, isLocked, toArray } from "../../model/shape.js";
import { CANONICAL, format, isWriteOnly } from "../../model/types/cast.js";
import { mayBeMisread } from "../../model/types/query-text.js";
import { typeOf } from "../../model/types/type.js";
import { beyondDoubt, isDoubtedIfTyped } from "../../model/typing/doubts.js";
import { UsageError } from "../../model/usage-error.js";
import { controlHidden, type PostedAs } from "../../model/wire/hidden.js";
import { addBinding, memberExpression } from "../binding.js";
import { storedNote } from "../conflicts/stored-note.js";
import type { RowScope } from "../rendering.js";
import type { Guess } from "../subjects/subject.js";
import { type Attributes, addedTo, tokens } from "../tag.js";

/** A control's HTML attributes. `bind` adds Knockout bindings to ours, and `bind: false` leaves ours out. */
export type ControlOptions = Attributes & { readonly bind?: string | false };

/** Names that a Rails template may render, though no model declares them. */
const BOOKKEEPING: Readonly<Record<string, Field>> = {
  id: { name: "id", type: "string", rules: [] },
  _destroy: { name: "_destroy", type: "boolean", rules: [] },
};

/** The elements that can be `readonly`. A locked one of any other kind is disabled. */
const TYPED_IN = /^(text|textarea|password|email|url|tel|search|number|date|time|datetime-local)$/;

export function fieldOf({ rendering, row }: RowScope, name: string, guess?: Guess): Field {
  return (Object.hasOwn(BOOKKEEPING, name) && BOOKKEEPING[name]) || rendering.subject.field(row, name, guess);
}

export function memberName({ rendering, row }: RowScope, name: string): string {
  return Object.hasOwn(BOOKKEEPING, name) ? name : rendering.subject.memberName(row, name);
}

/** What every control has: a name, an id, a value, a binding and an error state. */
export class BoundField {
  readonly field: Field;
  readonly invalid: boolean;
  private errorMark = "";
  private visible = false;

  constructor(
    readonly scope: RowScope,
    name: string,
    guess?: Guess,
  ) {
    this.field = fieldOf(scope, name, guess);
    this.invalid = scope.rendering.errors.has(scope.row, name);
  }

  get name(): string {
    return controlName(this.scope.place, this.field.name);
  }

  get id(): string {
    return controlId(this.scope.place, this.field.name);
  }

  get value(): unknown {
    const { name } = this.field;
    return name === "id" ? (this.scope.row.id ?? null) : name === "_destroy" ? false : this.scope.row.entered(name);
  }

  /** The input was no value, so it is shown again as it was typed. */
  get failed(): boolean {
    return !!this.scope.row.failures?.has(this.field.name);
  }

  get locked(): boolean {
    const { row } = this.scope;
    if (this.field.name === "_destroy") return !!row.association && !canRemove(row.association, row.persisted);
    return !!this.field.compute || isLocked(this.field, row.persisted, row.stored?.[this.field.name]);
  }

  /** A helper's default must not fill in a stored record, a field that was emptied, or a row that is skipped while blank. */
  get takesDefault(): boolean {
    const { row } = this.scope;
    return !row.persisted && !row.association?.rejectIf && row.raw?.[this.field.name] === undefined;
  }

  /** A password or file that is stored already need not be given again. */
  private get isKept(): boolean {
    const { field } = this;
    return isWriteOnly(field) && this.scope.row.persisted && (typeOf(field).secret || toArray(this.value).length > 0);
  }

  /** Whether the field must be filled in. It is undefined where that depends on other fields. */
  get required(): boolean | undefined {
    const { field, scope } = this;
    if (this.isKept) return false;
    if (impliedAttributes(field, "text", scope.row.persisted).required) return true;
    const conditional = field.rules.filter(({ options }) => field.when || options.if || options.unless);
    return conditional.some((rule) => ruleOf(rule).attributes?.(rule.options, field, "text")?.required)
      ? undefined
      : false;
  }

  /** What follows the element: the stored value after a conflict, and a mark for its messages. */
  get after(): string {
    return this.visible ? storedNote(this.scope, this.field) + this.errorMark : "";
  }

  /** What a text control shows: the input as typed, unless it was typed for another language. */
  text(): string | null {
    const { row, rendering } = this.scope;
    const locale = rendering.valueLocale;
    const { field } = this;
    if (this.failed) return toArray(failedText(row, field.name)).join("\n");
    const raw = row.raw?.[field.name];
    const reading = rendering.subject.form?.reading;
    if (typeof raw !== "string" || !reading || reading.json) return this.formatted();
    const control = reading.controls?.get(`${row.shape.name}.${field.name}`);
    // A query may come from a link, whose text must mean the same when the form sends it again.
    if (reading.isQuery && control !== "text")
      return this.value === null ? null : beyondDoubt(typeOf(field), format(field, this.value, locale), locale);
    return (control === "number" ? CANONICAL : reading.locale) === locale ? raw : this.formatted();
  }

  formatted(locale = this.scope.rendering.valueLocale): string | null {
    const { value } = this;
    return value === null ? null : format(this.field, value, locale);
  }

  /** Tells the server how this field's control posts, where that is not how its type is read. */
  postsAs(control: PostedAs): void {
    const { rendering, row } = this.scope;
    const { isQuery, valueLocale } = rendering;
    const matters =
      !isQuery ||
      (control === "number"
        ? mayBeMisread(this.field, valueLocale)
        : isDoubtedIfTyped(typeOf(this.field), valueLocale));
    if (rendering.subject.isParsed && matters)
      rendering.post(controlHidden(rendering.root, row.shape.name, this.field.name, control));
  }

  /** Refuses a control that would post what the model cannot read, or put a secret in the page's JSON. */
  expect(fits: unknown, control: string, declaration: string): void {
    if (fits) return;
    const owner = `${this.scope.row.shape.name}.${this.field.name}`;
    throw new UsageError(`${owner} cannot be rendered as ${control}. Declare it with ${declaration}.`);
  }

  expectList(control: string): void {
    this.expect(this.field.list, control, "field.list(…)");
  }

  /** The element's attributes: ours, those of the rules, then the caller's, flattened. `kind` is its type or tag. */
  attributes(kind: string, binding: string, own: Data, given: Data): Data {
    const { scope, field } = this;
    const { rendering, row, place } = scope;
    const all: Data = { name: this.name, id: this.id, ...own };
    if (rendering.subject.isParsed) Object.assign(all, impliedAttributes(field, kind, row.persisted));
    if (this.isKept) all.required = false;
    if (this.locked) all[TYPED_IN.test(kind) ? "readonly" : "disabled"] = true;
    else if (rendering.focus === row && kind !== "hidden" && !given.disabled) {
      all.autofocus = true;
      rendering.focus = undefined;
    }
    Object.assign(all, given);
    this.visible = kind !== "hidden";
    const invalidControl = addedTo(all.class, rendering.theme.invalidControl);
    if (this.visible && invalidControl !== rendering.formTheme.invalidControl)
      all["data-invalid-class"] = invalidControl ?? "";
    if (this.invalid && this.visible) {
      const messages = errorId(place, field.name);
      all["aria-invalid"] = "true";
      if (rendering.described !== messages) all["aria-describedby"] = tokens(all["aria-describedby"], messages);
      all.class = tokens(all.class, invalidControl);
      this.errorMark = rendering.errors.control(scope, field.name, all.disabled ? undefined : (all.id as string));
    }
    if (field.name === "_destroy") return { ...all, "data-destroy": "" };
    return addBinding(all, `${binding}: ${memberExpression(field.name)}`);
  }
}
