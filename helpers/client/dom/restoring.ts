/**
 * A browser puts old values back into a page's controls by their position, which is wrong once rows have moved or the
 * record has changed. This undoes that before anything can take it for input.
 */
import { asRendered, isVisitorsWork, showsMarkup } from "./edits.js";
import { type Control, create, findAll, isChoice } from "./elements.js";
import { navigationEntry } from "./history.js";
import type { View } from "./view.js";

/** The forms that came with the page and have not been bound yet. A browser restores no others. */
const parsed = new WeakSet<Element>();

/** Hidden inputs that may hold a restored value. Their markup is lost, so they must be given their field's value. */
export const suspects = new WeakSet<Control>();

function isRestoredPage(): boolean {
  const type = navigationEntry()?.type;
  // Only Firefox restores on a reload. Elsewhere a change is then a script's, and counts.
  return (
    type === "back_forward" ||
    (type === "reload" && ("mozInnerScreenX" in window || ("wasDiscarded" in document && !!document.wasDiscarded)))
  );
}

/** The controls of a form's record, wherever they are. The page's other controls keep what the browser gives them. */
export function controlsOf({ form, tree }: View): Control[] {
  const selector = `:is(input,select,textarea):is([data-bind],[name^="${tree.root.place.name}["])`;
  return findAll<Control>([...form.getRootNode().childNodes], selector).filter((control) => control.form === form);
}

/** Gives a function that makes `control` show what `source` shows now. */
function holding(source: Control, control = source): () => void {
  if (source instanceof HTMLSelectElement) {
    const picked = [...source.options].map(({ selected }) => selected);
    return () => {
      for (const option of (control as HTMLSelectElement).options) option.selected = !!picked[option.index];
    };
  }
  const property = isChoice(source) ? "checked" : "value";
  const value = (source as HTMLInputElement)[property];
  return () => (control as HTMLInputElement)[property] === value || Reflect.set(control, property, value);
}

export function showMarkup(control: Control): void {
  if (!showsMarkup(control)) holding(asRendered(control), control)();
}

/** Undoes what the browser has restored so far, before a form is bound, and prepares for what it will restore. */
export function undoRestoring(view: View): void {
  const { form } = view;
  if (!(parsed.delete(form) || document.readyState === "loading") || !isRestoredPage()) return;
  const controls = controlsOf(view).filter(
    (control) => (control.getAttribute("autocomplete") ?? form.getAttribute("autocomplete")) !== "off",
  );
  // Ticking one radio button unticks another, which is then the visitor's work too.
  const kept = new Set(controls.filter(isVisitorsWork));
  const chosen = new Set([...kept].flatMap(({ type, name }) => (type === "radio" ? name : [])));
  for (const control of controls) {
    if (control.type === "hidden") suspects.add(control);
    else if (!kept.has(control) && !chosen.has(control.name)) showMarkup(control);
  }
  // Chromium restores between these two events, where the visitor can do nothing.
  let held: (() => void)[] = [];
  view.listen(document, "readystatechange", () => {
    if (document.readyState === "complete") held = controlsOf(view).map((control) => holding(control));
  });
  view.listen(window, "load", () => held.splice(0).forEach((putBack) => void putBack()), true);
}

/** WebKit resets a form with `autocomplete="off"` some time after it comes out of the page cache, and sends no event. */
export function undoCacheReset(view: View): void {
  const { form } = view;
  if (form.getAttribute("autocomplete") !== "off") return;
  view.listen<PageTransitionEvent>(window, "pagehide", ({ persisted }) => {
    if (!persisted) return;
    const held = controlsOf(view).flatMap((control) => (control.type === "file" ? [] : holding(control)));
    // A reset empties an `<output>`, which an observer can see.
    form.querySelector("[data-reset]")?.remove();
    const witness = form.appendChild(create("output", { hidden: "", "data-reset": "" }));
    witness.value = "1";
    new MutationObserver(() => {
      witness.remove();
      for (const putBack of held) putBack();
    }).observe(witness, { childList: true, characterData: true, subtree: true });
  });
}

export function watchParsing(): void {
  const note = (): void => {
    for (const form of document.querySelectorAll("form.ko-form:not(:has([data-announcer]))")) parsed.add(form);
  };
  if (document.readyState === "loading") document.addEventListener("readystatechange", note, { once: true });
  else note();
}
