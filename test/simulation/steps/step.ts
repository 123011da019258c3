import fc from "fast-check";
import type { Screen } from "../browser/screen.js";
import { FATES } from "../network.js";
import type { Visitor } from "../visitor.js";

/** What a step gives when it can be taken: its words in the story, the doing of it, and what must be in sight. */
export type Action = [words: string, act: () => unknown, target?: Element];

/**
 * A kind of step. To add one, put it in `editing.ts`, `changing.ts`, `saving.ts` or `navigating.ts`. If it changes the
 * form, it says what the visitor means by that through `visitor.does`.
 */
export interface Step<Choices = Record<string, unknown>> {
  /** How often it comes, beside the others. */
  readonly weight: number;
  readonly choices: { [Name in keyof Choices]: fc.Arbitrary<Choices[Name]> };
  /** Gives nothing if the step cannot be taken now. It must change nothing itself. */
  plan(visitor: Visitor, choices: Choices, screen: Screen | undefined): Action | undefined | false;
}

export const step = <Choices>(definition: Step<Choices>) => definition;

/** A choice among things that are known only when the step is taken. See `nth`. */
export const which = fc.nat(11);
export const nth = <T>(things: readonly T[], index: number): T | undefined => things[index % things.length];

/** What happens to the requests that a step causes, in order. Any further ones are answered. */
export const fates = fc.oneof(
  { weight: 4, arbitrary: fc.constant([]) },
  { weight: 3, arbitrary: fc.tuple(fc.constantFrom("reply lost", "reply held", "422 from a rule")) },
  { weight: 3, arbitrary: fc.array(fc.constantFrom(...FATES), { minLength: 1, maxLength: 2 }) },
);
