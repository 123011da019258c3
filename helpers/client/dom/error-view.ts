import ko from "knockout";
import { errorId } from "../../model/paths.js";
import type { Slot } from "../state/slot.js";
import { afterBinding } from "./after-binding.js";
import { type Control, create, keepIn, setAttribute, setHidden, toggleTokens, whileBound } from "./elements.js";
import { partsOf } from "./view.js";

export function bindMessages(element: Element, slot: Slot): void {
  keepIn(partsOf(slot).messages, element, element);
  whileBound(element, () => {
    const text = slot.error() ?? "";
    if (element.textContent !== text) element.textContent = text;
    setHidden(element, !text);
  });
}

export function bindWrapper(element: Element, slot: Slot): void {
  whileBound(element, () => toggleTokens(element, "class", slot.row.tree.page.classes?.invalidWrapper, !!slot.error()));
}

/** Gives a field whose template has no place for its messages the one that the server would. */
function ensureMessages(slot: Slot, id: string): void {
  const { controls, messages } = partsOf(slot);
  const last = [...controls].findLast((control) => control.type !== "hidden");
  if (messages.size || !last) return;
  const element = create("div", { class: slot.row.tree.page.classes?.error || undefined, id, "data-error": slot.name });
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
    toggleTokens(control, "aria-describedby", id, invalid);
    toggleTokens(control, "class", slot.row.tree.page.classes?.invalidControl, invalid);
    // The template's own element may come after the control, and not be bound yet.
    if (invalid && ko.computedContext.isInitial()) afterBinding(() => ensureMessages(slot, id));
    else if (invalid) ensureMessages(slot, id);
  });
}
