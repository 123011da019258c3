import ko from "knockout";
import { core, type View } from "../../core/for-extras.js";
import { followMarked } from "../../shared/marked-elements.js";
import { isShown } from "./disputes.js";
import type { Member } from "./members.js";

/**
 * The style beats any `display` from a class, with no stylesheet. The mark says that this code set it, also in a copy
 * of the page, and holds what to put back.
 */
function show(element: HTMLElement, shown: boolean): void {
  const { style, dataset } = element;
  if (shown) {
    if (dataset.whenHidden === undefined) return;
    const [display, wasHidden] = dataset.whenHidden.split(";");
    style.removeProperty("display");
    if (display) style.display = display;
    if (!wasHidden) element.hidden = false;
    delete dataset.whenHidden;
    return;
  }
  // The core decides whether messages and a `hasOne`'s add button are `hidden`.
  const isLeft = element.hidden || element.matches("button,[data-error]");
  dataset.whenHidden ??= `${style.display};${isLeft ? "1" : ""}`;
  // A copy that was kept as text has the mark, but a Content Security Policy may have refused its style.
  style.setProperty("display", "none", "important");
  if (!isLeft) element.hidden = true;
}

/** The server's messages were about a member that counted. */
function dropMessages(member: Member): void {
  const below = "rows" in member ? member.rows.peek().flatMap((row) => row.all()) : [];
  for (const each of [member, ...below.flatMap(({ members }) => members)]) {
    if (each.status.server.length) core.setMessages(each, []);
  }
}

function shownState(member: Member): ko.PureComputed<boolean> {
  // A restored draft may have left a message on a member that is hidden from the start.
  let wasShown = true;
  return ko.pureComputed(() => {
    const shown = isShown(member);
    if (wasShown && !shown) ko.ignoreDependencies(() => dropMessages(member));
    wasShown = shown;
    return shown;
  });
}

/** Shows each marked element while its member is active. */
export function followConditions(view: View): void {
  const states = new WeakMap<object, ko.PureComputed<boolean>>();
  followMarked(view, "data-when", (element, member) => {
    const active = states.get(member) ?? ko.ignoreDependencies(() => shownState(member));
    states.set(member, active);
    const notes = element.matches("[data-when-note]") ? [element] : element.querySelectorAll("[data-when-note]");
    for (const note of notes) show(note as HTMLElement, false);
    const paint = (shown: boolean): void => show(element, shown && !element.matches("[data-when-note]"));
    const subscription = active.subscribe(paint);
    if (element.hasAttribute("data-other-kind")) element.hidden = false;
    element.removeAttribute("data-other-kind");
    paint(active.peek());
    element.removeAttribute("data-inactive");
    return subscription;
  });
}
