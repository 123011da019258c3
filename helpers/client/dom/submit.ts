import ko from "knockout";
import { isUpload } from "../../model/types/files.js";
import { say } from "../../model/wording.js";
import { create, setAttribute } from "../shared/elements.js";
import { askAboutEarlier, canAsk } from "../state/earlier.js";
import { extras } from "../state/extras.js";
import type { RowNode } from "../state/row-node.js";
import { type Attempt, type Courier, mergedNotice, noteAttempt, save, validate } from "../state/save.js";
import { setServerErrors } from "../state/server-errors.js";
import { announce } from "./announcer.js";
import { beginSubmit } from "./disabled.js";
import { isPosted } from "./ledger.js";
import { entriesOf, pointAtRecord, requestOf } from "./request.js";
import { pressRowButton } from "./row-buttons.js";
import { mayStayUnbound } from "./sleep.js";
import { postUnbound, readUnbound } from "./unbound-fields.js";
import type { View } from "./view.js";

/** After this long, a page that is still here was not left: the visitor pressed Stop, or the reply was a download. */
const PATIENCE = 5000;

/** Autofill and other scripts change controls without a word, so every one is read, but for those of `spared` rows. */
export function readControls(view: View, spared?: (row: RowNode) => boolean): void {
  for (const row of view.tree.root.all()) if (!row.active && !spared?.(row)) row.activate();
  for (const read of view.tree.readers) read();
  readUnbound(view);
}

function showProgress(view: View): void {
  const { form, tree } = view;
  const bar = create("progress", { "data-progress": "" });
  const paint = (share: number | null): void => {
    if (share === null) return void bar.remove();
    bar.value = share;
    bar.setAttribute("aria-label", say(tree, "uploading"));
    if (!bar.isConnected) form.querySelector("[data-form-state]")?.before(bar);
  };
  view.own(tree.progress.subscribe(paint));
  view.own(tree.saving.subscribe((saving) => setAttribute(form, "aria-busy", saving ? "true" : null)));
}

function courierOf(view: View): Courier {
  const { tree, ledger } = view;
  return {
    prepare: () => readControls(view, mayStayUnbound),
    posts: isPosted,
    request(attempt) {
      ledger.prepareSave();
      return extras.reduce(
        (request, extra) => extra.request?.(tree, request, attempt) ?? request,
        requestOf(view, attempt),
      );
    },
    switched: (url) => pointAtRecord(view, url),
    saved({ body }, created, attempt) {
      if (created && tree.root.persisted) pointAtRecord(view, body?.location, attempt?.submitter);
      ledger.renewToken();
      ledger.rewrite();
    },
  };
}

/** A form's attribute, unless the button that was pressed has its own. */
function settingOf({ form }: View, submitter: HTMLElement | null | undefined, name: string): string | undefined {
  return (submitter?.getAttribute(`form${name}`) ?? form.getAttribute(name))?.toLowerCase();
}

/** Whether a submit goes by `fetch`. The page that answers a native one has no files, and offline none comes. */
function fetches(view: View, submitter: HTMLElement | null): boolean {
  const { remote, plain } = view.tree.page;
  if (settingOf(view, submitter, "target") || settingOf(view, submitter, "method") === "dialog") return false;
  return remote || (!plain && (navigator.onLine === false || entriesOf(view).some(([, value]) => isUpload(value))));
}

function isSentByLibrary(form: Element): boolean {
  const isForHtmx = form.getAttributeNames().some((name) => /hx-(post|put|patch)$/.test(name));
  return (
    isForHtmx ||
    !!form.closest("[hx-boost],[data-hx-boost]") ||
    ("Turbo" in window && !form.closest("[data-turbo=false]"))
  );
}

/** `form.submit()`, which jQuery's `trigger` calls too, sends no event. A control named `submit` hides the method. */
function watchDirectSubmit(view: View, prepare: () => unknown): void {
  const { form } = view;
  if (form.querySelector("[name=submit],#submit")) return;
  form.submit = () => {
    readControls(view, mayStayUnbound);
    prepare();
    HTMLFormElement.prototype.submit.call(form);
  };
  view.own({ dispose: () => Reflect.deleteProperty(form, "submit") });
}

