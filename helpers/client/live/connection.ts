import type { Data, Id } from "../../model/shape.js";
import { type Endpoint, type News, withQuery } from "../records/internals.js";
import { readEvents } from "./event-source.js";

const FIRST_WAIT = 500;
const LONGEST_WAIT = 30_000;

/** One form, record or list that follows a resource. */
export interface Listener {
  readonly endpoint: Endpoint;
  /** The record's id. A list has none. */
  readonly id?: string;
  hear(news: News): void;
  /** It is up to date, unless `missed` says that it must ask for itself. */
  ready(missed: boolean): void;
  dropped(): void;
}

const connections = new Map<string, Connection>();

/** The one stream of a resource that all its listeners share. */
class Connection {
  readonly listeners = new Set<Listener>();
  private stop: AbortController | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private failures = 0;
  private planned = false;
  private warned = false;

  constructor(private readonly key: string) {}

  /** Connects afresh, which makes the server send what every listener needs to catch up. */
  restart(): void {
    if (this.planned) return;
    this.planned = true;
    queueMicrotask(() => {
      this.planned = false;
      this.stop?.abort();
      this.stop = undefined;
      clearTimeout(this.timer);
      if (!this.listeners.size) connections.delete(this.key);
      // A browser allows six connections to a site over HTTP/1.1, so six tabs in the background would block the rest.
      else if (globalThis.document?.visibilityState === "hidden") this.drop();
      else void this.read();
    });
  }

  private drop(): void {
    for (const listener of this.listeners) listener.dropped();
  }

  private async read(): Promise<void> {
    const stop = new AbortController();
    this.stop = stop;
    const listeners = [...this.listeners];
    const { endpoint } = listeners[0] as Listener;
    const ids = [...new Set(listeners.flatMap(({ id }) => id ?? []))];
    const query = { ids: ids.join() || undefined, list: listeners.some(({ id }) => id === undefined) ? 1 : undefined };
    const call = endpoint.call("events");
    const request = endpoint.request(call);
    const heard = new Set<string | undefined>();
    const status = await readEvents({ ...request, url: withQuery(request.url, query) }, stop, (name, text) => {
      const present = this.stop === stop ? listeners.filter((each) => this.listeners.has(each)) : [];
      if (name === "ready") {
        this.failures = 0;
        for (const listener of present) listener.ready(!heard.has(listener.id));
        heard.clear();
      } else if (name === "record" || name === "removed") {
        const { id, record, version } = endpoint.reshape({ status: 200, body: JSON.parse(text) }, call).body as Data;
        const news = { id: id as Id, record: name === "record" ? record : null, version } as News;
        heard.add(String(id));
        for (const listener of present) if ((listener.id ?? String(id)) === String(id)) listener.hear(news);
      }
    });
    if (this.stop !== stop) return;
    if (status === 404 && !this.warned)
      console.warn(`knockform: ${request.url} is not there. Give resource { live: true }.`);
    this.warned ||= status === 404;
    // At a random moment, so that a server which restarts does not get every page at once.
    const wait = Math.min(LONGEST_WAIT, FIRST_WAIT * 2 ** this.failures++) * (1 - Math.random() / 2);
    this.timer = setTimeout(() => this.restart(), wait);
    this.drop();
  }
}

function restartAll(): void {
  for (const connection of connections.values()) connection.restart();
}

globalThis.document?.addEventListener("visibilitychange", restartAll);
globalThis.addEventListener?.("online", restartAll);

/** Adds a listener to its resource's connection. The result takes it away. */
export function listen(listener: Listener): () => void {
  const { endpoint } = listener;
  const { url, headers } = endpoint.request(endpoint.call("events"));
  const key = JSON.stringify([globalThis.document ? new URL(url, document.baseURI) : url, headers]);
  const connection = connections.get(key) ?? new Connection(key);
  connections.set(key, connection);
  connection.listeners.add(listener);
  connection.restart();
  return () => {
    if (connection.listeners.delete(listener)) connection.restart();
  };
}
