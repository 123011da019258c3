import type { View } from "../core/for-extras.js";

/** Runs a task after a pause, unless the form is unbound first. */
export class FormTimer {
  private timer: number | undefined;

  constructor(
    view: View,
    private readonly task: () => unknown,
  ) {
    view.own({ dispose: () => this.cancel() });
  }

  get isWaiting(): boolean {
    return this.timer !== undefined;
  }

  /** Starts the pause afresh. */
  runAfter(delay: number): void {
    this.cancel();
    this.timer = window.setTimeout(() => {
      this.timer = undefined;
      this.task();
    }, delay);
  }

  cancel(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }
}
