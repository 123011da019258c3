import { type Choice, type Choices, flattenChoices, type Label } from "../../model/choices.js";
import { offeredLabel } from "../../model/form/display.js";
import { failedText } from "../../model/form/row-json.js";
import { ruleOf } from "../../model/rules/rule.js";
import { type Data, type Field, type Scalar, toArray } from "../../model/shape.js";
import { typeOf } from "../../model/types/type.js";
import { UsageError } from "../../model/usage-error.js";
import type { ControlInput } from "../inputs/define-control.js";
import type { RowScope } from "../rendering.js";
import { noteChoices } from "../steps/parts.js";
import { commonType } from "../subjects/plain-values.js";
import type { Guess } from "../subjects/subject.js";
import { flatten, hiddenInput } from "../tag.js";
import { BoundField } from "./bound-field.js";

/** One choice of a select or group, ready to render. */
export interface Pick {
  readonly label: Label;
  /** What it posts. */
  readonly text: string;
  readonly picked: boolean;
  readonly attributes: Data;
  readonly group?: string;
  /** The choice is not offered, and was added because the field has this value. */
  readonly added: boolean;
}

/** What a choice posts. A value that is not of the field's type, such as "yes" for a boolean, is posted as written. */
export function postedText({ field, scope }: BoundField, value: unknown): string {
  const { subject, valueLocale } = scope.rendering;
  return typeOf(field).boolean ? String(value ?? "") : subject.choiceText(field, value, valueLocale);
}

/** A test for whether a choice is among `values`, which are the control's own unless given. */
export function pickedTest(control: BoundField, values?: unknown): (value: unknown) => boolean {
  const texts = new Set(pickedValues(control, values).map((each) => compared(control, each)));
  return (value) => (texts.size ? texts.has(compared(control, value)) : !control.field.list && (value ?? "") === "");
}

function compared(control: BoundField, value: unknown): string {
  const { subject, valueLocale } = control.scope.rendering;
  return control.failed ? String(value ?? "") : subject.choiceText(control.field, value, valueLocale);
}

function pickedValues(control: BoundField, values: unknown): readonly unknown[] {
  if (values === undefined && typeOf(control.field).secret) return [];
  const own = control.failed ? failedText(control.scope.row, control.field.name) : control.value;
  return toArray(values === undefined ? own : values).filter((each) => (each ?? "") !== "");
}

/** What each of a list's values is posted as. */
export function pickedTexts(control: BoundField): string[] {
  const values = control.failed ? [] : pickedValues(control, undefined);
  control.scope.rendering.budget?.controlsFor(values);
  return values.map((value) => postedText(control, value));
}

export function guessFrom(values: readonly unknown[], list: boolean | undefined): Guess {
  return { type: commonType(values.filter((value) => value != null)), ...(list && { list, options: () => [] }) };
}

/** A field's `options`, else the values that a rule allows, else yes and no for a boolean. */
export function declaredChoices(field: Field, { rendering, row }: RowScope): Choice[] | undefined {
  if (field.options) return rendering.subject.choices(row, field);
  const listed = field.rules.map((rule) => ruleOf(rule).choices?.(rule.options)).find(Boolean) as Choices | undefined;
  return listed || typeOf(field).boolean ? flattenChoices(listed ?? [true, false]) : undefined;
}

export function labelOf({ field, scope }: BoundField, choice: Choice): Label {
  return offeredLabel(scope.row.shape, field, choice, scope.rendering.catalogue);
}

/** A browser does not post a disabled choice, and disabled must mean unchanged. */
export function carriedPicks({ name, disabled }: Data, picks: readonly Pick[]): string {
  const carried = disabled ? [] : picks.filter((pick) => pick.picked && pick.attributes.disabled);
  return carried.map((pick) => hiddenInput(String(name), pick.text)).join("");
}

interface PickOptions {
  readonly choices: Choices | null | undefined;
  readonly multiple?: boolean;
  /** Replaces the field's value. */
  readonly picked?: unknown;
  readonly disabled?: unknown;
}

/** The choices that were given, or else the field's own. */
function choicesFor(scope: RowScope, name: string, asked?: Choices | null, multiple?: boolean): [BoundField, Choice[]] {
  const given = asked ? flattenChoices(asked) : undefined;
  const control = new BoundField(scope, name, guessFrom(given?.map(({ value }) => value) ?? [], multiple));
  if (given && scope.rendering.steps) noteChoices(scope.rendering.steps, control.field, given);
  const choices = given ?? declaredChoices(control.field, scope);
  if (choices) return [control, choices];
  throw new UsageError(`"${name}" has no choices. Pass them to the helper, or give the field options in its model.`);
}

/** The same with their labels, for a control of a user's. */
export function offeredChoices(scope: RowScope, name: string, asked?: Choices): ReturnType<ControlInput["choices"]> {
  const [control, choices] = choicesFor(scope, name, asked);
  return choices.map((choice) => ({ label: labelOf(control, choice), value: choice.value as Scalar }));
}

/** A control's choices. A value that is not among them is kept as one more, so that saving does not change it. */
export function picksOf(scope: RowScope, name: string, options: PickOptions): { control: BoundField; picks: Pick[] } {
  const [control, choices] = choicesFor(scope, name, options.choices, options.multiple);
  if (options.multiple) control.expectList("a control for several values");
  const offered = new Set(choices.map(({ value }) => compared(control, value)));
  const kept = [...new Set(pickedValues(control, options.picked))].filter(
    (value) => !offered.has(compared(control, value)),
  );
  scope.rendering.budget?.controlsFor(kept);
  const isPicked = pickedTest(control, options.picked);
  const disabled = new Set(toArray(options.disabled).map((value) => compared(control, value)));
  const picks = [
    ...choices,
    ...kept.map((value): Choice => ({ value, label: control.failed ? String(value) : undefined })),
  ].map((choice, index) => ({
    added: index >= choices.length,
    label: labelOf(control, choice),
    text: postedText(control, choice.value),
    picked: isPicked(choice.value),
    attributes: {
      ...(disabled.has(compared(control, choice.value)) && { disabled: true }),
      ...flatten(choice.attributes),
    },
    group: choice.group,
  }));
  return { control, picks };
}
