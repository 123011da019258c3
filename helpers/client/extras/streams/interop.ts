declare global {
  interface SymbolConstructor {
    readonly observable: symbol;
  }
}

/** Takes a stream's values. */
export interface Observer<T> {
  next(value: T): void;
  error(error: unknown): void;
  complete(): void;
}

/**
 * What RxJS's `from()` and other stream libraries take.
 * @example
 * const titles: Stream<string> = toStream(post.title);
 */
export interface Stream<T> {
  subscribe(observer: Partial<Observer<T>> | ((value: T) => void)): { unsubscribe(): void };
  [Symbol.observable](): Stream<T>;
}

/** A library looks under the symbol if a polyfill had made it by the time that library loaded, and else the text. */
export function interopKeys(): (string | symbol)[] {
  return Symbol.observable ? [Symbol.observable, "@@observable"] : ["@@observable"];
}

/** Makes `target` something that a stream library can subscribe to. */
export function offer<T extends object>(target: T, stream: (this: never) => unknown): T {
  for (const key of interopKeys())
    Object.defineProperty(target, key, { value: stream, configurable: true, writable: true });
  return target;
}
