import { malformed, quote } from "../input/request-error.js";
import { joinPath } from "../paths.js";
import type { Field, Step } from "../shape.js";
import { activeSteps, destination, stepFrom, stepsToCheck } from "../step-order.js";
import { typeOf } from "../types/type.js";
import { type Move, readMove } from "../wire/steps.js";
import type { FormState } from "./form-state.js";
import { lostFileProblem } from "./kept-files.js";
import type { Row } from "./row.js";

/** Each function here takes a form whose model has steps. */
function stepsOf({ model }: FormState): readonly Step[] {
  return model.steps as readonly Step[];
}

/** A step with an error is never skipped, because the visitor must be able to see it. */
export function activeStepsOf(form: FormState): Step[] {
  const hasError = (member: string): boolean =>
    form.errors.entries.some(({ row, name }) => ownStep(form, row, name)?.members.includes(member));
  return activeSteps(stepsOf(form), (name) => form.root.isActive(name) || hasError(name));
}

function postedStep(form: FormState): Step | undefined {
  return stepsOf(form).find(({ name }) => name === form.envelope?.step);
}

/** The step that a move starts from. */
function originOf(form: FormState): Step {
  return postedStep(form) ?? (activeStepsOf(form)[0] as Step);
}

/** The change of step that a request asks for. A model without steps refuses one. */
export function moveOf(form: FormState): Move | undefined {
  const { envelope, model } = form;
  if (!envelope) return undefined;
  const { intent, step, endsEarly } = envelope;
  const move = readMove(intent);
  if (move && !model.steps) throw malformed(`${quote(intent)} is not a known _intent`);
  for (const name of move ? [step, "to" in move ? move.to : undefined] : []) {
    if (name !== undefined && !stepsOf(form).some((each) => each.name === name))
      throw malformed(`${quote(name)} is not a step of this form`);
  }
  const from = intent === "save" && endsEarly && model.steps && postedStep(form);
  if (!from) return move;
  // What was entered on that page has brought in a later step, which the visitor must see before the save.
  const steps = stepsOf(form);
  return steps.indexOf(activeStepsOf(form).at(-1) as Step) > steps.indexOf(from) ? { kind: "next" } : undefined;
}

/** The step of a row's member, which is that of the root's member above it. The root's own errors have none. */
function ownStep(form: FormState, row: Row, name: string): Step | undefined {
  if (row.parent && row.association) return ownStep(form, row.parent, row.association.name);
  return stepsOf(form).find(({ members }) => members.includes(name));
}

/** Whether the page that posted this form held a password over to its last step. */
function wasHeldOver({ envelope }: FormState, row: Row, name: string): boolean {
  return !!envelope?.retype?.has(joinPath(row.path, name));
}

/** The step in which an error can be corrected. */
export function stepOfError(form: FormState, row: Row, name: string): Step | undefined {
  return wasHeldOver(form, row, name) && !form.move ? activeStepsOf(form).at(-1) : ownStep(form, row, name);
}

/** The root's members that a move checks. */
export function membersToCheck(form: FormState, move: Move): Set<string> {
  return new Set(stepsToCheck(stepsOf(form), originOf(form), move).flatMap(({ members }) => members));
}

/** Whether an error stops a move. Rules of the whole record run for any step, and may blame a member of another. */
export function stopsMove(form: FormState, checked: ReadonlySet<string>, row: Row, name: string): boolean {
  if (wasHeldOver(form, row, name)) return false;
  return !!ownStep(form, row, name)?.members.some((member) => checked.has(member));
}

/** After a conflict, the first step in which saving would change what is stored. */
function firstDifference(form: FormState): Step | undefined {
  const { fields, rows } = form.changes;
  const differs = (name: string): boolean =>
    Object.hasOwn(fields, name) || Object.values(rows[name] ?? {}).some((list) => list.length);
  return activeStepsOf(form).find(({ members }) => members.some(differs));
}

/** The step to show. It is not cached, because a store or the application may add an error after the rules have run. */
export function shownStep(form: FormState): Step {
  const { move, errors, intent } = form;
  const [steps, active] = [stepsOf(form), activeStepsOf(form)];
  if (move && (!errors.size || (move.kind === "errors" && !form.failure)))
    return destination(steps, active, originOf(form), move);
  const faulty = new Set(errors.entries.map(({ row, name }) => stepOfError(form, row, name)));
  const found = active.find((step) => faulty.has(step)) ?? (form.stale ? firstDifference(form) : undefined);
  const posted = postedStep(form);
  return found ?? stepFrom(steps, active, posted ? steps.indexOf(posted) : intent === "save" ? steps.length : 0);
}

function isShown(row: Row): boolean {
  return !row.removed && (!row.parent || isShown(row.parent));
}

/** The fields that count for the save and that `picks` gives, in the steps other than the shown one and the last. */
function fieldsOutOfSight(form: FormState, shown: Step, picks: (row: Row, field: Field) => unknown): [Row, Field][] {
  const inSight: unknown[] = [shown, activeStepsOf(form).at(-1)];
  return form.root.all().flatMap((row) =>
    row.shape.fields
      .filter((field) => picks(row, field))
      .filter(({ name }) => isShown(row) && row.isActive(name) && !inSight.includes(ownStep(form, row, name)))
      .map((field): [Row, Field] => [row, field]),
  );
}

/** No page shows a password again, so the last step asks for those that were typed earlier. */
export function secretsToRetype(form: FormState, shown: Step): [Row, Field][] {
  return fieldsOutOfSight(
    form,
    shown,
    (row, field) => typeOf(field).secret && (row.raw?.[field.name] || wasHeldOver(form, row, field.name)),
  );
}

/** The fields of earlier steps that have a file which the server could not keep. */
export function filesToChooseAgain(form: FormState, shown: Step): [Row, Field][] {
  return fieldsOutOfSight(form, shown, (row, field) => typeOf(field).file && lostFileProblem(row.entered(field.name)));
}
