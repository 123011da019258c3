/** Where a move leads and what it checks. The server and the browser both go by this. */
import type { Step } from "./shape.js";
import type { Move } from "./wire/steps.js";

/** A step without members, such as a review, is never skipped. */
export function activeSteps(steps: readonly Step[], isActive: (member: string) => boolean): Step[] {
  const active = steps.filter(({ members }) => !members.length || members.some(isActive));
  return active.length ? active : steps.slice(0, 1);
}

/** The active step at a place or after it, or else the last one. */
export function stepFrom(steps: readonly Step[], active: readonly Step[], index: number): Step {
  return (active.find((step) => steps.indexOf(step) >= index) ?? active.at(-1)) as Step;
}

export function destination(steps: readonly Step[], active: readonly Step[], from: Step, move: Move): Step {
  const at = steps.indexOf(from);
  if (move.kind === "back") return active.findLast((step) => steps.indexOf(step) < at) ?? (active[0] as Step);
  return stepFrom(steps, active, "to" in move ? steps.findIndex(({ name }) => name === move.to) : at + 1);
}

/** Next checks its own step. A jump forward checks every step before the one that it opens. */
export function stepsToCheck(steps: readonly Step[], from: Step, move: Move): readonly Step[] {
  if (!("to" in move)) return move.kind === "next" ? [from] : [];
  if (move.kind === "errors") return steps;
  const to = steps.findIndex(({ name }) => name === move.to);
  return to > steps.indexOf(from) ? steps.slice(0, to) : [];
}
