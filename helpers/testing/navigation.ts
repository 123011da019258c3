import type { DOMWindow } from "jsdom";
import { isFragment, onLocationChange } from "./jsdom-internals.js";
import type { Outgoing } from "./network.js";
import { correctFormData, submissionOf } from "./submission.js";

/** Reports each way in which a page leads to another, since jsdom takes none of them. */
export function watchNavigation(window: DOMWindow, navigate: (to: Promise<Outgoing | undefined>) => void): void {
  const unlessCancelled = (type: string, act: (event: Event) => void): void =>
    window.addEventListener(type, (event) => queueMicrotask(() => event.defaultPrevented || act(event)), true);
  const go = (url: URL): void => navigate(Promise.resolve({ url }));
  correctFormData(window);
  onLocationChange(window, go);
  unlessCancelled("submit", (event) => {
    if (event.isTrusted)
      navigate(submissionOf(window, event.target as HTMLFormElement, (event as SubmitEvent).submitter));
  });
  unlessCancelled("click", ({ target }) => {
    const href = (target as Element).closest?.("a[href]")?.getAttribute("href");
    const url = href == null ? undefined : new URL(href, window.document.baseURI);
    if (url?.protocol.startsWith("http") && !isFragment(window, url)) go(url);
  });
  window.HTMLFormElement.prototype.submit = function (this: HTMLFormElement): void {
    navigate(submissionOf(window, this, null));
  };
}
