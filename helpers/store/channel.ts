import { UsageError } from "../model/usage-error.js";
import { warn, withStatus } from "./failures.js";

const CHANNEL = "knockform";
const FIRST_WAIT = 100;
const LONGEST_WAIT = 5000;

/** The parts of pg's `PoolClient` that are used. */
interface Client {
  query(text: string): Promise<unknown>;
  on(event: "notification", listener: (notice: { channel: string; payload?: string }) => void): unknown;
  on(event: "error" | "end", listener: () => void): unknown;
  release(destroy: boolean): void;
}

/** The parts of pg's `Pool` that are used. */
interface Pool {
  readonly ending?: boolean;
  connect(): Promise<Client>;
  query(text: string, values: string[]): Promise<unknown>;
}

interface Channel {
  publish(message: string): Promise<void>;
  /** `onReconnect` says that messages may have been missed. The result unsubscribes. */
  subscribe(onMessage: (message: string) => void, onReconnect?: () => void): () => void;
}

interface Subscriber {
  readonly onMessage: (message: string) => void;
  readonly onReconnect: (() => void) | undefined;
}

/** Holds one connection that listens, and replaces it when it is lost. The result stops it. */
function listen(pool: Pool, onMessage: (message: string) => void, onReconnect: () => void): () => void {
  let stopped = false;
  let losses = 0;
  let timer: NodeJS.Timeout | undefined;
  let release = (): void => {};

  async function connect(): Promise<void> {
    let client: Client | undefined;
    let lost = false;
    const lose = (): void => {
      if (lost) return;
      lost = true;
      // The connection is closed and not reused, since it would go on listening in the pool.
      client?.release(true);
      if (!stopped && !pool.ending) timer = setTimeout(connect, Math.min(FIRST_WAIT * 2 ** losses++, LONGEST_WAIT));
    };
    try {
      client = await pool.connect();
      client.on("error", lose);
      client.on("end", lose);
      client.on("notification", ({ channel, payload = "" }) => !lost && channel === CHANNEL && onMessage(payload));
      release = lose;
      if (stopped) return lose();
      await client.query(`listen ${CHANNEL}`);
    } catch {
      return lose();
    }
    if (losses && !lost) onReconnect();
    losses = 0;
  }

  void connect();
  return () => {
    stopped = true;
    clearTimeout(timer);
    release();
  };
}

/**
 * Carries small messages between processes on LISTEN/NOTIFY, for live updates. While it has subscribers,
 * it holds one of the pool's connections.
 * @example
 * resource(Post, { store, live: postgresChannel(pool) });
 */
export function postgresChannel(pool: Pool): Channel {
  if (typeof pool?.connect !== "function")
    throw new UsageError("postgresChannel needs the pg Pool, not a Kysely instance or a URL.");
  const subscribers = new Set<Subscriber>();
  let stop: (() => void) | undefined;
  const tell = (call: (subscriber: Subscriber) => void): void => {
    for (const subscriber of subscribers) {
      try {
        call(subscriber);
      } catch (error) {
        warn("deliver a message", error);
      }
    }
  };
  return {
    async publish(message) {
      await pool
        .query("select pg_notify($1, $2)", [CHANNEL, message])
        .catch((error) => Promise.reject(withStatus(error)));
    },
    subscribe(onMessage, onReconnect) {
      const subscriber = { onMessage, onReconnect };
      subscribers.add(subscriber);
      stop ??= listen(
        pool,
        (message) => tell((each) => each.onMessage(message)),
        () => tell((each) => each.onReconnect?.()),
      );
      return () => {
        if (!subscribers.delete(subscriber) || subscribers.size) return;
        stop?.();
        stop = undefined;
      };
    },
  };
}
