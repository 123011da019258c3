import ko from "knockout";
import { core, type FormState, type Outgoing, type Reply, say, typeOf } from "../../core/for-extras.js";
import { whileBound } from "../../shared/elements.js";
import { keepAlive, SaveTimer, takeRefusal } from "../../shared/save-timer.js";
import type { ElementBinding } from "./element-binding.js";
import { holdTypedText } from "./typed-text.js";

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

function optionsOf({ value }: ElementBinding): Options {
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

function formStateOf(binding: ElementBinding): FormState {
  const formState = (binding.view ?? core.rowOf(binding.value) ?? core.rowOf(ko.unwrap(optionsOf(binding).model)))
    ?.formState;
  if (formState) return formState;
  throw binding.misuse("needs a form that formFor rendered, or a record from ko.form.record: autosave: post");
}

function showState(binding: ElementBinding, formState: FormState, state: ko.Observable<State>): void {
  const form = binding.view?.form ?? binding.element;
  const own = form.querySelector("[data-autosave]:not([data-widget])");
  const status = own ?? binding.part("p", { class: "kf-autosave" });
  if (!own) form.insertBefore(status, form.querySelector(":scope > [data-form-state]"));
  status.setAttribute("role", "status");
  whileBound(binding.element, () => {
    const text = state() === "idle" ? "" : say(formState, PHRASES[state()]);
    status.setAttribute("data-autosave", state());
    if (status.textContent !== text) status.textContent = text;
  });
}

/** Saves the form a moment after each change. */
export function autosave(binding: ElementBinding): void {
  const formState = formStateOf(binding);
  const { events } = formState;
  const state = ko.observable<State>("idle");
  const enabled = ko.pureComputed(() => isOn(optionsOf(binding)));
  const timer = new SaveTimer(run);
  /** The form's clock at the last request. */
  let sentAt = 0;

  const delay = (): number => Number(ko.unwrap(optionsOf(binding).delay) ?? DELAY);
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

  showState(binding, formState, state);
  for (const source of [formState.edits, formState.clashes, enabled] as ko.Subscribable[]) {
    const subscription = source.subscribe(changed);
    binding.onDispose(() => subscription.dispose());
  }
  binding.listen<CustomEvent<{ request?: Outgoing }>>(events, "knockform:before-save", (event) => {
    const { request } = event.detail;
    if (!request) return;
    sentAt = formState.clock;
    keepAlive(request);
    // A later listener may cancel the save.
    queueMicrotask(() => state(event.defaultPrevented ? "unsaved" : "saving"));
  });
  let putBack: (() => void) | undefined;
  binding.listen(events, "knockform:reply", () => {
    putBack = holdTypedText(formState);
  });
  binding.listen<CustomEvent>(events, "knockform:saved", ({ detail }) => detail.background && putBack?.());
  binding.listen(events, "knockform:saved", () => {
    timer.settle();
    state(formState.root.isDirty() ? "unsaved" : "saved");
  });
  binding.listen<CustomEvent>(events, "knockform:failed", ({ detail }) => refused(detail.reply));
  // A native submit carries the changes itself.
  binding.listen(events, "knockform:submit", timer.cancel);
  timer.watchPage((target, type, listener) => binding.listen(target, type, listener));
  binding.listen(events, "knockform:disposed", timer.flush);
  // A record outlives its element.
  binding.onDispose(binding.view ? timer.cancel : timer.flush);
  // After Back, or with a draft, the form starts with changes. A page of errors has just been refused.
  if (!formState.page.errors) timer.schedule(delay());
}
