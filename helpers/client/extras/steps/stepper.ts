import ko from "knockout";
import type { StepsData } from "../../../model/description.js";
import type { Step } from "../../../model/shape.js";
import { activeSteps, destination, stepFrom, stepsToCheck } from "../../../model/step-order.js";
import { type Move, readMove } from "../../../model/wire/steps.js";
import { core, type MemberState, typeOf, type View } from "../../core/for-extras.js";
import { isBound } from "../../shared/bound-forms.js";
import { setAttribute } from "../../shared/elements.js";
import { FormTimer } from "../../shared/form-timer.js";
import { whenMarkupChanges } from "../../shared/marked-elements.js";
import { stepInput } from "../../shared/step-input.js";
import { check, clashing, fieldOf, membersIn, topOf } from "./checks.js";
import { StepHistory } from "./history.js";
import { NormalizedTexts } from "./normalized.js";
import { dropOrphans, paintSteps } from "./paint.js";
import { paintReview } from "./review.js";

/** The review is written at most this often while the form changes. */
const REFRESH_DELAY = 50;

/** The step that each form showed last, for when its contents are morphed and bound again. */
const lastShown = new WeakMap<Element, string>();

/** Whether a restored member needs the visitor. The last submit asks for a password, but not for an optional file. */
function isUnfinished(member: MemberState): boolean {
  const field = fieldOf(member);
  const { file, secret } = field ? typeOf(field) : { file: false, secret: false };
  // A chosen file cannot be restored, and a message on its field says so.
  return file ? member.isActive() && member.status.server.length > 0 : !secret && member.problems().length > 0;
}

/** Changes one form's steps in the page. */
export class Stepper {
  private readonly steps: readonly Step[];
  private readonly shown: ko.Observable<Step>;
  private readonly active: ko.PureComputed<Step[]>;
  private readonly history: StepHistory;
  /** The move that waits for the server. Any later change of step calls it off. */
  private pending: Move | undefined;
  /** A failed save has opened its step, and the summary must not open another. */
  private isFailing = false;
  private readonly timer: FormTimer;
  private readonly normalized: NormalizedTexts;

  constructor(
    private readonly view: View,
    private readonly data: StepsData,
  ) {
    const { form, formState } = view;
    this.steps = data.list;
    this.timer = new FormTimer(view, () => this.refresh());
    this.normalized = new NormalizedTexts(view, () => this.refresh());
    const rendered = form.querySelector("div[data-step]:not([hidden])")?.getAttribute("data-step");
    this.shown = ko.observable(this.named(rendered) ?? (this.steps[0] as Step));
    // The server may find fault with a member that the page takes for hidden.
    const counts = (name: string): boolean =>
      core.memberAt(formState, name).isActive() ||
      membersIn(formState.root, [{ name, members: [name] }]).some(({ status }) => status.server.length);
    this.active = ko.pureComputed(() => activeSteps(this.steps, counts));
    this.history = new StepHistory(
      view,
      () => this.shown().name,
      (name, isForward) => this.arrive(name, isForward),
    );
    view.own(this.active.subscribe(() => this.paint()));
    for (const source of [formState.edits, formState.storedChanged, formState.description] as ko.Subscribable[])
      view.own(source.subscribe(() => this.refreshSoon()));
    // The labels of choices and the texts of computed values may come from the server later than the values.
    whenMarkupChanges(view, () => this.refreshSoon());
    view.listen(form, "knockform:choices", () => this.refresh());
    view.own({ dispose: () => this.stop() });
    view.listen<MouseEvent>(form, "click", (event) => this.press(event));
    view.listen<CustomEvent>(form, "knockform:failed", ({ detail }) => detail.background || this.openFault(), true);
    view.listen(form, "knockform:failed", () => this.endFailing());
    view.listen(form, "knockform:reveal", ({ target }) => this.reveal(target as Element));
    view.listen(form, "knockform:reverted", () => this.restart(this.active()[0] as Step));
    view.listen(form, "knockform:draft-restored", () => queueMicrotask(() => this.resume()));
    this.paint();
    // By then a draft, or what the form held before a morph, is back in it.
    queueMicrotask(() => this.resume());
  }

  private named(name: string | null | undefined): Step | undefined {
    return this.steps.find((step) => step.name === name);
  }

  private stop(): void {
    this.pending = undefined;
  }

  private paint(): void {
    const [{ form }, active, shown] = [this.view, this.active(), this.shown()];
    paintSteps(form, active, shown, this.steps.indexOf(shown) >= this.steps.indexOf(active.at(-1) as Step));
  }

  private refresh(): void {
    dropOrphans(this.view.form);
    paintReview(this.view, this.data, this.normalized);
  }

  private refreshSoon(): void {
    if (!this.timer.isWaiting) this.timer.runAfter(REFRESH_DELAY);
  }

  /** Shows a step, and gives whether that is a change. */
  private show(step: Step): boolean {
    const { form, formState } = this.view;
    const changes = step !== this.shown();
    this.wait(undefined);
    this.shown(step);
    lastShown.set(form, step.name);
    this.paint();
    paintReview(this.view, this.data, this.normalized);
    if (changes) formState.emit("step", { step: step.name });
    return changes;
  }

