import { type Choice, type Choices, choicesOf, choiceText, flattenChoices } from "../../model/choices.js";
import { choiceLabel } from "../../model/form/display.js";
import { failedText } from "../../model/form/row-json.js";
import { type Data, type Field, toArray } from "../../model/shape.js";
import { UsageError } from "../../model/usage-error.js";
import { typeOfValue } from "../plain-source.js";
import type { Scope } from "../rendering.js";
import type { Guess } from "../source.js";
import { flatten } from "../tag.js";
import { Control } from "./control.js";

/** One choice of a select or group, ready to render. */
export interface Pick {
  readonly label: string;
  /** What it posts. */
  readonly text: string;
  readonly picked: boolean;
  readonly attributes: Data;
  readonly group?: string;
}

/** Reads a value or a label from each item of a collection: a property's name, or a function. */
export type Accessor<Item> = (keyof Item & string) | ((item: Item) => unknown);

export function choicesFrom<Item>(collection: Iterable<Item>, value: Accessor<Item>, label: Accessor<Item>): Choices {
  const read = (item: Item, accessor: Accessor<Item>): unknown => {
    const found = typeof accessor === "function" ? accessor(item) : item[accessor];
    if (found !== undefined) return typeof found === "function" ? found.call(item) : found;
    throw new UsageError(
      `An item of the collection has no "${accessor}". It has: ${Object.keys(item as object).join(", ")}.`,
    );
  };
  return [...collection].map((item) => ({ value: read(item, value) as string, label: String(read(item, label)) }));
}

/** What a choice posts. A value that is not of the field's type, such as "yes" for a boolean, is posted as written. */
export function postedText({ field, scope }: Control, value: unknown): string {
  const asWritten = field.type === "boolean" || !scope.rendering.source.form;
  return asWritten ? String(value ?? "") : choiceText(field, value, scope.rendering.valueLocale);
}

/** A test for whether a choice is among `values`, which are the control's own unless given. */
export function pickedTest(control: Control, values?: unknown): (value: unknown) => boolean {
  const texts = new Set(pickedValues(control, values).map((each) => compared(control, each)));
  return (value) => (texts.size ? texts.has(compared(control, value)) : !control.field.list && (value ?? "") === "");
}

function compared(control: Control, value: unknown): string {
  const { field, scope } = control;
  const modelled = scope.rendering.source.form && !control.failed;
  return modelled ? choiceText(field, value, scope.rendering.valueLocale) : String(value ?? "");
}

function pickedValues(control: Control, values: unknown): readonly unknown[] {
  const own = control.failed ? failedText(control.scope.row, control.field.name) : control.value;
  return toArray(values === undefined ? own : values).filter((each) => each !== "");
}

export function guessFrom(values: readonly unknown[], list: boolean | undefined): Guess {
  const types = new Set(values.filter((value) => value != null && value !== "").map(typeOfValue));
  return { type: types.size === 1 ? [...types][0] : undefined, ...(list && { list, options: () => [] }) };
}

function declaredChoices(field: Field, { rendering }: Scope): Choice[] {
  if (field.options) return choicesOf(field, rendering.source.context);
  const listed =
    field.rules.find(({ name }) => name === "inclusion")?.options.in ?? (field.type === "boolean" && [true, false]);
  if (listed) return flattenChoices(listed as Choices);
  throw new UsageError(
    `"${field.name}" has no choices. Pass them to the helper, or give the field options in its model.`,
  );
}

export interface PickOptions {
  readonly choices: Choices | null | undefined;
  readonly multiple?: boolean;
  /** Replaces the field's value. */
  readonly picked?: unknown;
  readonly disabled?: unknown;
}

/** A control's choices. A value that is not among them is kept as one more, so that saving does not change it. */
export function picksOf(scope: Scope, name: string, options: PickOptions): { control: Control; picks: Pick[] } {
  const given = options.choices ? flattenChoices(options.choices) : undefined;
  const control = new Control(scope, name, guessFrom(given?.map(({ value }) => value) ?? [], options.multiple));
  const choices = given ?? declaredChoices(control.field, scope);
  const offered = new Set(choices.map(({ value }) => compared(control, value)));
  const kept = pickedValues(control, options.picked).filter((value) => !offered.has(compared(control, value)));
  const isPicked = pickedTest(control, options.picked);
  const disabled = new Set(toArray(options.disabled).map((value) => compared(control, value)));
  const picks = [...choices, ...kept.map((value): Choice => ({ value }))].map((choice) => ({
    label: choiceLabel(scope.row.shape, control.field, choice, scope.rendering.catalogue),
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
