/** A page's own scripts come before its forms are bound. That must hold for a page that a library swaps in too. */
import { listen } from "./events.js";

const LONGEST_WAIT = 10_000;
const RUNS =
  "script[src]:not([async],[nomodule],[data-turbo-eval=false]):is(:not([type]),[type=module],[type$=javascript])";

const loaded = new Set<string>();
let swappedAt = Number.NEGATIVE_INFINITY;

function scriptUrls(): string[] {
  return Array.from(document.querySelectorAll<HTMLScriptElement>(RUNS), ({ src }) => src);
}

/** Whether a script that came with the form has yet to run, or htmx has yet to set the classes and styles. */
export function isArriving(form: Element): boolean {
  if (performance.now() - swappedAt > LONGEST_WAIT) return false;
  return !!form.closest(".htmx-added") || scriptUrls().some((url) => !loaded.has(url));
}

export function watchArrivals(): void {
  for (const url of scriptUrls()) loaded.add(url);
  for (const type of ["load", "error"])
    document.addEventListener(
      type,
      ({ target }) => target instanceof HTMLScriptElement && loaded.add(target.src),
      true,
    );
  listen("turbo:before-render turbo:before-frame-render turbo:before-stream-render htmx:afterSwap", () => {
    swappedAt = performance.now();
  });
}
