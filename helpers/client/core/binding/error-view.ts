import ko from "knockout";
import { errorId } from "../../../model/paths.js";
import {
  type Control,
  create,
  keepIn,
  setAttribute,
  setHidden,
  toggleTokens,
  whileBound,
} from "../../shared/elements.js";
import type { MemberState } from "../state/member-state.js";
import { afterBinding } from "./after-binding.js";
import { partsOf } from "./view.js";

/** An element says which classes it has while its field is invalid, unless they are the theme's usual ones. */
function markInvalid(element: Element, invalid: boolean, usual?: string): void {
  toggleTokens(element, "class", element.getAttribute("data-invalid-class") ?? usual, invalid);
}

export function bindMessages(element: Element, memberState: MemberState): void {
  keepIn(partsOf(memberState).messages, element, element);
  whileBound(element, () => {
    const text = memberState.error() ?? "";
    const prefix = element.querySelector("[data-error-prefix]");
    if (prefix && element.textContent !== `${prefix.textContent} ${text}`) element.replaceChildren(prefix, ` ${text}`);
    else if (!prefix && element.textContent !== text) element.textContent = text;
    setHidden(element, !text);
    markInvalid(element, !!text);
  });
}

export function bindWrapper(wrapper: Element, memberState: MemberState): void {
  whileBound(wrapper, () => {
    const invalid = !!memberState.error();
    markInvalid(wrapper, invalid, memberState.row.formState.page.classes?.invalidWrapper);
    // Controls and messages follow their own fields, which may be others than the wrapper's.
    for (const inner of wrapper.querySelectorAll("[data-invalid-class]:not([name],[data-error])")) {
      if (inner.closest("[data-field]") === wrapper) markInvalid(inner, invalid);
    }
  });
}

/** Gives a field whose template has no place for its messages the one that the server would. */
function ensureMessages(memberState: MemberState, id: string): void {
  const { controls, messages } = partsOf(memberState);
  const last = [...controls].findLast((control) => control.type !== "hidden");
  if (messages.size || !last) return;
  const themed = last.form?.querySelector<HTMLTemplateElement>("[data-error-template]")?.content.firstElementChild;
  const element = themed
    ? document.importNode(themed, true)
    : create("div", { class: memberState.row.formState.page.classes?.error || undefined });
  element.id = id;
  element.setAttribute("data-error", memberState.name);
  last.after(element);
  ko.ignoreDependencies(() => bindMessages(element, memberState));
}

export function bindControlState(control: Control, memberState: MemberState): void {
  if (control.type === "hidden") return;
  const id = errorId(memberState.row.place, memberState.name);
  whileBound(control, () => {
    const invalid = !!memberState.error();
    setAttribute(control, "aria-busy", memberState.status.pending ? "true" : null);
    if (!invalid && control.getAttribute("aria-invalid") !== "true") return;
    setAttribute(control, "aria-invalid", invalid ? "true" : null);
    toggleTokens(control.closest(`[data-described="${id}"]`) ?? control, "aria-describedby", id, invalid);
    markInvalid(control, invalid, memberState.row.formState.page.classes?.invalidControl);
    // The template's own element may come after the control, and not be bound yet.
    if (invalid && ko.computedContext.isInitial()) afterBinding(() => ensureMessages(memberState, id));
    else if (invalid) ensureMessages(memberState, id);
  });
}
