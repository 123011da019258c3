import { randomUUID } from "node:crypto";
import { type EventEmitter, once } from "node:events";
import type { Response } from "express";
import { type EventSink, EventStream } from "./event-stream.js";

/** A request that joins a stream is a part of it. It holds no connection, so nothing else limits their number. */
const MOST_PARTS = 100;

interface SharedStream {
  readonly stream: EventStream;
  readonly parts: Set<SharedSink>;
}

/** The open streams of this process, by a token that only the page which opened each one has. */
const streams = new Map<string, SharedStream>();

/** The events of one request, sent down the stream that another request opened. */
class SharedSink implements EventSink {
  private readonly listeners: (() => void)[] = [];

  constructor(
    private readonly shared: SharedStream,
    private readonly name: string,
  ) {
    shared.parts.add(this);
  }

  get closed(): boolean {
    return !this.shared.parts.has(this) || this.shared.stream.closed;
  }

  send(event: string, data: object): void {
    if (!this.closed) this.shared.stream.send(event, data, this.name);
  }

  end(): void {
    this.send("end", {});
    this.shared.parts.delete(this);
    for (const listener of this.listeners.splice(0)) listener();
  }

  drop(): void {
    this.end();
  }

  onClose(listener: () => void): void {
    this.listeners.push(listener);
  }
}

function open(res: Response): EventSink {
  const token = randomUUID();
  const shared: SharedStream = { stream: new EventStream(res.set("Knockform-Stream", token)), parts: new Set() };
  streams.set(token, shared);
  shared.stream.onClose(() => {
    streams.delete(token);
    for (const part of shared.parts) part.end();
  });
  return shared.stream;
}

/** Middleware takes `close` to mean that no more events follow, and then stops watching for a sign-out or an expiry. */
function closeWithPart(message: EventEmitter, part: SharedSink): void {
  for (const listener of message.rawListeners("close")) part.onClose(listener.bind(message));
  message.removeAllListeners("close");
}

async function join(res: Response, token: string, part: SharedSink): Promise<EventSink> {
  // A socket keeps its address once that has been read, and a hook may ask for it after the socket has closed.
  void res.req.ip;
  closeWithPart(res, part);
  if (!res.req.closed) closeWithPart(res.req, part);
  const answered = once(res, "close");
  res.status(204).set({ "Knockform-Stream": token, "Cache-Control": "no-store" }).end();
  await answered;
  // A hook refuses by ending the response, so from here on the response stands for the part.
  const end = (): Response => {
    part.end();
    return res;
  };
  Object.defineProperty(Object.assign(res, { end, destroy: end }), "writableEnded", { get: () => part.closed });
  return part;
}

/**
 * Where a request's events go: down a stream that its page has open in this process, or else down its own response.
 * Either way the request has come to the resource's own address, through every proxy and middleware before it.
 */
export async function sinkFor(res: Response): Promise<EventSink> {
  const [name = "", ...tokens] = res.req.get("Knockform-Join")?.split(" ") ?? [];
  for (const token of /^\d{1,15}$/.test(name) ? tokens : []) {
    const shared = streams.get(token);
    if (shared && shared.parts.size < MOST_PARTS) return join(res, token, new SharedSink(shared, name));
  }
  return open(res);
}
