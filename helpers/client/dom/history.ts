import { mergedNotice } from "../state/save.js";
import { setServerErrors } from "../state/server-errors.js";
import { restore, revert, type Snapshot, takeSnapshot } from "../state/snapshot.js";
import { isChoice } from "./control-values.js";
import type { Control } from "./elements.js";
import { readControls } from "./submit.js";
import type { View } from "./view.js";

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

/**
 * What a visitor typed outlives the page: it is kept for the tab when the page is left, and put back after Back.
 * A save that turns out stale uses the same copy as the base of its merge.
 */
export function watchHistory(view: View, isLeaving: () => boolean): void {
  const { form, tree } = view;
  const { root, page } = tree;
  const backKey = `knockform:back:${location.pathname}${location.search} ${form.getAttribute("action")} ${page.id}`;
  // The page that answers a save may put the form at another address, or under another id.
  const sentKey = (): string => `knockform:sent:${root.shape.name} ${root.id.peek()}`;
  const keep = (key: string): unknown =>
    session((storage) =>
      root.isDirty() ? storage.setItem(key, JSON.stringify(takeSnapshot(tree))) : storage.removeItem(key),
    );
  const take = (key: string): Snapshot | undefined =>
    session((storage) => {
      const kept = storage.getItem(key);
      storage.removeItem(key);
      return JSON.parse(kept ?? "null") ?? undefined;
    });
  const [sent, left] = [take(sentKey()), take(backKey)];
  const navigation = performance.getEntriesByType?.("navigation")[0] as PerformanceNavigationTiming | undefined;
  if (left && navigation?.type === "back_forward") restore(tree, left);
  else if (sent && page.stale) {
    restore(tree, sent);
    for (const note of form.querySelectorAll("[data-stored]")) note.remove();
    setServerErrors(tree, mergedNotice(tree));
    tree.emit("failed", { viewmodel: root.viewmodel });
  }
  view.listen(form, "knockform:submit", () => tree.version.peek() !== undefined && keep(sentKey()));
  view.listen(window, "pagehide", () => keep(backKey));
  view.listen<PageTransitionEvent>(window, "pageshow", ({ persisted }) => {
    // A browser restores controls after the page has loaded, and sends no event.
    if (persisted || navigation?.type === "back_forward") setTimeout(() => readControls(view));
  });
  view.listen(form, "reset", (event) => {
    if (event.defaultPrevented) return;
    event.preventDefault();
    readControls(view);
    for (const control of form.querySelectorAll<Control>(":is(input,select,textarea):not([data-bind])"))
      resetControl(control);
    revert(root);
    readControls(view);
  });
  if (page.features?.warnOnLeave)
    view.listen(window, "beforeunload", (event) => !isLeaving() && root.isDirty() && event.preventDefault());
}
