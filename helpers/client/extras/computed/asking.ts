import ko from "knockout";
import type { ComputedAnswer } from "../../../model/form/derived/computed-answer.js";
import { core, type FieldState, type FormState, type Reply, same, type View } from "../../core/for-extras.js";
import { isBound } from "../../shared/bound-forms.js";
import { FormTimer } from "../../shared/form-timer.js";
import { memberAtPath } from "../../shared/marked-elements.js";
import { answerIn, TEMPORARY_FAULTS } from "../../shared/replies.js";
import { isWordedByServer, serverText } from "./outputs.js";

const PAUSE = 250;
const LONGEST_WAIT = 30_000;

/** For each form, a function that asks at once and makes a save wait for the answer. */
const askers = new WeakMap<FormState, () => void>();

/** Whether the form has a value that the viewmodel's class does not work out by itself. */
function needsServer({ formState }: View): boolean {
  const needs = ({ member, value }: FieldState): unknown =>
    member.normalize || (member.compute && !ko.isComputed(value));
  return formState.root.all().some(({ fields }) => fields.some(needs));
}

/** Takes the server's values. It gives false if one must wait until the visitor has left its control. */
function take(view: View, answer: ComputedAnswer): boolean {
  const { formState } = view;
  let isWhole = true;
  for (const [path, [json, text]] of Object.entries(answer)) {
    const field = memberAtPath(view, path) as FieldState | undefined;
    if (!field || ko.isComputed(field.value)) continue;
    const value = formState.load(field.member, json);
    if (isWordedByServer(field)) serverText(field)(text);
    if (same(field.member, value, field.value.peek())) continue;
    const isInUse = !field.member.compute && [...core.partsOf(field).controls].some((each) => each.matches(":focus"));
    if (isInUse) isWhole = false;
    else formState.quietly(() => field.value(value));
  }
  return isWhole;
}

/** Whether a reply without an answer comes from a fault that may pass, and not from a route that never answers. */
function mayPass({ status, body }: Reply): boolean {
  return status >= 500 || [...TEMPORARY_FAULTS, 401, 403].includes(status) || (status < 400 && !body);
}

/** Asks the form's route for the computed values a moment after each change. */
export function followServer(view: View): void {
  const { form, formState } = view;
  const timer = new FormTimer(view, ask);
  const askSoon = (): void => timer.runAfter(PAUSE);
  let failures = 0;
  let waitsForBlur = false;
  /** Lets the saves go on that wait for the answer after a merge. */
  let release: (() => void) | undefined;
  /** The reply that came in place of that answer. No save is sent until the answer has come. */
  let fault: Reply | undefined;
  const endWait = (reply?: Reply): void => {
    fault = (release || fault) && reply && mayPass(reply) ? reply : undefined;
    release?.();
    release = undefined;
  };
  async function ask(): Promise<void> {
    const request = needsServer(view) && core.checkRequest(view, { computed: "" });
    if (!request) return endWait();
    const reply = await core.ask(timer, request);
    // A change since the request left has asked again.
    if (!reply || timer.isWaiting || !isBound(view)) return;
    const answer = answerIn<ComputedAnswer>(reply, "computed");
    failures = answer ? 0 : failures + 1;
    endWait(answer ? undefined : reply);
    if (answer) waitsForBlur = !take(view, answer);
    else if (fault || TEMPORARY_FAULTS.includes(reply.status))
      timer.runAfter(Math.min(PAUSE * 2 ** failures, LONGEST_WAIT));
  }
  const askBeforeSave = (): void => {
    if (!release) {
      const wait = new Promise<void>((resolve) => {
        release = () => {
          formState.checks.delete(wait);
          resolve();
        };
      });
      formState.checks.add(wait);
    }
    timer.cancel();
    void ask();
  };
  askers.set(formState, askBeforeSave);
  view.listen(form, "knockform:before-save", (event) => {
    if (!fault) return;
    event.preventDefault();
    core.showFailure(formState, { status: fault.status });
    askBeforeSave();
  });
  view.own({ dispose: () => endWait() });
  view.own(
    formState.edits.subscribe((edited) => {
      const { member } = edited as FieldState;
      if (!member.compute || isWordedByServer(edited as FieldState)) askSoon();
    }),
  );
  view.own(formState.description.subscribe(askSoon));
  view.listen(form, "focusout", () => waitsForBlur && askSoon());
  // A box that marks a row for removal is no field, but changes what is summed.
  view.listen(form, "change", ({ target }) => (target as Element).matches("[data-destroy]") && askSoon());
  view.own({ dispose: () => askers.delete(formState) });
  // Back, a draft or early typing may have changed the form before this script ran.
  const isChanged = formState.clock > 0 && ko.ignoreDependencies(() => formState.root.isDirty());
  if (isChanged || formState.page.replaced || form.querySelector("output[data-unknown]")) askSoon();
}

/** What is computed from both sides' values may hide a change, and the visitor must be asked before a save clears it. */
export function askAfterMerge(formState: FormState): () => void {
  const hasConditions = formState.shapes.some(({ fields, associations }) =>
    [...fields, ...associations].some(({ when }) => when),
  );
  const mixes = hasConditions && formState.root.isDirty();
  // A form may merge as it is bound, before `followServer` has run.
  return () => mixes && queueMicrotask(() => askers.get(formState)?.());
}
