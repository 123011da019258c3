import { readEvents } from "./event-source.js";
import { type Feed, feedsOf, type Listener } from "./feed.js";

const FIRST_WAIT = 500;
const LONGEST_WAIT = 30_000;
/** A browser allows six connections to a site over HTTP/1.1, and saves need some of them. */
const MOST_STREAMS = 3;
/** How often a feed asks that can neither join a stream nor keep its own. */
const POLL = 2000;
/** How long a request that gets no reply keeps the next one waiting. */
const TURN = 3000;

interface Stream {
  /** What lets other requests join it. Another backend gives none. */
  readonly token: string | null;
  /** Resolves when it ends. */
  readonly ended: Promise<void>;
}

const connections = new Map<string, Connection>();

/**
 * A page's live updates from one origin. The first feed opens a stream. Each of the others sends a short request to
 * its own resource, which then sends its events down that stream.
 */
class Connection {
  /** Each with the key of its resource. */
  readonly listeners = new Map<Listener, string>();
  private feeds = new Set<Feed>();
  private readonly streams = new Set<Stream>();
  /** What takes the events of each request that is under way, by the request's number. */
  private readonly parts = new Map<string, (name: string, text: string) => void>();
  private readonly timers = new Map<Feed, ReturnType<typeof setTimeout>>();
  private readonly warned = new Set<string>();
  private turn: Promise<unknown> | undefined;
  private count = 0;
  private planned = false;

  constructor(private readonly origin: string) {}

  /** Connects afresh, which makes the server send what every listener needs to catch up. */
  restart(): void {
    if (this.planned) return;
    this.planned = true;
    queueMicrotask(() => {
      this.planned = false;
      this.feeds.clear();
      for (const take of this.parts.values()) take("end", "");
      for (const timer of this.timers.values()) clearTimeout(timer);
      this.timers.clear();
      this.streams.clear();
      if (!this.listeners.size) connections.delete(this.origin);
      // Six tabs in the background would take all the connections.
      else if (globalThis.document?.visibilityState === "hidden") this.drop(this.listeners.keys());
      else this.feeds = feedsOf(this.listeners);
      for (const feed of this.feeds) this.enqueue(feed);
    });
  }

  private drop(listeners: Iterable<Listener>): void {
    for (const listener of listeners) if (this.listeners.has(listener)) listener.dropped();
  }

  /** Requests go one at a time, so that each knows of the streams that those before it opened. */
  private enqueue(feed: Feed): void {
    const before = this.turn;
    this.turn = new Promise<void>((next) => {
      void Promise.resolve(before).then(() => (this.feeds.has(feed) ? this.read(feed, next).finally(next) : next()));
    });
  }

  private async read(feed: Feed, next: () => void): Promise<void> {
    const [request, onEvent] = feed.open(this.listeners);
    const part = String(++this.count);
    const offered = [...this.streams].filter(({ token }) => token);
    const joining = offered.length && { "Knockform-Join": [part, ...offered.map(({ token }) => token)].join(" ") };
    const stop = new AbortController();
    const patience = setTimeout(next, TURN);
    let end = (): void => {};
    const ended = new Promise<void>((resolve) => {
      end = resolve;
    });
    let own: Stream | undefined;
    let joined: Stream | undefined;
    let polled = false;

    const warn = (problem: string): void => {
      const text = `knockform: ${request.url.split("?")[0]} ${problem}`;
      if (!this.warned.has(text)) console.warn(text);
      this.warned.add(text);
    };
    const onReply = ({ status, headers }: Response, isStream: boolean): void => {
      const token = headers.get("Knockform-Stream");
      if (isStream) own = { token, ended };
      else joined = offered.find((stream) => stream.token === token);
      if (own && this.streams.size < MOST_STREAMS) this.streams.add(own);
      if (status === 404) warn("is not there. Give resource { live: true }.");
      next();
    };
    this.parts.set(part, (name, text) => {
      if (name === "unavailable") warn("cannot deliver live updates. The server's log says why.");
      polled ||= name === "ready" && !!own && !this.streams.has(own);
      if (name === "end" || polled) end();
      onEvent(name, text);
    });
    const outgoing = { ...request, headers: { ...request.headers, ...(joining || {}) } };
    void readEvents(outgoing, stop, onReply, (name, text, to = part) => this.parts.get(to)?.(name, text))
      .then(() => joined?.ended)
      .then(end);

    await ended;
    stop.abort();
    clearTimeout(patience);
    this.parts.delete(part);
    this.streams.delete(own as Stream);
    if (!this.feeds.has(feed)) return;
    // At a random moment, so that a server which restarts does not get every page at once.
    const wait = (polled ? POLL : Math.min(LONGEST_WAIT, FIRST_WAIT * 2 ** feed.failures++)) * (1 - Math.random() / 2);
    this.timers.set(
      feed,
      setTimeout(() => this.enqueue(feed), wait),
    );
    if (!polled) this.drop(feed.listeners);
  }
}

function restartAll(): void {
  for (const connection of connections.values()) connection.restart();
}

globalThis.document?.addEventListener("visibilitychange", restartAll);
globalThis.addEventListener?.("online", restartAll);

/** Adds a listener to its origin's connection. The result takes it away. */
export function listen(listener: Listener): () => void {
  const { endpoint } = listener;
  const { url, headers } = endpoint.request(endpoint.call("events"));
  const address = globalThis.document ? String(new URL(url, document.baseURI)) : url;
  const origin = address.split("/", 3).join("/");
  const connection = connections.get(origin) ?? new Connection(origin);
  connections.set(origin, connection);
  connection.listeners.set(listener, JSON.stringify([address, headers]));
  connection.restart();
  return () => {
    if (connection.listeners.delete(listener)) connection.restart();
  };
}
