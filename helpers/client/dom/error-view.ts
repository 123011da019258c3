import ko from "knockout";
import { errorId } from "../../model/paths.js";
import type { Slot } from "../state/slot.js";
import { type Control, create, setAttribute, setHidden, toggleTokens, whileBound } from "./elements.js";
import { partsOf, type View } from "./view.js";

export function bindMessages(element: Element, slot: Slot): void {
  const { messages } = partsOf(slot);
  messages.add(element);
  ko.utils.domNodeDisposal.addDisposeCallback(element, () => messages.delete(element));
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
function ensureMessages({ form, tree }: View, slot: Slot, id: string): void {
  const { controls, messages } = partsOf(slot);
  // One that comes later in the row is not bound yet.
  if (messages.size || form.contains(document.getElementById(id)) || form.querySelector(`[id="${id}"]`)) return;
  const element = create("div", { class: tree.page.classes?.error || undefined, id, "data-error": slot.name });
  [...controls].findLast((control) => control.type !== "hidden")?.after(element);
  ko.ignoreDependencies(() => bindMessages(element, slot));
}

export function bindControlState(control: Control, slot: Slot, view: View): void {
  if (control.type === "hidden") return;
  const id = errorId(slot.row.place, slot.name);
  whileBound(control, () => {
    const invalid = !!slot.error();
    setAttribute(control, "aria-busy", slot.state.pending ? "true" : null);
    if (!invalid && control.getAttribute("aria-invalid") !== "true") return;
    setAttribute(control, "aria-invalid", invalid ? "true" : null);
    toggleTokens(control, "aria-describedby", id, invalid);
    toggleTokens(control, "class", view.tree.page.classes?.invalidControl, invalid);
    if (invalid) ensureMessages(view, slot, id);
  });
}
