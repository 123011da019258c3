import type { DOMWindow } from "jsdom";
import { installFiles } from "./files.js";
import { isFragment } from "./location.js";
import type { Outgoing } from "./network.js";
import { correctFormData, submissionOf } from "./submission.js";

/** Reports each way in which a page leads to another, since jsdom takes none of them. */
export function watchNavigation(window: DOMWindow, navigate: (to: Promise<Outgoing | undefined>) => void): void {
  const unlessCancelled = (type: string, act: (event: Event) => void): void =>
    window.addEventListener(type, (event) => queueMicrotask(() => event.defaultPrevented || act(event)), true);
  installFiles(window);
  correctFormData(window);
  unlessCancelled("submit", (event) => {
    if (event.isTrusted)
      navigate(submissionOf(window, event.target as HTMLFormElement, (event as SubmitEvent).submitter));
  });
  unlessCancelled("click", ({ target }) => {
    const href = (target as Element).closest?.("a[href]")?.getAttribute("href");
    const url = href == null ? undefined : new URL(href, window.document.baseURI);
    if (url?.protocol.startsWith("http") && !isFragment(window, url)) navigate(Promise.resolve({ url }));
  });
  window.HTMLFormElement.prototype.submit = function (this: HTMLFormElement): void {
    navigate(submissionOf(window, this, null));
  };
}
