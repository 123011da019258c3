import ko from "knockout";
import type { ComputedAnswer } from "../../../model/form/derived/computed-answer.js";
import { core, type FieldState, type FormState, same, splitReference, type View } from "../../core/for-extras.js";
import { isBound } from "../../shared/bound-forms.js";
import { FormTimer } from "../../shared/form-timer.js";
import { memberAtPath } from "../../shared/marked-elements.js";
import { answerIn, TEMPORARY_FAULTS } from "../../shared/replies.js";
import { isWordedByServer, serverText } from "./outputs.js";

const PAUSE = 250;
const LONGEST_WAIT = 30_000;

/** For each form, what gives the wait for an answer that a condition depends on. */
const waits = new WeakMap<FormState, (isPressed: boolean) => Promise<void> | undefined>();

/** The fields whose values the viewmodel's class does not work out by itself. */
function serverFields({ formState }: View): FieldState[] {
  const needs = ({ member, value }: FieldState): unknown =>
    member.normalize || (member.compute && !ko.isComputed(value));
  return formState.root.all().flatMap(({ fields }) => fields.filter(needs));
}

function namesInConditions({ shapes }: FormState): Set<string> {
  const members = shapes.flatMap(({ fields, associations }) => [...fields, ...associations]);
  return new Set(members.flatMap(({ when }) => Object.keys(when ?? {}).map((name) => splitReference(name)[1])));
}

/** Takes the server's values. It gives false if one must wait until the visitor has left its control. */
function take(view: View, answer: ComputedAnswer, sparesFocus: boolean): boolean {
  const { formState } = view;
  let isWhole = true;
  for (const [path, [json, text]] of Object.entries(answer)) {
    const field = memberAtPath(view, path) as FieldState | undefined;
    if (!field || ko.isComputed(field.value)) continue;
    const value = formState.load(field.member, json);
    if (isWordedByServer(field)) serverText(field)(text);
    if (same(field.member, value, field.value.peek())) continue;
    const isInUse = !field.member.compute && [...core.partsOf(field).controls].some((each) => each.matches(":focus"));
    if (isInUse && sparesFocus) isWhole = false;
    else formState.quietly(() => field.value(value));
  }
  return isWhole;
}

/** Asks the form's route for the computed values a moment after each change. */
export function followServer(view: View, isUnanswered: ko.Observable<boolean>): void {
  const { form, formState } = view;
  const timer = new FormTimer(view, ask);
  const deciding = namesInConditions(formState);
  let failures = 0;
  let waitsForBlur = false;
  /** The form has changed since the last reply. */
  let isOutdated = false;
  /** The saves that wait for the next reply. After a pressed button, the visitor has finished typing. */
  let waiting: { readonly release: () => void; readonly isPressed: boolean }[] = [];
  const askSoon = (): void => {
    isOutdated = true;
    timer.runAfter(PAUSE);
  };
  const endWait = (): void => {
    for (const { release } of waiting) release();
    [waiting, isOutdated] = [[], false];
  };
  async function ask(): Promise<void> {
    const request = serverFields(view).length && core.checkRequest(view, { computed: "" });
    if (!request) return endWait();
    const reply = await core.ask(timer, request);
    // A change since the request left has asked again.
    if (!reply || timer.isWaiting || !isBound(view)) return;
    const answer = answerIn<ComputedAnswer>(reply, "computed");
    failures = answer ? 0 : failures + 1;
    waitsForBlur = !!answer && !take(view, answer, !waiting.some(({ isPressed }) => isPressed));
    isUnanswered(TEMPORARY_FAULTS.includes(reply.status));
    if (isUnanswered.peek()) timer.runAfter(Math.min(PAUSE * 2 ** failures, LONGEST_WAIT));
    // Without an answer the save goes on, and the server refuses it once if it would clear something unseen.
    endWait();
  }
  waits.set(formState, (isPressed) => {
    const lacksAnswer = isOutdated || (waitsForBlur && isPressed);
    if (!lacksAnswer || !serverFields(view).some(({ name }) => deciding.has(name))) return undefined;
    if (timer.isWaiting || !isOutdated) timer.runAfter(0);
    return new Promise((release) => waiting.push({ release, isPressed }));
  });
  // An autosave cannot wait in a page that is going.
  view.listen(window, "pagehide visibilitychange turbo:before-visit", endWait, true);
  view.listen(form, "knockform:disposed", endWait, true);
  view.own({ dispose: endWait });
  view.own(
    formState.edits.subscribe((edited) => {
      const { member } = edited as FieldState;
      if (!member.compute || isWordedByServer(edited as FieldState)) askSoon();
    }),
  );
  view.own(formState.description.subscribe(askSoon));
  const askAgain = (): unknown => isUnanswered.peek() && timer.runAfter(0);
  view.listen(window, "online", askAgain);
  view.listen(form, "knockform:saved", askAgain);
  view.listen(form, "focusout", () => waitsForBlur && askSoon());
  // A box that marks a row for removal is no field, but changes what is summed.
  view.listen(form, "change", ({ target }) => (target as Element).matches("[data-destroy]") && askSoon());
  view.own({ dispose: () => waits.delete(formState) });
  // Back, a draft or early typing may have changed the form before this script ran.
  const isChanged = formState.clock > 0 && ko.ignoreDependencies(() => formState.root.isDirty());
  if (isChanged || formState.page.replaced || form.querySelector("output[data-unknown]")) askSoon();
}

/** A computed value decides what is checked and what a save clears, so a save waits for that of the present input. */
export function pendingValues(
  formState: FormState,
  { background }: { background?: boolean },
): Promise<void> | undefined {
  return waits.get(formState)?.(!background);
}
