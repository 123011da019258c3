import ko from "knockout";
import { sameList } from "../../shared/arrays.js";
import type { FormState } from "./form-state.js";

const MANY_ROWS = 50;
const PAUSE = 50;

export function isLarge(formState: FormState): boolean {
  return formState.size > MANY_ROWS;
}

/** A computed array whose subscribers hear only when its items differ. */
export function computedList<T>(read: () => readonly T[]): ko.PureComputed<readonly T[]> {
  const computed = ko.pureComputed(read);
  computed.equalityComparer = (before, after) => !!before && sameList(before, after);
  return computed;
}

/**
 * A computed that reads the whole form. In a large form its subscribers hear of changes after a pause, so that no
 * keystroke pays for it. Reading it always gives the current value.
 */
export function deferred<T>(formState: FormState, read: () => T): ko.PureComputed<T> {
  let timer: unknown;
  const method = (notify: () => void) => (): void => {
    if (!isLarge(formState)) notify();
    else if (!timer) {
      timer = setTimeout(() => {
        timer = undefined;
        notify();
      }, PAUSE);
    }
  };
  const computed = ko.pureComputed(read);
  // A rate limit would undo deferred updates, under which a computed above this one is current when it is read.
  return ko.options.deferUpdates && !isLarge(formState)
    ? computed
    : computed.extend({ rateLimit: { timeout: 0, method } });
}
