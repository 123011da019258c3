// What the autosave of a form and of a list share.
import type { FormState, Outgoing, Reply } from "../core/for-extras.js";
import type { FormApi } from "../viewmodel.js";
import { TEMPORARY_FAULTS } from "./replies.js";

const LONGEST_WAIT = 30_000;
/** A browser refuses more than 64 KiB of requests that may outlive their page. */
const KEEPALIVE_BYTES = 60_000;

/** Why a refused request is worth sending again: another person's changes were merged in, or the fault may pass. */
export type Setback = "merged" | "passing";

/** Reads a refusal. After a merge it takes away the notice to save again, since nobody has to. */
export function takeRefusal(formState: FormState, { status, body }: Reply): Setback | undefined {
  if (TEMPORARY_FAULTS.includes(status)) return "passing";
  if (status !== 409 || !body?.record || formState.clashes().length) return undefined;
  (formState.root.viewmodel.$form as FormApi).setErrors({});
  return "merged";
}

/** Lets a request outlive its page, if it is small enough. */
export function keepAlive(request: Outgoing): void {
  const { body } = request;
  const text = body instanceof URLSearchParams ? String(body) : JSON.stringify(body ?? "");
  request.keepalive = !(body instanceof FormData) && new Blob([text]).size < KEEPALIVE_BYTES;
}

/** Decides when an autosave runs: after a pause, after a setback, and before the page goes. */
export class SaveTimer {
  /** The setbacks since the last attempt that had none. */
  failures = 0;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private backingOff = false;

  constructor(private readonly run: () => void) {}

  readonly cancel = (): void => {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.backingOff = false;
  };

  /** Runs at once what is waiting. */
  readonly flush = (): void => {
    if (this.timer === undefined) return;
    this.cancel();
    this.run();
  };

  schedule(delay: number): void {
    this.cancel();
    this.timer = setTimeout(this.flush, delay);
  }

  /** A retry that is waiting will carry the change too, so typing does not hurry it. */
  changed(delay: number): void {
    if (!this.backingOff) this.schedule(delay);
  }

  /** Takes the outcome of an attempt. */
  settle(setback?: Setback): void {
    this.failures = setback ? this.failures + 1 : 0;
    const atOnce = !setback || (setback === "merged" && this.failures === 1);
    if (setback || this.backingOff) this.schedule(atOnce ? 0 : Math.min(500 * 2 ** this.failures, LONGEST_WAIT));
    this.backingOff = setback === "passing";
  }

  /** Stops waiting when the network is back, or the page may be about to go. */
  watchPage(listen: (target: EventTarget, type: string, listener: () => void) => void): void {
    if (typeof document === "undefined") return;
    listen(document, "visibilitychange", () => document.hidden && this.flush());
    listen(document, "turbo:before-visit", this.flush);
    for (const type of ["pagehide", "online"]) listen(window, type, this.flush);
  }
}
