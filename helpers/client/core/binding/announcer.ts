import { create } from "../../shared/elements.js";
import { type View, views } from "./view.js";

/** A live region must be in the page before its text changes, or screen readers miss it. */
export function addAnnouncer(view: View): void {
  const region = view.form.appendChild(create("div", { role: "status", "aria-live": "polite", "data-announcer": "" }));
  // A Content Security Policy forbids the style attribute, but not this.
  region.style.cssText =
    "position:absolute;width:1px;height:1px;overflow:hidden;clip-path:inset(50%);white-space:nowrap";
  view.announcer = region;
}

/** Says something to those who use a screen reader. The text gets a new node, so that the same words are read again. */
export function announce(form: HTMLFormElement, text: string): void {
  views.get(form)?.announcer?.replaceChildren(text);
}
