import type { IncomingHttpHeaders, IncomingMessage } from "node:http";
import { setImmediate as nextTurn } from "node:timers/promises";
import { OUTAGE, REFUSAL } from "./server/application.js";
import type { Loopback, Outgoing } from "./server/loopback.js";

/** What can happen to a request. The first is that nothing does. */
export const FATES = [
  "answered",
  "reply lost",
  "request lost",
  "reply held",
  "request held",
  "503 from a proxy",
  "503 from the database",
  "504 after it was handled",
  "401 from a proxy",
  "422 from a rule",
] as const;

export type Fate = (typeof FATES)[number];

export interface Reply {
  readonly status: number;
  readonly headers: IncomingHttpHeaders;
  readonly text: string;
}

function proxyReply(status: number): Reply {
  return { status, headers: { "content-type": "text/plain", "cache-control": "no-store" }, text: `Error ${status}` };
}

/**
 * All that lies between the browsers and the server: faults, delays and a shared cache. The server gets one request at
 * a time, so that a run can be repeated and each change to the database has one author.
 */
export class Network {
  /** The requests and replies that are held back. Calling one lets it go on. */
  readonly held: (() => void)[] = [];
  private readonly work = new Set<Promise<unknown>>();
  private readonly streams = new Set<IncomingMessage>();
  private readonly cache = new Map<string, Reply>();
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    readonly loopback: Loopback,
    private readonly onError: (error: unknown) => void,
  ) {}

  /** Makes `quiet` wait for something. */
  track<T>(promise: Promise<T>): Promise<T> {
    const done = promise.catch(this.onError).then(() => this.work.delete(done));
    this.work.add(done);
    return promise;
  }

  /** Resolves when nothing is on its way but what is held back. */
  async quiet(): Promise<void> {
    do {
      await Promise.all(this.work);
      await nextTurn();
    } while (this.work.size || [...this.streams].some(this.loopback.isBehind));
  }

  /** Gives the reply, or undefined if none comes. `onHandled` is called as soon as the server has answered. */
  async send(outgoing: Outgoing, fate: Fate = "answered", onHandled?: () => void): Promise<Reply | undefined> {
    if (fate === "request lost") return undefined;
    if (fate.endsWith("from a proxy")) return proxyReply(Number.parseInt(fate, 10));
    if (fate === "request held") await this.hold();
    const headers = {
      ...outgoing.headers,
      ...(fate === "503 from the database" && { [OUTAGE]: "1" }),
      ...(fate === "422 from a rule" && { [REFUSAL]: "1" }),
    };
    const reply = await this.inTurn(() => this.exchange({ ...outgoing, headers }).finally(onHandled));
    if (fate === "reply held") await this.hold();
    if (fate === "504 after it was handled") return proxyReply(504);
    return fate === "reply lost" ? undefined : reply;
  }

  /** Opens a reply that does not end, such as an event stream. */
  async stream(outgoing: Outgoing): Promise<IncomingMessage> {
    const response = await this.inTurn(() => this.loopback.request(outgoing));
    this.streams.add(response);
    return response.setEncoding("utf8").on("close", () => this.streams.delete(response));
  }

  close(): void {
    for (const stream of this.streams) stream.destroy();
  }

  private hold(): Promise<void> {
    return new Promise((resolve) => this.held.push(resolve));
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.track(this.queue.then(work));
    this.queue = result.catch(() => undefined);
    return result;
  }

  private async exchange(outgoing: Outgoing): Promise<Reply> {
    const key = `${outgoing.method ?? "GET"} ${outgoing.url}`;
    const cached = this.cache.get(key);
    if (cached) return cached;
    const response = await this.loopback.request(outgoing);
    const text = (await response.setEncoding("utf8").toArray()).join("");
    const reply = { status: response.statusCode as number, headers: response.headers, text };
    const { "set-cookie": _, ...headers } = reply.headers;
    if (headers["cache-control"]?.includes("public")) this.cache.set(key, { ...reply, headers });
    return reply;
  }
}
