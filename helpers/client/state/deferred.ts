import ko from "knockout";
import type { Tree } from "./tree.js";

const MANY_ROWS = 50;
const PAUSE = 50;

export function isLarge(tree: Tree): boolean {
  return tree.size > MANY_ROWS;
}

/**
 * A computed that reads the whole form. In a large form its subscribers hear of changes after a pause, so that no
 * keystroke pays for it. Reading it always gives the current value.
 */
export function deferred<T>(tree: Tree, read: () => T): ko.PureComputed<T> {
  let timer: unknown;
  const method = (notify: () => void) => (): void => {
    if (!isLarge(tree)) notify();
    else if (!timer) {
      timer = setTimeout(() => {
        timer = undefined;
        notify();
      }, PAUSE);
    }
  };
  return ko.pureComputed(read).extend({ rateLimit: { timeout: 0, method } });
}
