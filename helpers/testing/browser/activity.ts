import * as timers from "node:timers";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { DOMWindow } from "jsdom";

/** A timer this short is part of the action that set it. A longer one, such as an autosave, is not waited for. */
const SHORT = 100;
/** The pause before a form asks the server for choices or computed values, which is part of an action too. */
const PAUSE = 250;
/** What the JSON of a form that asks such questions has in it. */
const ASKS = /"(compute|normalize|lookup)":true|"choices_failed":/;
/** Timers that keep setting timers are an animation, which has no end to wait for. */
const MOST_ROUNDS = 10;

function isShort(delay: number, { document }: DOMWindow): boolean {
  if (!(delay > SHORT)) return true;
  const scripts = delay > PAUSE ? [] : [...document.querySelectorAll("[data-form-state] > script")];
  return scripts.some(({ textContent }) => ASKS.test(textContent ?? ""));
}

/** What a tab is busy with, so that an action can end when its effects have. */
export class Activity {
  private readonly work = new Set<Promise<unknown>>();
  private readonly shortTimers = new Set<Promise<unknown>>();
  private readonly failures: unknown[] = [];

  track<T>(promise: Promise<T>, among = this.work): Promise<T> {
    const done: Promise<unknown> = promise.catch(() => undefined).then(() => among.delete(done));
    among.add(done);
    return promise;
  }

  fail(error: unknown): void {
    this.failures.push(error);
  }

  /** Waits for the tab to be quiet, and throws the first error that came up since the last wait. */
  async settled(): Promise<void> {
    // The page's timers do not hold the process, so something must while they are waited for.
    const hold = timers.setInterval(() => undefined, 60_000);
    await nextTurn();
    for (let round = 0; this.work.size || (this.shortTimers.size && round++ < MOST_ROUNDS); await nextTurn()) {
      await Promise.all([...this.work, ...this.shortTimers]);
    }
    timers.clearInterval(hold);
    if (this.failures.length) throw this.failures.splice(0)[0];
  }

  /** Gives a window timers that can be waited for and that keep no process alive. The result stops them all. */
  installTimers(window: DOMWindow): () => void {
    const stops = new Map<number, () => void>();
    let [lastId, isStopped] = [0, false];
    const clear = (id: number): void => {
      stops.get(id)?.();
      stops.delete(id);
    };
    const starter =
      (repeats: boolean) =>
      (callback: (...given: unknown[]) => void, delay = 0, ...given: unknown[]): number => {
        const id = ++lastId;
        if (isStopped) return id;
        const run = (): void => {
          if (!repeats) clear(id);
          try {
            callback.apply(window, given);
          } catch (error) {
            this.fail(error);
          }
        };
        const timer = timers.setInterval(run, Number(delay) || 0).unref();
        const stopped = new Promise<void>((resolve) => stops.set(id, () => resolve(timers.clearInterval(timer))));
        if (!repeats && isShort(delay, window)) this.track(stopped, this.shortTimers);
        return id;
      };
    const later = starter(false);
    Object.assign(window, {
      setTimeout: later,
      setInterval: starter(true),
      requestAnimationFrame: (callback: FrameRequestCallback) => later(() => callback(window.performance.now()), 16),
      clearTimeout: clear,
      clearInterval: clear,
      cancelAnimationFrame: clear,
    });
    return () => {
      isStopped = true;
      [...stops.keys()].forEach(clear);
    };
  }
}
