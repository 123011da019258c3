import { type Id, toArray } from "../../../model/shape.js";
import { isKeptFile } from "../../../model/types/files.js";
import { SCRIPT_TOKEN } from "../../../model/wire/submission.js";
import { type Control, isChoice } from "../../shared/elements.js";
import { entryKey, navigationEntry } from "../../shared/navigation.js";
import type { View } from "../binding/view.js";
import { adoptEarlier, askAboutEarlier, canAsk } from "../saving/earlier-save.js";
import { pointAtRecord } from "../saving/request.js";
import { mergedNotice } from "../saving/save.js";
import { isUnconfirmed, Submission } from "../saving/submission.js";
import { readControls } from "../saving/submit.js";
import { setServerErrors } from "../state/server-errors.js";
import { restore, rewind } from "./restore.js";
import { revert } from "./snapshot.js";
import { type Kept, keep, renderedFrom, take } from "./tab-storage.js";

function resetControl(control: Control): void {
  if (control instanceof HTMLSelectElement)
    for (const option of control.options) option.selected = option.defaultSelected;
  else if (isChoice(control)) control.checked = control.defaultChecked;
  else if (control.type !== "hidden") control.value = control.defaultValue;
}

/** Asks what became of a save that the page was left for. A new record is asked about when it is saved again. */
function settle({ formState }: View): void {
  if (formState.root.persisted && !formState.pendingSave && canAsk(formState)) void askAboutEarlier(formState);
}

function putBack(view: View, left: Kept): void {
  const { formState, hiddenInputs } = view;
  const { root } = formState;
  const rendered = renderedFrom(view);
  if (left.rendered.id !== rendered.id) return;
  // The page is the one for a new record, but a remote save had made the record by the time it was left.
  const wasCreated = left.record.id != null && !root.persisted;
  if (wasCreated) {
    root.id(left.record.id as Id);
    pointAtRecord(view, left.action);
  }
  // A page that is as it was may come from the browser's cache, and so be older than what was saved from it.
  if (wasCreated || left.rendered.checksum === rendered.checksum) {
    rewind(formState, left);
    settle(view);
  } else restore(formState, left);
  hiddenInputs.renewToken();
}

/** What a visitor typed outlives the page: it is kept for the tab when the page is left, and put back after Back. */
function keepForBack(view: View): void {
  const { form, formState } = view;
  const action = form.getAttribute("action");
  // The page may change its own address while it is open. One address can be in the history twice.
  const key = (): string => `back ${entryKey()} ${location.pathname}${location.search} ${action} ${formState.page.id}`;
  const left = take(view, key());
  const arrival = navigationEntry()?.type;
  // Reloading the answer to a stale save posts it again, and only what was kept knows what its values were made from.
  const { stale } = formState.page;
  if (left && (arrival === "back_forward" || (stale && arrival === "reload"))) putBack(view, left);
  view.listen(window, "pagehide", () => {
    // An answer to a submit is always kept, because Back may post an older one to this address again.
    const hasChanges =
      formState.isAnswer ||
      formState.clock ||
      formState.root.isDirty() ||
      isUnconfirmed(formState) ||
      formState.version.peek() !== formState.page.version;
    if (hasChanges || form.getAttribute("action") !== action) keep(view, key());
  });
}

/** Merges on the page that answers a stale save. That page has both sides' values, and `sent` has their common base. */
function mergeAnswer(view: View, sent: Kept): void {
  const { form, formState } = view;
  const { answered, stored, version } = formState.page;
  const earlier = answered?.earlier;
  const { token = "", attempts = [] } = sent.submission ?? {};
  // The last attempt is the one that this page refuses.
  const open = attempts.filter(({ id }, at) => earlier && (id === earlier.attempt || at < attempts.length - 1));
  // The snapshot lacks the files that were sent, which this page lists as kept.
  const lists = formState.root.all().flatMap((row) => row.fields.filter(({ member }) => member.list));
  const kept = lists.map((field) => [field, toArray(field.value.peek()).filter(isKeptFile)] as const);
  // This page has what was sent of the fields that the snapshot leaves out, so none of them is outdated.
  (earlier ? rewind : restore)(formState, { ...sent, outdated: [], submission: { token, attempts: open } });
  if (earlier) adoptEarlier(formState, { status: 409, body: { earlier, record: stored, version } });
  for (const [field, files] of kept)
    if (files[0]) field.assign([...toArray(field.value.peek()).filter((file) => !isKeptFile(file)), ...files]);
  for (const note of form.querySelectorAll("[data-stored]")) note.remove();
  setServerErrors(formState, mergedNotice(formState, earlier?.unchanged));
  formState.emit("failed", { viewmodel: formState.root.viewmodel });
}

/** Keeps what a native submit sends, for the page that answers it. That may put the form at another address. */
function keepForAnswer(view: View): void {
  const { form, formState } = view;
  const { answered, stale, stored, record } = formState.page;
  // Back or Forward may post an older submit again, so each token has its own place. An answer names only the script's.
  const key = (token = ""): string => `sent ${formState.root.shape.name} ${token.startsWith(SCRIPT_TOKEN) && token}`;
  const sent = stored && take(view, key(answered?.token));
  const isAnswered = answered ? sent?.submission?.token === answered.token : sent?.record.id === record.id;
  if (sent && isAnswered && stale) mergeAnswer(view, sent);
  else if (sent && isAnswered && answered?.unconfirmed)
    formState.submission = new Submission(formState.clock, sent.submission);
  view.listen(
    form,
    "knockform:submit",
    () => view.hiddenInputs.has("_submission") && keep(view, key(formState.submission.token)),
  );
}

export function reset(view: View, event?: Event): void {
  if (event?.defaultPrevented) return;
  event?.preventDefault();
  readControls(view);
  for (const control of view.form.querySelectorAll<Control>(":is(input,select,textarea):not([data-bind])"))
    resetControl(control);
  revert(view.formState.root);
  readControls(view);
}

/** Whether leaving the form now calls for the question of `warnOnLeave`. */
export function warns({ formState: { page, root, submission }, leftAt }: View): boolean {
  return !!(page.features?.warnOnLeave && leftAt === undefined && (root.isDirty() || submission.unanswered));
}

/** Back, reset and leaving. */
export function watchHistory(view: View): void {
  const { form, formState } = view;
  // With `autocomplete="off"`, a page tells the browser to remember nothing of a form.
  if (form.getAttribute("autocomplete") !== "off") {
    keepForAnswer(view);
    keepForBack(view);
  }
  if (formState.page.submission) settle(view);
  view.listen<PageTransitionEvent>(window, "pageshow", ({ persisted }) => {
    if (persisted) settle(view);
    // A browser restores controls after the page has loaded, and sends no event.
    if (persisted || navigationEntry()?.type === "back_forward") setTimeout(() => readControls(view));
  });
  view.listen(form, "reset", (event) => reset(view, event));
  if (formState.page.features?.warnOnLeave)
    view.listen(window, "beforeunload", (event) => warns(view) && event.preventDefault());
}
