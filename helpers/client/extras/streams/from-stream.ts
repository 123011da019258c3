import ko from "knockout";
import { UsageError } from "../../../model/usage-error.js";
import { interopKeys, type Observer } from "./interop.js";

/** Anything that tells its subscribers of values. */
export type Subscribable<T> =
  | { subscribe(observer: Observer<T>): unknown }
  | { subscribe(next: (value: T) => void): unknown }
  | { [Symbol.observable](): { subscribe(observer: Observer<T>): unknown } };

/** A stream's latest value. `dispose()` unsubscribes. */
export type Streamed<T> = ko.Computed<T> & {
  /** What the stream failed with, or null. */
  readonly error: ko.PureComputed<unknown>;
  readonly completed: ko.PureComputed<boolean>;
};

type Producer = { subscribe(...parameters: unknown[]): unknown };
type Teardown = { unsubscribe?(): void; dispose?(): void } | (() => void) | undefined;

function subscribe<T>(given: object, observer: Observer<T>, signal: AbortSignal): Teardown {
  const key = interopKeys().find((each) => typeof Reflect.get(given, each) === "function");
  const source: Producer = key ? Reflect.get(given, key).call(given) : given;
  // The browser's own Observable is left through a signal.
  const isNative = Object.prototype.toString.call(source) === "[object Observable]";
  if (key || isNative) return source.subscribe(observer, ...(isNative ? [{ signal }] : [])) as Teardown;
  // Nothing tells whether it wants an observer or callbacks, so it is given what serves as both.
  const both = Object.assign((value: T) => observer.next(value), observer);
  return source.subscribe(both, observer.error, observer.complete) as Teardown;
}

/**
 * A read-only observable that holds the latest value of an RxJS observable, or of anything else with `subscribe`.
 * @example
 * const seconds = fromStream(interval(1000), 0);
 */
export function fromStream<T>(source: Subscribable<T>): Streamed<T | undefined>;
export function fromStream<T>(source: Subscribable<T>, initial: T): Streamed<T>;
export function fromStream(source: object, initial?: unknown): Streamed<unknown> {
  if (!["subscribe", ...interopKeys()].some((key) => typeof Reflect.get(Object(source), key) === "function"))
    throw new UsageError("fromStream needs something with a subscribe method, such as an RxJS observable.");
  const latest = ko.observable(initial);
  const error = ko.observable<unknown>(null);
  const completed = ko.observable(false);
  const stop = new AbortController();
  const { signal } = stop;
  const end = (tell: () => void): void => {
    if (signal.aborted) return;
    stop.abort();
    tell();
  };
  const observer: Observer<unknown> = {
    next: (value) => void (signal.aborted || latest(value)),
    error: (cause) => end(() => error(cause)),
    complete: () => end(() => completed(true)),
  };
  const teardown = ko.ignoreDependencies(() => subscribe(source, observer, signal));
  const release = (): void =>
    typeof teardown === "function" ? teardown() : (teardown?.unsubscribe ?? teardown?.dispose)?.call(teardown);
  if (signal.aborted) release();
  else signal.addEventListener("abort", release);
  return Object.assign(
    ko.pureComputed(() => latest()),
    {
      error: ko.pureComputed(() => error()),
      completed: ko.pureComputed(() => completed()),
      dispose: () => stop.abort(),
    },
  );
}
