import { create } from "./elements.js";

/** A live region must be in the page before its text changes, or screen readers miss it. */
export function announcerOf(form: HTMLFormElement): HTMLElement {
  const last = form.lastElementChild as HTMLElement;
  if (last.hasAttribute("data-announcer")) return last;
  const region = form.appendChild(create("div", { role: "status", "aria-live": "polite", "data-announcer": "" }));
  // A Content Security Policy forbids the style attribute, but not this.
  region.style.cssText =
    "position:absolute;width:1px;height:1px;overflow:hidden;clip-path:inset(50%);white-space:nowrap";
  return region;
}

/** Says something to those who use a screen reader. A new node makes the same words count as news. */
export function announce(form: HTMLFormElement, text: string): void {
  announcerOf(form).replaceChildren(text);
}
