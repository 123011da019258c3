import type { Response } from "express";

/** Proxies commonly close a connection that is silent for 30 or 60 seconds. */
const HEARTBEAT = 20_000;
const MOST_UNSENT = 4 * 1024 * 1024;

/** Where one request's events go. */
export interface EventSink {
  readonly closed: boolean;
  send(event: string, data: object): void;
  end(): void;
  /** Closes without waiting for what is unsent. */
  drop(): void;
  onClose(listener: () => void): void;
}

/** A response that stays open for Server-Sent Events. */
export class EventStream implements EventSink {
  constructor(private readonly res: Response) {
    res.set({
      "Content-Type": "text/event-stream; charset=utf-8",
      // These keep compression middleware and nginx from holding events back.
      "Cache-Control": "no-store, no-transform",
      "X-Accel-Buffering": "no",
    });
    this.write("retry: 2000\n\n");
    const timer = setInterval(() => this.write(":\n\n"), HEARTBEAT).unref();
    this.onClose(() => clearInterval(timer));
  }

  get closed(): boolean {
    return this.res.writableEnded || this.res.destroyed;
  }

  /** `part` names the request that the event is for, if that is not the one which opened the stream. */
  send(event: string, data: object, part?: string): void {
    this.write(`${part ? `part: ${part}\n` : ""}event: ${event}\ndata: ${JSON.stringify(data)}\n\n`);
  }

  end(): void {
    this.res.end();
  }

  drop(): void {
    this.res.destroy();
  }

  onClose(listener: () => void): void {
    this.res.once("close", listener);
  }

  private write(text: string): void {
    if (this.closed) return;
    if (this.res.writableLength > MOST_UNSENT) this.drop();
    else {
      this.res.write(text);
      (this.res as { flush?: () => void }).flush?.();
    }
  }
}
