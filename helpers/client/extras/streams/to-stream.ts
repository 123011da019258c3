import ko from "knockout";
import { splitPath } from "../../../model/paths.js";
import type { Data } from "../../../model/shape.js";
import { checkOptions, UsageError } from "../../../model/usage-error.js";
import { core, type FormState } from "../../core/for-extras.js";
import type { FormApi, ViewModel } from "../../viewmodel.js";
import { type Observer, offer, type Stream } from "./interop.js";
import { checkPath, valueAt } from "./path.js";

declare module "../../viewmodel.js" {
  /** This comes with `knockform/client/streams`. */
  interface FormExtras {
    [Symbol.observable](): Stream<Data>;
  }
}

/** What `toStream` takes. */
export interface StreamOptions {
  /** False leaves out the value that it has when someone subscribes. */
  readonly current?: boolean;
}

function streamOf<T>(
  source: ko.Subscribable<T>,
  formState: FormState | undefined,
  { current = true }: StreamOptions,
): Stream<T> {
  const subscribe: Stream<T>["subscribe"] = (given) => {
    const observer: Partial<Observer<T>> =
      typeof given === "function" && !("next" in given) ? { next: given } : (given as never);
    let last: unknown = observer;
    const next = (value: T): void => {
      // A field tells twice of text that it has cast.
      if (core.stateOf(source) && value === last && !Array.isArray(value)) return;
      last = value;
      // An observable array changes in place, which would change the values that were given before.
      observer.next?.(Array.isArray(value) ? ([...value] as T) : value);
    };
    const held = [
      source.subscribe(next),
      (formState?.root.viewmodel.$form as FormApi | undefined)?.on("disposed", () => {
        unsubscribe();
        observer.complete?.();
      }),
    ];
    const unsubscribe = (): void => {
      for (const each of held) each?.dispose();
    };
    if (current && ko.isObservable(source)) ko.ignoreDependencies(() => next(source.peek() as T));
    return { unsubscribe };
  };
  const stream = { subscribe } as Stream<T>;
  return offer(stream, () => stream);
}

/**
 * A field, or any Knockout observable, as a stream. A form's stream completes when the form is unbound.
 * @example
 * from(toStream(post.title)).pipe(debounceTime(300));
 */
export function toStream<T>(source: ko.Subscribable<T>, options?: StreamOptions): Stream<T>;
/**
 * A viewmodel, or what is at a path in it, as a stream of plain data.
 * @example
 * from(toStream(quiz, "questions[0].text"));
 */
export function toStream<V>(viewmodel: ViewModel<V>, options?: StreamOptions): Stream<V>;
export function toStream<T = unknown>(viewmodel: object, path: string, options?: StreamOptions): Stream<T>;
export function toStream(
  source: object,
  second: string | StreamOptions = {},
  third: StreamOptions = {},
): Stream<unknown> {
  const [path, options] = typeof second === "string" ? [second, third] : ["", second];
  checkOptions("toStream", options, ["current"]);
  const row = core.rowOf(source);
  if (!row) {
    if (ko.isSubscribable(source) && !path)
      return streamOf(source as ko.Subscribable, core.stateOf(source)?.row.formState, options);
    throw new UsageError("toStream needs an observable, or a viewmodel and a path. Pass post.title, not post.title().");
  }
  checkPath(row.shape, path);
  const steps = splitPath(path);
  return streamOf(
    ko.pureComputed(() => valueAt(row, steps)),
    row.formState,
    options,
  );
}

offer(ko.subscribable.fn, function (this: ko.Subscribable) {
  return toStream(this);
});

core.extend({ api: (api, row) => void offer(api, () => toStream(row.viewmodel as ViewModel)) });
