import ko from "knockout";
import type { Data } from "../../../model/shape.js";
import { whileBound } from "../../shared/elements.js";
import type { ElementBinding } from "./element-binding.js";

const COLLAPSED = { opacity: 0, height: 0, minHeight: 0, marginBlock: 0, paddingBlock: 0, borderBlockWidth: 0 };

function mayMove(): boolean {
  return !matchMedia("(prefers-reduced-motion: reduce)").matches;
}

function timingOf({ duration = 200, easing = "ease-out" }: Data): KeyframeAnimationOptions {
  return { duration: Number(ko.unwrap(duration)), easing: String(ko.unwrap(easing)) };
}

function cssName(name: string): string {
  return name.startsWith("--") ? name : name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

/** Sets styles, and moves to each new value from wherever the element is. */
export function animate(binding: ElementBinding<Data>): void {
  const { element } = binding;
  let running: Animation | undefined;
  let first = true;
  if (typeof binding.value !== "object") throw binding.misuse("takes styles: animate: { width: percent() + '%' }");
  whileBound(element, () => {
    const { duration, easing, ...styles } = binding.value;
    const current = (): Keyframe => {
      const computed = getComputedStyle(element);
      const camel = (name: string): string => name.replace(/(?<=^[a-z-]*[a-z])-([a-z])/g, (_, at) => at.toUpperCase());
      return Object.fromEntries(
        Object.keys(styles).map((name) => [
          name.startsWith("--") ? name : camel(name),
          computed.getPropertyValue(cssName(name)),
        ]),
      );
    };
    const from = !first && mayMove() && current();
    running?.cancel();
    for (const [name, given] of Object.entries(styles)) {
      const value = ko.unwrap(given) ?? "";
      const unit = typeof value === "number" && !CSS.supports(cssName(name), String(value)) ? "px" : "";
      element.style.setProperty(cssName(name), `${value}${unit}`);
    }
    if (from) running = element.animate([from, current()], timingOf({ duration, easing }));
    first = false;
  });
  binding.onDispose(() => running?.cancel());
}

/** A picture of a row that has gone. It posts nothing, and nothing can reach it. */
function ghostOf(element: HTMLElement): HTMLElement {
  const ghost = element.cloneNode(true) as HTMLElement;
  for (const each of [ghost, ...ghost.querySelectorAll("*")]) {
    for (const name of each.getAttributeNames()) {
      if (/^(id|name|for|required|pattern|aria-.*|data-(bind|error|field))$/.test(name)) each.removeAttribute(name);
    }
    if ("form" in each) each.setAttribute("form", "");
  }
  ghost.inert = true;
  ghost.ariaHidden = "true";
  return ghost;
}

/** Lets the rows inside an element grow in and fade out. The form's state never waits for that. */
export function animateRows(binding: ElementBinding<Data | boolean | undefined>): void {
  const { formState } = binding.rowContext.view;
  const fold = (element: HTMLElement, direction: PlaybackDirection): Animation => {
    const shape = { overflow: "clip", boxSizing: "border-box" };
    const frames = [
      { ...shape, ...COLLAPSED },
      { ...shape, height: `${element.offsetHeight}px` },
    ];
    return element.animate(frames, { ...timingOf(Object(binding.value)), direction });
  };
  const rowsOf = ({ detail }: CustomEvent): HTMLElement[] =>
    binding.value !== false && !formState.quiet && mayMove() ? detail.elements : [];
  binding.listen<CustomEvent>(binding.element, "knockform:row-added", (event) => {
    for (const element of rowsOf(event)) fold(element, "normal");
  });
  binding.listen<CustomEvent>(binding.element, "knockform:row-removed", (event) => {
    const elements = rowsOf(event);
    const ghosts = elements.map(ghostOf);
    let next = elements.at(-1)?.nextSibling;
    while (next && next.nodeType !== Node.COMMENT_NODE) next = next.nextSibling;
    // Whatever is put beside the row now would be removed with it.
    queueMicrotask(() => {
      if (!next?.isConnected) return;
      next.before(...ghosts);
      for (const ghost of ghosts) {
        const animation = fold(ghost, "reverse");
        animation.onfinish = animation.oncancel = () => ghost.remove();
      }
    });
  });
}
