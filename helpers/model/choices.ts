import { plainText } from "./plain-text.js";
import { SafeHtml } from "./safe-html.js";
import type { Data, Field, Scalar } from "./shape.js";
import { CANONICAL, elementOf, format, load } from "./types/cast.js";
import { UsageError } from "./usage-error.js";

/** Text, or safe HTML where a label can hold it. */
export type Label = string | SafeHtml;

/** A value, Rails' `[label, value, attributes?]`, `{ label, value }`, or a group as `[label, choices]`. */
export type ChoiceInput =
  | Scalar
  | readonly (Scalar | SafeHtml | Readonly<Data> | readonly ChoiceInput[])[]
  | { readonly label: Label; readonly value: Scalar };

/** A list of choices, or Rails' hash of labels to values or to groups. */
export type Choices = readonly ChoiceInput[] | Readonly<Record<string, Scalar | readonly ChoiceInput[]>>;

export interface Choice {
  /** Absent when the choice was given as a bare value. */
  readonly label?: Label;
  readonly value: unknown;
  readonly attributes?: Readonly<Data>;
  readonly group?: string;
}

function toLabel(given: unknown): Label {
  return given instanceof SafeHtml ? given : String(given);
}

export function flattenChoices(choices: Choices, group?: string): Choice[] {
  const inputs: readonly unknown[] = Array.isArray(choices) ? choices : Object.entries(choices);
  return inputs.flatMap((input): Choice | Choice[] => {
    if (input === null || typeof input !== "object") return { value: input, group };
    if (!Array.isArray(input)) {
      const { label, value } = input as Choice;
      if (value !== undefined) return { label: toLabel(label ?? value), value, group };
      throw new UsageError(
        `A choice is a value, [label, value] or { label, value }, but one has the keys ${Object.keys(input).join(", ")}. ` +
          "Map records to pairs: rows.map((row) => [row.name, row.id]).",
      );
    }
    const [label, value = label, attributes] = input;
    return Array.isArray(value)
      ? flattenChoices(value, plainText(toLabel(label)))
      : { label: toLabel(label), value, attributes, group };
  });
}

/** A field's fixed `options`, or what its function gave. */
export function checkedChoices(field: Field, choices: unknown): Choice[] {
  if (!choices || typeof choices !== "object" || typeof (choices as Data).then === "function") {
    throw new UsageError(`The options of "${field.name}" must be a list, or a function that gives one.`);
  }
  return flattenChoices(choices as Choices);
}

/** A choice's value as its control posts it. */
export function choiceText(field: Field, value: unknown, locale: string): string {
  const single = elementOf(field);
  return value === "" ? "" : format(single, load(single, value), locale);
}

/** The values that may be chosen, as canonical text. */
export function offeredValues(field: Field, choices: readonly Choice[]): string[] {
  return choices.filter((each) => !each.attributes?.disabled).map(({ value }) => choiceText(field, value, CANONICAL));
}
