import ko from "knockout";
import { core, type FormState, type Outgoing, type Reply, say, typeOf } from "../../core/for-extras.js";
import { whileBound } from "../../shared/elements.js";
import { keepAlive, SaveTimer, takeRefusal } from "../../shared/save-timer.js";
import { holdTypedText } from "./typed-text.js";
import type { Widget } from "./widget.js";

interface Options {
  /** Outside a form, the record to save. */
  readonly model?: unknown;
  readonly when?: unknown;
  readonly unless?: unknown;
  readonly delay?: unknown;
}

/** Each state, with the phrase that shows it. */
const PHRASES = {
  idle: "",
  unsaved: "unsaved",
  saving: "saving",
  saved: "saved",
  invalid: "unsaved_invalid",
  retrying: "retrying",
  failed: "unsaved",
} as const;

type State = keyof typeof PHRASES;

const DELAY = 800;

function optionsOf({ value }: Widget): Options {
  return typeof value === "object" && value && !core.rowOf(value) ? value : { when: value ?? true };
}

function isOn(options: Options): boolean {
  const holds = (condition: unknown): boolean => !!(typeof condition === "function" ? condition() : condition);
  return (!("when" in options) || holds(options.when)) && !holds(options.unless);
}

/** Half a password must not become the stored one. */
function hasNewPassword({ root }: FormState): boolean {
  return root.all().some(({ fields }) => fields.some((field) => typeOf(field.member).secret && field.isDirty()));
}

/** The visitor is searching in a lookup, whose value is about to change. */
function isSearching({ root }: FormState): boolean {
  return root.all().some(({ fields }) => fields.some((field) => field.status.unchosen && field.isActive()));
}

function formStateOf(widget: Widget): FormState {
  const formState = (widget.view ?? core.rowOf(widget.value) ?? core.rowOf(ko.unwrap(optionsOf(widget).model)))
    ?.formState;
  if (formState) return formState;
  throw widget.misuse("needs a form that formFor rendered, or a record from ko.form.record: autosave: post");
}

function showState(widget: Widget, formState: FormState, state: ko.Observable<State>): void {
  const form = widget.view?.form ?? widget.element;
  const own = form.querySelector("[data-autosave]:not([data-widget])");
  const status = own ?? widget.part("p", { class: "kf-autosave" });
  if (!own) form.insertBefore(status, form.querySelector(":scope > [data-form-state]"));
  status.setAttribute("role", "status");
  whileBound(widget.element, () => {
    const text = state() === "idle" ? "" : say(formState, PHRASES[state()]);
    status.setAttribute("data-autosave", state());
    if (status.textContent !== text) status.textContent = text;
  });
}

/** Saves the form a moment after each change. */
export function autosave(widget: Widget): void {
  const formState = formStateOf(widget);
  const { events } = formState;
  const state = ko.observable<State>("idle");
  const enabled = ko.pureComputed(() => isOn(optionsOf(widget)));
  const timer = new SaveTimer(run);
  /** The form's clock at the last request. */
  let sentAt = 0;

  const delay = (): number => Number(ko.unwrap(optionsOf(widget).delay) ?? DELAY);
  function run(): void {
    if (formState.saving()) timer.schedule(100);
    else if (!formState.root.isDirty() && !timer.failures) state(state() === "saved" ? "saved" : "idle");
    else if (!enabled() || formState.clashes().length || hasNewPassword(formState)) state("unsaved");
    else if (!core.passes(formState.root)) state("invalid");
    else if (isSearching(formState)) state("unsaved");
    else core.save(formState, { background: true });
  }
  const changed = (): void => {
    if (!formState.quiet && /^(idle|saved|failed)$/.test(state.peek())) state("unsaved");
    timer.changed(ko.ignoreDependencies(delay));
  };
  const refused = (reply: Reply | undefined): void => {
    if (!reply) return void state(formState.clashes().length ? "unsaved" : "invalid");
    const setback = takeRefusal(formState, reply);
    state(setback === "merged" ? "saving" : setback ? "retrying" : reply.status === 422 ? "invalid" : "failed");
    timer.settle(setback);
    if (!setback && formState.clock === sentAt) timer.cancel();
  };

  showState(widget, formState, state);
  for (const source of [formState.edits, formState.clashes, enabled] as ko.Subscribable[]) {
    const subscription = source.subscribe(changed);
    widget.onDispose(() => subscription.dispose());
  }
  widget.listen<CustomEvent<{ request?: Outgoing }>>(events, "knockform:before-save", (event) => {
    const { request } = event.detail;
    if (!request) return;
    sentAt = formState.clock;
    keepAlive(request);
    // A later listener may cancel the save.
    queueMicrotask(() => state(event.defaultPrevented ? "unsaved" : "saving"));
  });
  let putBack: (() => void) | undefined;
  widget.listen(events, "knockform:reply", () => {
    putBack = holdTypedText(formState);
  });
  widget.listen<CustomEvent>(events, "knockform:saved", ({ detail }) => detail.background && putBack?.());
  widget.listen(events, "knockform:saved", () => {
    timer.settle();
    state(formState.root.isDirty() ? "unsaved" : "saved");
  });
  widget.listen<CustomEvent>(events, "knockform:failed", ({ detail }) => refused(detail.reply));
  // A native submit carries the changes itself.
  widget.listen(events, "knockform:submit", timer.cancel);
  timer.watchPage((target, type, listener) => widget.listen(target, type, listener));
  widget.listen(events, "knockform:disposed", timer.flush);
  // A record outlives its element.
  widget.onDispose(widget.view ? timer.cancel : timer.flush);
  // After Back, or with a draft, the form starts with changes. A page of errors has just been refused.
  if (!formState.page.errors) timer.schedule(delay());
}