  /** Shows a step under the present entry of the history. */
  private settle(step: Step): void {
    if (this.show(step) || this.history.mark) this.history.replace(step.name);
  }

  private restart(step: Step): void {
    this.show(step);
    this.history.restart(step.name);
  }

  /** Shows a step under a new entry. */
  private open(step: Step): void {
    const from = this.shown();
    if (this.show(step)) this.history.push(from.name, step.name);
  }

  private wait(move: Move | undefined): void {
    if (move || this.pending) setAttribute(this.view.form, "aria-busy", move ? "true" : null);
    this.pending = move;
  }

  private focusHeading(): void {
    const { form } = this.view;
    form.querySelector<HTMLElement>("div[data-step]:not([hidden]) > h2")?.focus({ preventScroll: true });
    form.querySelector("[data-steps]")?.scrollIntoView?.({ block: "nearest" });
  }

  private firstWith(members: readonly MemberState[]): Step | undefined {
    const names = new Set(members.map((member) => topOf(member).name));
    return this.active().find((step) => step.members.some((name) => names.has(name)));
  }

  /** Reopens the step that the visitor had come to. After a reload the earlier steps may be blank again. */
  private resume(): void {
    const { form, formState } = this.view;
    if (!isBound(this.view)) return;
    const input = stepInput(form);
    const kept = this.history.mark?.step ?? input?.getAttribute("data-draft-step") ?? lastShown.get(form);
    input?.removeAttribute("data-draft-step");
    const wanted = formState.page.errors ? undefined : this.named(kept);
    if (!wanted) return void this.settle(this.firstWith(clashing(formState)) ?? this.shown());
    const index = this.steps.indexOf(wanted);
    const unfinished = this.firstWith(membersIn(formState.root, this.steps.slice(0, index)).filter(isUnfinished));
    const step = unfinished ?? stepFrom(this.steps, this.active(), index);
    if (!this.history.mark) this.addEntriesUpTo(step);
    this.settle(step);
  }

  /** A draft opens in an entry of its own, so the browser's Back has no earlier steps until they are added. */
  private addEntriesUpTo(step: Step): void {
    const active = this.active();
    const passed = active.slice(active.indexOf(this.shown()), active.indexOf(step) + 1);
    for (const [at, { name }] of passed.slice(1).entries()) this.history.push((passed[at] as Step).name, name);
  }

  private press(event: MouseEvent): void {
    const button = (event.target as Element).closest<HTMLButtonElement>("button,input[type=submit]");
    // The second half of a double click on Next would land on the submit that has taken its place.
    if (event.detail > 1 && button?.matches("[data-last-step]")) event.preventDefault();
    const move = button?.name === "_intent" && !event.defaultPrevented && readMove(button.value);
    if (!move) return;
    event.preventDefault();
    if (move.kind === "next" && this.pending?.kind === "next") return;
    const from = this.shown();
    void this.go(move, (step) => {
      if (move.kind !== "back") this.open(step);
      else if (this.show(step) && step !== from) this.history.back(step.name);
    });
  }

  /** The browser's Back checks nothing, and its Forward what a jump does. */
  private arrive(name: string, isForward: boolean): void {
    const move = { kind: "step", to: name } as const;
    if (!this.named(name) || name === this.shown().name) return;
    void this.go(move, (step) => this.settle(step), isForward);
  }

  /** Makes a move's checks, then goes where it leads, or to the first step that has failed them. */
  private async go(move: Move, reach: (step: Step) => void, checks = true): Promise<void> {
    const from = this.shown();
    let faulty = check(this.view, checks ? stepsToCheck(this.steps, from, move) : []);
    if (faulty instanceof Promise) {
      this.wait(move);
      faulty = await faulty;
      if (this.pending !== move) return;
    }
    const stop = this.firstWith(faulty);
    reach(stop ?? destination(this.steps, this.active(), from, move));
    if (stop) this.focusErrors();
    else this.focusHeading();
  }

  private focusErrors(): void {
    const { form, formState } = this.view;
    formState.emit("errors", { heading: "step_summary" });
    const control = form.querySelector<HTMLElement>("div[data-step]:not([hidden]) [aria-invalid=true]");
    if (control) formState.emit("reveal", {}, control);
    const target = form.querySelector<HTMLElement>("[data-summary]:not([hidden])") ?? control;
    if (target) target.focus();
    else this.focusHeading();
  }

  private openFault(): void {
    const { formState } = this.view;
    const faulty = membersIn(formState.root, this.steps).filter((member) => member.messages().length);
    const step = this.firstWith([...faulty, ...clashing(formState)]);
    if (step) this.open(step);
    this.isFailing = true;
  }

  /** The focus may still be on a button that has been hidden with its step. */
  private endFailing(): void {
    if (this.isFailing && document.activeElement?.closest("[hidden]")) this.focusHeading();
    this.isFailing = false;
  }

  private reveal(control: Element): void {
    const step = this.named(control.closest("div[data-step]")?.getAttribute("data-step"));
    if (step && !this.isFailing) this.open(step);
  }
}
