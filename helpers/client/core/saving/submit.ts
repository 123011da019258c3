import ko from "knockout";
import { isUpload } from "../../../model/types/files.js";
import { say } from "../../../model/wording.js";
import { create, setAttribute } from "../../shared/elements.js";
import { announce } from "../binding/announcer.js";
import { pressRowButton } from "../binding/row-buttons.js";
import { mayStayUnbound } from "../binding/unbound-rows.js";
import type { View } from "../binding/view.js";
import { extras, pendingAnswer } from "../loaded-extras.js";
import type { RowState } from "../state/row-state.js";
import { setServerErrors } from "../state/server-errors.js";
import { activeFields, beginSubmit } from "./disabled.js";
import { askAboutEarlier, canAsk } from "./earlier-save.js";
import { postUnbound, readUnbound } from "./form-data.js";
import { postsRow } from "./hidden-inputs.js";
import { libraryTarget, onLibraryRequest } from "./libraries.js";
import { entriesOf, pointAtRecord, requestOf } from "./request.js";
import { type Attempt, mergedNotice, noteAttempt, save, type Transport, validate } from "./save.js";

/** After this long, a page that is still here was not left: the visitor pressed Stop, or the reply was a download. */
const TIMEOUT = 5000;

/**
 * Reads every control, because autofill and scripts change them with no event. Rows that `spared` picks stay unbound.
 */
export function readControls(view: View, spared?: (row: RowState) => boolean): void {
  for (const row of view.formState.root.all()) if (!row.active && !spared?.(row)) row.activate();
  for (const read of view.formState.readers) read();
  readUnbound(view);
}

function showProgress(view: View): void {
  const { form, formState } = view;
  // It is made on first use, because making an element drops what Chromium knows of a large form's names.
  let bar: HTMLProgressElement | undefined;
  const paint = (share: number | null): void => {
    if (share === null) return void bar?.remove();
    bar ??= create("progress", { "data-progress": "" });
    bar.value = share;
    bar.setAttribute("aria-label", say(formState, "uploading"));
    if (!bar.isConnected) form.querySelector("[data-form-state]")?.before(bar);
  };
  view.own(formState.progress.subscribe(paint));
  view.own(formState.saving.subscribe((saving) => setAttribute(form, "aria-busy", saving ? "true" : null)));
}

function transportOf(view: View): Transport {
  const { formState, hiddenInputs } = view;
  return {
    prepare: () => readControls(view, mayStayUnbound),
    posts: postsRow,
    request(attempt) {
      hiddenInputs.prepareSave();
      return extras.reduce(
        (request, extra) => extra.request?.(formState, request, attempt) ?? request,
        requestOf(view, attempt),
      );
    },
    switched: (url) => pointAtRecord(view, url),
    saved({ body }, created, attempt) {
      if (created && formState.root.persisted) pointAtRecord(view, body?.location, attempt?.submitter);
      hiddenInputs.renewToken();
      hiddenInputs.rewrite();
    },
  };
}

/** A form's attribute, unless the button that was pressed has its own. */
function settingOf({ form }: View, submitter: HTMLElement | null | undefined, name: string): string | undefined {
  return (submitter?.getAttribute(`form${name}`) ?? form.getAttribute(name))?.toLowerCase();
}

/** Whether a submit goes by `fetch`. The page that answers a native one has no files, and offline none comes. */
function fetches(view: View, submitter: HTMLElement | null): boolean {
  const { remote, plain } = view.formState.page;
  if (settingOf(view, submitter, "target") || settingOf(view, submitter, "method") === "dialog") return false;
  // Only a page can answer a button that does not save, such as Next, and its reply must not be taken for a save's.
  if (submitter?.matches("[name=_intent]:not([value=save])")) return false;
  // A save by `fetch` ends on another page, which is wrong where a library is to replace only a part of this one.
  const mayFetch = !plain && libraryTarget(view.form, submitter) !== "part";
  // A file in a hidden member is no entry, but must still be there after a failed save.
  const hasFiles = (): boolean =>
    [...entriesOf(view).flat(), ...activeFields(view.formState).flatMap(({ value }) => value.peek())].some(isUpload);
  return remote || (mayFetch && (navigator.onLine === false || hasFiles()));
}

/** `form.submit()`, which jQuery's `trigger` calls too, sends no event. A control named `submit` hides the method. */
function watchDirectSubmit(view: View, prepare: () => unknown): void {
  const { form } = view;
  if (typeof form.submit !== "function") return;
  form.submit = () => {
    readControls(view, mayStayUnbound);
    prepare();
    HTMLFormElement.prototype.submit.call(form);
  };
  view.own({ dispose: () => Reflect.deleteProperty(form, "submit") });
}

