import { findAll } from "../../shared/elements.js";
import { navigationEntry } from "../../shared/navigation.js";
import { extras } from "../loaded-extras.js";
import { bindForm, bound, pageOf, useProvider } from "./bind.js";
import { watchParsing } from "./browser-restore.js";
import { watchPointer } from "./pointer.js";
import { bindOnLookup } from "./unbound-rows.js";

function bindAll(nodes: readonly Node[]): void {
  for (const form of findAll<HTMLFormElement>(nodes, "form.ko-form")) {
    if (bound.has(form) || !form.isConnected) continue;
    if (extras.some((extra) => extra.delays?.(form))) {
      setTimeout(bindAll, 10, [form]);
      continue;
    }
    try {
      const page = pageOf(form);
      if (page.viewmodel !== false) bindForm(form, {}, page);
    } catch (error) {
      // One broken form must not keep the others from working. It still submits as plain HTML.
      setTimeout(() => {
        throw error;
      });
    }
  }
}

function watchForms(): void {
  bindAll([document.documentElement]);
  const observer = new MutationObserver((records) => {
    const removed = records.flatMap(({ removedNodes }) => [...removedNodes]);
    // `form.isConnected` is avoided, because reading a property of a large form is slow after any change to it.
    for (const [form, dispose] of bound)
      if (!document.contains(form) && removed.some((node) => node.contains(form))) dispose();
    // A form that was emptied gets its contents later.
    const added = records.flatMap(({ addedNodes }) => [...addedNodes]);
    bindAll([...added, ...findAll(added, "[data-form-state]").flatMap((state) => state.closest("form") ?? [])]);
  });
  observer.observe(document, { childList: true, subtree: true });
}

/**
 * Asks the question of a `buttonTo` at its submit, and that of any other button at its click. Enter clicks too, and a
 * submit that has waited is sent again without a click, so nothing is asked twice.
 */
function confirmFirst(event: Event): void {
  const target = event.target as Element;
  const question = (event.type === "click" ? target.closest?.("button,input") : target)?.getAttribute(
    "data-ko-confirm",
  );
  if (question && !confirm(question)) {
    event.preventDefault();
    event.stopPropagation();
  }
}

/** Binds every form, now and as more arrive, after the page's own scripts have had the chance to. */
export function start(): void {
  useProvider();
  bindOnLookup();
  watchPointer();
  watchParsing();
  for (const type of ["submit", "click"]) document.addEventListener(type, confirmFirst, true);
  let started = false;
  const once = (): void => {
    if (!started) watchForms();
    started = true;
  };
  // Two turns, because jQuery runs its ready handlers one turn after the event.
  const soon = (): unknown => setTimeout(() => setTimeout(once));
  if (document.readyState === "complete" || navigationEntry()?.domContentLoadedEventStart) soon();
  document.addEventListener("DOMContentLoaded", soon);
  // A small page has loaded before that turn comes.
  window.addEventListener("load", () => "jQuery" in window || once());
}
