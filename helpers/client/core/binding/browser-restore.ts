/**
 * A browser puts old values back into a page's controls by their position, which is wrong once rows have moved or the
 * record has changed. This undoes that before anything can take it for input.
 */

import { type Control, create, findAll } from "../../shared/elements.js";
import { navigationEntry } from "../../shared/navigation.js";
import { lastAgreed, mayBeRestored, restorable, show, showMarkup, shownBy } from "./edits.js";
import { nameSelector, type View, views } from "./view.js";

/** The forms that came with the page and have not been bound yet. A browser restores no others. */
const parsed = new WeakSet<Element>();

/** Hidden inputs that may hold a restored value. Their markup is lost, so `link` compares them with their field. */
export const maybeRestored = new WeakSet<Control>();

function isRestoredPage(): boolean {
  const type = navigationEntry()?.type;
  // Only Firefox restores on a reload. Elsewhere a change is then a script's, and counts.
  return (
    type === "back_forward" ||
    (type === "reload" && ("mozInnerScreenX" in window || ("wasDiscarded" in document && !!document.wasDiscarded)))
  );
}

/** The controls of a form's record, wherever they are. The page's other controls keep what the browser gives them. */
export function controlsOf({ form, formState }: View): Control[] {
  const selector = `:is(input,select,textarea):is([data-bind],${nameSelector(formState.root)})`;
  return findAll<Control>([...form.getRootNode().childNodes], selector).filter((control) => control.form === form);
}

/** Notes what the controls show. The result puts that back, or what a control has agreed on with its field since. */
function hold(view: View): (when: (control: Control) => boolean) => void {
  const held = new Map(controlsOf(view).map((control) => [control, shownBy(control)]));
  return (when) => {
    for (const control of controlsOf(view).filter(when)) {
      const shown = lastAgreed(control) ?? held.get(control);
      if (shown !== undefined) show(control, shown);
    }
  };
}

/** Undoes what the browser has restored before `bind` binds a form, and what it restores afterwards. */
export function undoRestoring(view: View, bind: () => void): void {
  const { form } = view;
  if (!(parsed.delete(form) || document.readyState === "loading") || !isRestoredPage()) return void bind();
  restorable.add(form);
  for (const control of controlsOf(view).filter(mayBeRestored)) {
    if (control.type === "hidden") maybeRestored.add(control);
    else showMarkup(control);
  }
  bind();
  const { loadEventEnd, type } = navigationEntry() as PerformanceNavigationTiming;
  if (loadEventEnd || (type === "reload" && "mozInnerScreenX" in window)) return void restorable.delete(form);
  // Chromium restores at some time after parsing, at the latest just before `pageshow`.
  const putBack = hold(view);
  const end = (): void => {
    if (restorable.has(form)) putBack((control) => control.type !== "hidden" && mayBeRestored(control));
    restorable.delete(form);
  };
  view.listen(window, "pageshow", end, true);
  view.own({ dispose: () => restorable.delete(form) });
}

/**
 * WebKit resets a form with `autocomplete="off"` some time after it comes out of the page cache, and sends no event.
 */
export function undoCacheReset(view: View): void {
  const { form } = view;
  if (form.getAttribute("autocomplete") !== "off") return;
  view.listen<PageTransitionEvent>(window, "pagehide", ({ persisted }) => {
    if (!persisted) return;
    const putBack = hold(view);
    // A reset empties an `<output>`, which an observer can see.
    form.querySelector("[data-reset]")?.remove();
    const marker = form.appendChild(create("output", { hidden: "", "data-reset": "" }));
    marker.value = "1";
    new MutationObserver(() => {
      marker.remove();
      putBack(() => true);
    }).observe(marker, { childList: true, characterData: true, subtree: true });
  });
}

export function watchParsing(): void {
  const note = (): void => {
    for (const form of document.querySelectorAll("form.ko-form")) if (!views.has(form)) parsed.add(form);
  };
  if (document.readyState === "loading") document.addEventListener("readystatechange", note, { once: true });
  else note();
}