/** Saves natively or by `fetch`. */
export function watchSubmit(view: View): void {
  const { form, formState } = view;
  const { root, page } = formState;
  let timer: number | undefined;
  /** A submit waits for an answer from the server, or a native one for a save in the background. */
  let waiting = false;
  /** The submit that is coming has waited, and so has asked about an unconfirmed save. */
  let hasWaited = false;
  /** The button of the native submit that is under way. Pressing another button is not a double click. */
  let pressed: HTMLElement | null | undefined;
  /** Turbo or htmx has sent the form. */
  let isSending = false;
  const stay = (): void => {
    view.leftAt = undefined;
    clearTimeout(timer);
  };
  const leave = (submitter: typeof pressed): void => {
    stay();
    pressed = submitter;
    view.leftAt = formState.clock;
    timer = window.setTimeout(stay, TIMEOUT);
  };
  /** Whether this submit may go on. If not, the page's own listeners do not get the event. */
  const mayGo = ({ submitter, unchecked }: Attempt, byFetch: boolean): boolean => {
    if ((view.leftAt === formState.clock && submitter === pressed) || waiting) return false;
    const answer = pendingAnswer(formState, {});
    if (!answer && (formState.clashes().length || !(unchecked || validate(root)))) {
      formState.emit("failed", { viewmodel: root.viewmodel });
      return false;
    }
    if (byFetch && !answer) return true;
    const first = answer ?? formState.pendingSave;
    const asked = !hasWaited && !first && canAsk(formState) && askAboutEarlier(formState);
    const pending = first ? [first] : [...formState.checks];
    if (!pending.length) return formState.emit("before-save", { viewmodel: root.viewmodel });
    waiting = true;
    formState.saving(true);
    Promise.allSettled(pending).then(async () => {
      const goesOn = !asked || (await asked);
      waiting = false;
      formState.saving(!!formState.pendingSave);
      if (!goesOn) {
        setServerErrors(formState, mergedNotice(formState, true));
        return void formState.emit("failed", { viewmodel: root.viewmodel });
      }
      hasWaited = !!asked;
      form.requestSubmit(submitter?.isConnected ? submitter : undefined);
      hasWaited = false;
    });
    return false;
  };
  const goByFetch = (event: Event, attempt: Attempt): void => {
    // This listener is added now so that it runs after the page's own, which may cancel the submit.
    const last = (heard: Event): void => {
      if (heard !== event || event.defaultPrevented) return;
      event.preventDefault();
      save(formState, { ...attempt, navigates: !page.remote });
    };
    form.addEventListener("submit", last, { once: true });
  };
  /** Writes what a native submit posts. Call the result if no answer will replace this page. */
  const prepareNative = (forLibrary?: Element): (() => void) => {
    view.forLibrary = forLibrary;
    isSending = false;
    view.hiddenInputs.prepareSave();
    const { submission } = formState;
    const takeBack = view.hiddenInputs.has("_submission") ? noteAttempt(formState) : undefined;
    // Without cookies, the page cannot learn after Back whether the visitor saw the answer.
    submission.endsAtEdit = !navigator.cookieEnabled && !root.persisted;
    formState.emit("submit");
    return () => {
      takeBack?.();
      submission.endsAtEdit = !submission.attempts.length;
    };
  };
  const goNatively = (event: Event, { submitter }: Attempt): void => {
    // Closing a dialog sends nothing.
    if (settingOf(view, submitter, "method") === "dialog") return;
    const isAnsweredElsewhere = /^(?!_self$|_top$)./.test(settingOf(view, submitter, "target") ?? "");
    if (!isAnsweredElsewhere) leave(submitter);
    const disown = prepareNative(libraryTarget(form, submitter) && (submitter ?? form));
    if (isAnsweredElsewhere && !root.persisted) disown();
    setTimeout(() => {
      if (!event.defaultPrevented || isSending) return;
      stay();
      // Turbo and htmx answer as the browser would. The page's own listener may send the form as often as it likes.
      if (!view.forLibrary) disown();
    });
  };
  const onSubmit = (event: SubmitEvent): void => {
    const { submitter = null } = event;
    if (event.defaultPrevented) return;
    if (!pressRowButton(view, event, submitter)) {
      readControls(view, mayStayUnbound);
      beginSubmit(formState);
      const attempt = { submitter, unchecked: submitter?.hasAttribute("formnovalidate") };
      const byFetch = fetches(view, submitter);
      if (mayGo(attempt, byFetch)) return void (byFetch ? goByFetch : goNatively)(event, attempt);
    }
    event.preventDefault();
    event.stopImmediatePropagation();
  };
  formState.transport = transportOf(view);
  // Capturing, so that an invalid form is stopped before a library that would send it hears of it.
  view.listen<SubmitEvent>(form, "submit", (event) => ko.ignoreDependencies(() => onSubmit(event)), true);
  view.listen<FormDataEvent>(form, "formdata", ({ formData }) => {
    view.hiddenInputs.addDisabled(formData);
    postUnbound(formState, formData);
  });
  watchDirectSubmit(view, prepareNative);
  view.listen(window, "pageshow", stay);
  onLibraryRequest(view, (stage) => {
    if (!view.forLibrary) return;
    isSending = true;
    // An answer may lead to another page, and what was typed since the submit would go with this one.
    if (stage !== "failed" && formState.clock === formState.submission.clock) leave(pressed);
    else stay();
  });
  view.listen<CustomEvent>(form, "knockform:saved", ({ detail: { navigates, reply, background, submitter } }) => {
    if (!background) announce(form, say(formState, "saved"));
    const url = navigates && reply.body.location ? new URL(reply.body.location, document.baseURI) : undefined;
    // What was typed or chosen during the upload is not saved yet, and leaving would lose it.
    if (!url?.protocol.startsWith("http") || root.isDirty()) return;
    leave(submitter);
    location.assign(url);
  });
  showProgress(view);
}
