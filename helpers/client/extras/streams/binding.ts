import ko from "knockout";
import type { Data } from "../../../model/shape.js";
import { checkOptions, UsageError } from "../../../model/usage-error.js";
import type { Observer } from "./interop.js";

interface BindingOptions {
  readonly observer: Partial<Observer<unknown>> | ((value: unknown) => void);
  /** One or more event types, with spaces between them. */
  readonly event?: string;
  readonly method?: keyof Observer<unknown>;
  /** What to send: a property, an attribute, or with `raw` the event. */
  readonly prop?: string;
  readonly attr?: string;
  readonly raw?: boolean;
  /** Sends once as the element is bound. */
  readonly first?: boolean;
  /** Sends whenever this changes, too. */
  readonly track?: ko.Subscribable;
  readonly completeOnDisposal?: boolean;
}

const OPTIONS = ["observer", "event", "method", "prop", "attr", "raw", "first", "track", "completeOnDisposal"];

function isControl(element: Element): element is HTMLInputElement {
  return element.matches("input,select,textarea");
}

function readFrom(element: Element, { prop, attr, raw }: BindingOptions, event?: Event): unknown {
  if (prop) return (element as unknown as Data)[prop];
  if (attr) return element.getAttribute(attr);
  if (raw || !isControl(element)) return event;
  return element.type === "checkbox" ? element.checked : element.value;
}

function feedOf(given: unknown): BindingOptions {
  const isObserver = typeof given === "function" || typeof (given as Data | undefined)?.next === "function";
  const feed = (isObserver ? { observer: given } : (given ?? {})) as BindingOptions;
  checkOptions("The stream binding", feed, OPTIONS);
  const { observer, method = "next", track } = feed;
  if (
    typeof (typeof observer === "function" && method === "next" ? observer : (observer as Data)?.[method]) !==
    "function"
  )
    throw new UsageError(
      `The stream binding needs an observer with a "${method}" method: stream: { observer: clicks }.`,
    );
  if (track && !ko.isSubscribable(track))
    throw new UsageError('The "track" option of the stream binding takes an observable: title, not title().');
  return feed;
}

/** `stream: subject` or `stream: { observer: subject, event: 'input' }`. */
ko.bindingHandlers.stream = {
  // So that these have written to the element by the time that it is read.
  after: ["text", "html", "attr", "value", "textInput", "checked"],
  init(element: Element, accessor: () => unknown) {
    const feed = feedOf(accessor());
    const { method = "next", event = isControl(element) ? "change" : "click" } = feed;
    const observer = (method in feed.observer ? feed.observer : { next: feed.observer }) as Observer<unknown>;
    const send = (cause?: Event): void => observer[method](readFrom(element, feed, cause));
    const types = event.trim().split(/\s+/);
    for (const type of types) element.addEventListener(type, send);
    const tracking = feed.track?.subscribe(() => send());
    if (feed.first) send();
    ko.utils.domNodeDisposal.addDisposeCallback(element, () => {
      for (const type of types) element.removeEventListener(type, send);
      tracking?.dispose();
      if (feed.completeOnDisposal) observer.complete?.();
    });
  },
};
