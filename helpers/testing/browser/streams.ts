import type { IncomingMessage } from "node:http";
import type { Activity } from "./activity.js";

/** The event streams that one page has open. */
export class Streams {
  private readonly open = new Set<IncomingMessage>();
  private isClosed = false;

  constructor(private readonly activity: Activity) {}

  /** A reply's body for the page to read as it arrives. */
  read(stream: IncomingMessage, signal?: AbortSignal | null): ReadableStream<Uint8Array> {
    this.open.add(stream.once("close", () => this.open.delete(stream)));
    if (stream.headers["knockform-stream"]) this.activity.track(caughtUp(stream));
    return new ReadableStream({
      start: (controller) => {
        let isOver = false;
        const finish = (error?: unknown): void => {
          // A page that was left hears no more, or it would connect again.
          if (!isOver && !this.isClosed) error ? controller.error(error) : controller.close();
          isOver = true;
          stream.destroy();
        };
        stream.on("data", (chunk) => isOver || stream.destroyed || controller.enqueue(new Uint8Array(chunk)));
        stream.on("end", finish).on("error", finish).resume();
        signal?.addEventListener("abort", () => finish(signal.reason));
        if (signal?.aborted || this.isClosed) finish(signal?.reason);
      },
      cancel: () => void stream.destroy(),
    });
  }

  close(): void {
    this.isClosed = true;
    for (const stream of this.open) stream.destroy();
  }
}

/** Resolves once a resource's stream has sent what its page had missed, or has ended. */
function caughtUp(stream: IncomingMessage): Promise<void> {
  return new Promise((resolve) => {
    let tail = "";
    stream.once("close", resolve).on("data", (chunk) => {
      tail = tail.slice(-100) + chunk;
      if (/\nevent: ?(?:ready|unavailable)\n(?:.+\n)*\n/.test(`\n${tail}`)) resolve();
    });
  });
}