/** Saves natively or by `fetch`. */
export function watchSubmit(view: View): void {
  const { form, tree } = view;
  const { root, page } = tree;
  let timer: number | undefined;
  /** A native submit waits for checks, or for a save in the background. */
  let waiting = false;
  /** The submit that is coming has waited, and so has asked about an unconfirmed save. */
  let hasWaited = false;
  /** The button of the native submit that is under way. Another button is no double click. */
  let pressed: HTMLElement | null | undefined;
  const stay = (): void => {
    view.leftAt = undefined;
    clearTimeout(timer);
  };
  const leave = (submitter: typeof pressed): void => {
    stay();
    pressed = submitter;
    view.leftAt = tree.clock;
    timer = window.setTimeout(stay, PATIENCE);
  };
  /** False if the page's own listeners are not to hear of this submit. */
  const mayGo = ({ submitter, unchecked }: Attempt, byFetch: boolean): boolean => {
    if ((view.leftAt === tree.clock && submitter === pressed) || waiting) return false;
    if (tree.clashes().length || !(unchecked || validate(root))) {
      tree.emit("failed", { viewmodel: root.viewmodel });
      return false;
    }
    if (byFetch) return true;
    const asked = !hasWaited && !tree.flight && canAsk(tree) && askAboutEarlier(tree);
    const pending = tree.flight ? [tree.flight] : [...tree.checks];
    if (!pending.length) return tree.emit("before-save", { viewmodel: root.viewmodel });
    waiting = true;
    tree.saving(true);
    Promise.allSettled(pending).then(async () => {
      const goesOn = !asked || (await asked);
      waiting = false;
      tree.saving(false);
      if (!goesOn) {
        setServerErrors(tree, mergedNotice(tree, true));
        return void tree.emit("failed", { viewmodel: root.viewmodel });
      }
      hasWaited = !!asked;
      form.requestSubmit(submitter?.isConnected ? submitter : undefined);
      hasWaited = false;
    });
    return false;
  };
  const goByFetch = (event: Event, attempt: Attempt): void => {
    // Added now, it comes after the page's own listeners on the form, which may cancel.
    const last = (heard: Event): void => {
      if (heard !== event || event.defaultPrevented) return;
      event.preventDefault();
      save(tree, { ...attempt, navigates: !page.remote });
    };
    form.addEventListener("submit", last, { once: true });
  };
  /** Writes what a native submit posts. The result is for when no answer will take this page's place. */
  const prepareNative = (): (() => void) => {
    view.ledger.prepareSave();
    const { submission } = tree;
    const takeBack = view.ledger.has("_submission") ? noteAttempt(tree) : undefined;
    // Without cookies, the page cannot learn after Back whether the visitor saw the answer.
    submission.endsAtEdit = !navigator.cookieEnabled && !root.persisted;
    tree.emit("submit");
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
    const disown = prepareNative();
    if (isAnsweredElsewhere && !root.persisted) disown();
    setTimeout(() => {
      if (!event.defaultPrevented) return;
      stay();
      // Turbo and htmx answer as the browser would. The page's own listener may send the form as often as it likes.
      if (!isSentByLibrary(form)) disown();
    });
  };
  const onSubmit = (event: SubmitEvent): void => {
    const { submitter = null } = event;
    if (event.defaultPrevented) return;
    if (!pressRowButton(view, event, submitter)) {
      readControls(view, mayStayUnbound);
      beginSubmit(tree);
      const attempt = { submitter, unchecked: submitter?.hasAttribute("formnovalidate") };
      const byFetch = fetches(view, submitter);
      if (mayGo(attempt, byFetch)) return void (byFetch ? goByFetch : goNatively)(event, attempt);
    }
    event.preventDefault();
    event.stopImmediatePropagation();
  };
  tree.courier = courierOf(view);
  // Capturing, so that an invalid form is stopped before a library that would send it hears of it.
  view.listen<SubmitEvent>(form, "submit", (event) => ko.ignoreDependencies(() => onSubmit(event)), true);
  view.listen<FormDataEvent>(form, "formdata", ({ formData }) => {
    view.ledger.addDisabled(formData);
    postUnbound(tree, formData);
  });
  watchDirectSubmit(view, prepareNative);
  view.listen(window, "pageshow", stay);
  view.listen<CustomEvent>(form, "knockform:saved", ({ detail: { navigates, reply, background, submitter } }) => {
    if (!background) announce(form, say(tree, "saved"));
    const url = navigates && reply.body.location ? new URL(reply.body.location, document.baseURI) : undefined;
    // What was typed or chosen during the upload is not saved yet, and leaving would lose it.
    if (!url?.protocol.startsWith("http") || root.isDirty()) return;
    leave(submitter);
    location.assign(url);
  });
  showProgress(view);
}
