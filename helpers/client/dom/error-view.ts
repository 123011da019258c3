import ko from "knockout";
import { errorId } from "../../model/paths.js";
import { type Control, create, keepIn, setAttribute, setHidden, toggleTokens, whileBound } from "../shared/elements.js";
import type { Slot } from "../state/slot.js";
import { afterBinding } from "./after-binding.js";
import { partsOf } from "./view.js";

/** An element says which classes it has while its field is invalid, unless they are the theme's usual ones. */
function markInvalid(element: Element, invalid: boolean, usual?: string): void {
  toggleTokens(element, "class", element.getAttribute("data-invalid-class") ?? usual, invalid);
}

export function bindMessages(element: Element, slot: Slot): void {
  keepIn(partsOf(slot).messages, element, element);
  whileBound(element, () => {
    const text = slot.error() ?? "";
    const prefix = element.querySelector("[data-error-prefix]");
    if (prefix && element.textContent !== `${prefix.textContent} ${text}`) element.replaceChildren(prefix, ` ${text}`);
    else if (!prefix && element.textContent !== text) element.textContent = text;
    setHidden(element, !text);
    markInvalid(element, !!text);
  });
}

export function bindWrapper(wrapper: Element, slot: Slot): void {
  whileBound(wrapper, () => {
    const invalid = !!slot.error();
    markInvalid(wrapper, invalid, slot.row.tree.page.classes?.invalidWrapper);
    // Controls and messages follow their own fields, which may be others than the wrapper's.
    for (const inner of wrapper.querySelectorAll("[data-invalid-class]:not([name],[data-error])")) {
      if (inner.closest("[data-field]") === wrapper) markInvalid(inner, invalid);
    }
  });
}

/** Gives a field whose template has no place for its messages the one that the server would. */
function ensureMessages(slot: Slot, id: string): void {
  const { controls, messages } = partsOf(slot);
  const last = [...controls].findLast((control) => control.type !== "hidden");
  if (messages.size || !last) return;
  const themed = last.form?.querySelector<HTMLTemplateElement>("[data-error-template]")?.content.firstElementChild;
  const element = themed
    ? document.importNode(themed, true)
    : create("div", { class: slot.row.tree.page.classes?.error || undefined });
  element.id = id;
  element.setAttribute("data-error", slot.name);
  last.after(element);
  ko.ignoreDependencies(() => bindMessages(element, slot));
}

export function bindControlState(control: Control, slot: Slot): void {
  if (control.type === "hidden") return;
  const id = errorId(slot.row.place, slot.name);
  whileBound(control, () => {
    const invalid = !!slot.error();
    setAttribute(control, "aria-busy", slot.state.pending ? "true" : null);
    if (!invalid && control.getAttribute("aria-invalid") !== "true") return;
    setAttribute(control, "aria-invalid", invalid ? "true" : null);
    toggleTokens(control.closest(`[data-described="${id}"]`) ?? control, "aria-describedby", id, invalid);
    markInvalid(control, invalid, slot.row.tree.page.classes?.invalidControl);
    // The template's own element may come after the control, and not be bound yet.
    if (invalid && ko.computedContext.isInitial()) afterBinding(() => ensureMessages(slot, id));
    else if (invalid) ensureMessages(slot, id);
  });
}
