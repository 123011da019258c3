interface Timer {
  readonly at: number;
  readonly run: () => void;
}

/** A page's timers. They fire only when the simulation lets time pass, so nothing waits and nothing races. */
export class Timers {
  private readonly waiting = new Map<number, Timer>();
  private lastId = 0;

  constructor(private readonly now: () => number) {}

  /** What the page's window gets in place of its own. */
  get globals() {
    const clear = (id: number) => void this.waiting.delete(id);
    const setTimeout = (run, delay = 0, ...given) => this.set(++this.lastId, delay, () => run(...given));
    const setInterval = (run, delay = 0) => {
      const id = ++this.lastId;
      const again = () => this.set(id, Math.max(delay, 4), () => again() && run());
      return again();
    };
    const requestAnimationFrame = (run) => setTimeout(run, 16);
    const clearing = { clearTimeout: clear, clearInterval: clear, cancelAnimationFrame: clear };
    return { setTimeout, setInterval, requestAnimationFrame, ...clearing };
  }

  /** The timer that is due first. Running it removes it. */
  get next(): Timer | undefined {
    const [id, timer] = [...this.waiting].sort(([, a], [, b]) => a.at - b.at)[0] ?? [];
    return timer && { at: timer.at, run: () => this.waiting.delete(id) && timer.run() };
  }

  private set(id: number, delay: number, run: () => void): number {
    this.waiting.set(id, { at: this.now() + (Number(delay) || 0), run });
    return id;
  }
}
