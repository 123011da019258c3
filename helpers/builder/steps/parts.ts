/** What the parts of a form in steps have in common. */
import type { Choice } from "../../model/choices.js";
import type { FormState } from "../../model/form/form-state.js";
import { humanize } from "../../model/paths.js";
import type { Data, Field, Step } from "../../model/shape.js";
import { type Move, moveIntent } from "../../model/wire/steps.js";
import { interpolate } from "../../model/wording.js";
import type { Rendering } from "../rendering.js";
import { tag } from "../tag.js";

/** What one `formFor` call knows of its steps. */
export interface StepPage {
  readonly form: FormState;
  readonly steps: readonly Step[];
  readonly active: readonly Step[];
  readonly shown: Step;
  readonly isLast: boolean;
  readonly rendered: Set<Step>;
  /** The choices that the template has given each field, by value. The review shows their labels. */
  readonly choices: Map<Field, Map<unknown, Choice>>;
  /** The step whose block is running. */
  inside?: Step;
}

export function noteChoices({ choices }: StepPage, field: Field, given: readonly Choice[]): void {
  const known = choices.get(field) ?? new Map<unknown, Choice>();
  for (const choice of given) known.set(choice.value, choice);
  choices.set(field, known);
}

export function stepTitle({ catalogue, subject }: Rendering, { name }: Step): string {
  const text = catalogue.find(`helpers.steps.${subject.root.shape.name}.${name}`);
  return text === undefined ? humanize(name) : interpolate(text, { count: 1 }, catalogue.locale);
}

/** A submit button that the `steps` extra takes over. Turbo is kept out, since it drops a 200 in answer to a POST. */
export function moveButton(move: Move, attributes: Data, markup: string): string {
  const own = { type: "submit", name: "_intent", value: moveIntent(move), formnovalidate: true, "data-turbo": "false" };
  return tag("button", { ...own, ...attributes }, markup);
}
