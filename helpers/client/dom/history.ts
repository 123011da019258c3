import type { Id } from "../../model/shape.js";
import { mergedNotice } from "../state/save.js";
import { setServerErrors } from "../state/server-errors.js";
import { restore, revert, type Snapshot, takeSnapshot } from "../state/snapshot.js";
import { isChoice } from "./control-values.js";
import type { Control } from "./elements.js";
import { pointAtRecord } from "./request.js";
import { readControls } from "./submit.js";
import type { View } from "./view.js";

interface Kept extends Snapshot {
  readonly action?: string | null;
}

export function navigationEntry(): PerformanceNavigationTiming | undefined {
  return performance.getEntriesByType?.("navigation")[0] as PerformanceNavigationTiming | undefined;
}

/** Storage may be full or forbidden. The form works without it, so that is no error. */
function session<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(sessionStorage);
  } catch {
    return undefined;
  }
}

function resetControl(control: Control): void {
  if (control instanceof HTMLSelectElement)
    for (const option of control.options) option.selected = option.defaultSelected;
  else if (isChoice(control)) control.checked = control.defaultChecked;
  else if (control.type !== "hidden") control.value = control.defaultValue;
}

function keep(key: string, kept: Kept | false): void {
  session((storage) => (kept ? storage.setItem(key, JSON.stringify(kept)) : storage.removeItem(key)));
}

function take(key: string): Kept | undefined {
  const kept = session((storage) => JSON.parse(storage.getItem(key) as string));
  keep(key, false);
  return kept ?? undefined;
}

/** What a visitor typed outlives the page: it is kept for the tab when the page is left, and put back after Back. */
function keepForBack(view: View): void {
  const { form, tree } = view;
  const { root } = tree;
  const action = form.getAttribute("action");
  // The page may change its own address while it is open.
  const key = (): string => `knockform:back:${location.pathname}${location.search} ${action} ${tree.page.id}`;
  const left = take(key());
  if (left && navigationEntry()?.type === "back_forward") {
    restore(tree, left);
    // The page is the one for a new record, but a remote save had made the record by the time it was left.
    if (left.record.id != null && !root.persisted) {
      root.id(left.record.id as Id);
      tree.version(left.version);
      pointAtRecord(view, left.action);
      view.ledger.rewrite();
    }
  }
  view.listen(window, "pagehide", () => {
    const now = form.getAttribute("action");
    keep(key(), (root.isDirty() || now !== action) && { ...takeSnapshot(tree), action: now });
  });
}

/** The page that answers a stale save knows theirs and ours. What both began from is kept here, for the merge. */
function keepForConflict(view: View): void {
  const { form, tree } = view;
  const { root } = tree;
  // That page may put the form at another address, or under another id.
  const key = (): string => `knockform:sent:${root.shape.name} ${root.id.peek()}`;
  const sent = take(key());
  if (sent && tree.page.stale) {
    restore(tree, sent);
    for (const note of form.querySelectorAll("[data-stored]")) note.remove();
    setServerErrors(tree, mergedNotice(tree));
    tree.emit("failed", { viewmodel: root.viewmodel });
  }
  view.listen(form, "knockform:submit", () => keep(key(), tree.version.peek() !== undefined && takeSnapshot(tree)));
}

function reset(view: View, event: Event): void {
  if (event.defaultPrevented) return;
  event.preventDefault();
  readControls(view);
  for (const control of view.form.querySelectorAll<Control>(":is(input,select,textarea):not([data-bind])"))
    resetControl(control);
  revert(view.tree.root);
  readControls(view);
}

/** Back, reset and leaving. */
export function watchHistory(view: View): void {
  const { form, tree } = view;
  // That is how a page tells a browser to remember nothing of a form.
  if (form.getAttribute("autocomplete") !== "off") {
    keepForConflict(view);
    keepForBack(view);
  }
  view.listen<PageTransitionEvent>(window, "pageshow", ({ persisted }) => {
    // A browser restores controls after the page has loaded, and sends no event.
    if (persisted || navigationEntry()?.type === "back_forward") setTimeout(() => readControls(view));
  });
  view.listen(form, "reset", (event) => reset(view, event));
  if (!tree.page.features?.warnOnLeave) return;
  view.listen(window, "beforeunload", (event) => {
    if (view.leftAt === undefined && tree.root.isDirty()) event.preventDefault();
  });
}
