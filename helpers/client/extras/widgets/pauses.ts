/** Whatever copies a form's markup, or changes it in place, must find it without the elements that widgets have added. */
import { core } from "../../core/for-extras.js";
import { widgetsOf } from "./form-widgets.js";

/** Stops the widgets of the forms in or around a node. The result starts them again in those that are still there. */
function pauseAt(node: Node): () => void {
  const views = core.boundViews().filter(({ form }) => node.contains(form) || form.contains(node));
  const resumes = views.map((view) => widgetsOf(view).pause());
  return () => {
    for (const resume of resumes) resume();
  };
}

function listen(type: string, listener: (event: CustomEvent & { target: Element }) => unknown): void {
  window.addEventListener(type, (event) => event.defaultPrevented || listener(event as never));
}

/** Turbo copies the page one turn after its event. A visit that is under way may then still replace the page. */
function afterVisit(resume: () => void): void {
  const later = (): unknown => setTimeout(() => setTimeout(resume));
  if (document.documentElement.ariaBusy) document.addEventListener("turbo:load", later, { once: true });
  else later();
}

export function watchPauses(): void {
  listen("turbo:before-cache", () => afterVisit(pauseAt(document)));
  listen("turbo:before-frame-render", ({ target }) => {
    if (target.querySelector("form")) target.addEventListener("turbo:frame-render", pauseAt(target), { once: true });
  });
  /** The element that is being morphed. Each one inside it has an event too. */
  let morphed: Element | undefined;
  listen("turbo:before-morph-element", ({ target }) => {
    if (morphed?.contains(target)) return;
    const resume = pauseAt(target);
    morphed = target;
    setTimeout(() => {
      morphed = undefined;
      resume();
    });
  });
  listen("htmx:beforeHistorySave", () => setTimeout(pauseAt(document)));
  listen("htmx:beforeSwap", ({ target, detail }) => {
    const owner = (detail.requestConfig?.elt as Element | undefined)?.closest("[hx-swap],[data-hx-swap]");
    if (detail.swapOverride?.startsWith("morph") || owner?.matches("[hx-swap^=morph],[data-hx-swap^=morph]"))
      setTimeout(pauseAt(target));
  });
  listen("knockform:before-locale", ({ target }) => queueMicrotask(pauseAt(target)));
}
