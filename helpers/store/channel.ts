import { randomUUID } from "node:crypto";
import { UsageError } from "../model/usage-error.js";
import { warn } from "../warn.js";
import { withStatus } from "./database/failures.js";

const CHANNEL = "knockform";
const PROBE = "knockform_probe";
const PROBE_WAIT = 3000;
const NO_DELIVERY =
  "PostgreSQL accepted LISTEN, but a trial notification did not arrive. PgBouncer in transaction mode does this. " +
  "Give postgresChannel a pool that connects directly, or through a pooler in session mode.";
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
  /** Resolves once subscribers get messages, and rejects if they cannot. */
  ready(): Promise<void>;
}

interface Subscriber {
  readonly onMessage: (message: string) => void;
  readonly onReconnect: (() => void) | undefined;
}

interface Listening {
  /** How the latest attempt to listen ends. */
  ready: Promise<void>;
  stop(): void;
}

function notify(pool: Pool, channel: string, message: string): Promise<unknown> {
  return pool.query("select pg_notify($1, $2)", [channel, message]);
}

/**
 * Whether a notification from another connection reaches this one. A pooler in transaction mode accepts LISTEN and
 * then gives the session to someone else, so only a trial can tell.
 */
async function receivesNotifications(pool: Pool, client: Client): Promise<boolean> {
  const token = randomUUID();
  let timer: NodeJS.Timeout | undefined;
  return new Promise<boolean>((resolve, reject) => {
    client.on("notification", ({ payload }) => payload === token && resolve(true));
    client.on("end", () => reject(new Error("The connection that listens for live updates was closed.")));
    notify(pool, PROBE, token).then(() => {
      // A process that was busy runs its timers before it reads its sockets.
      timer = setTimeout(() => setImmediate(resolve, false), PROBE_WAIT).unref();
    }, reject);
  }).finally(() => clearTimeout(timer));
}

/** Holds one connection that listens, and replaces it when it is lost. */
function listen(pool: Pool, onMessage: (message: string) => void, onReconnect: () => void): Listening {
  let stopped = false;
  let warned = false;
  let losses = 0;
  let timer: NodeJS.Timeout | undefined;
  let release = (): void => {};

  function track(outcome: Promise<void>): void {
    listening.ready = outcome;
    outcome.catch(() => undefined);
  }

  async function connect(): Promise<void> {
    const again = losses > 0;
    let client: Client | undefined;
    let lost = false;
    let receives: boolean;
    const lose = (cause: unknown = new Error("The connection that listens for live updates was lost.")): void => {
      if (lost) return;
      lost = true;
      track(Promise.reject(cause));
      // The connection is closed and not reused, since it would go on listening in the pool.
      client?.release(true);
      if (stopped || pool.ending) return;
      timer = setTimeout(() => track(connect()), Math.min(FIRST_WAIT * 2 ** losses++, LONGEST_WAIT));
    };
    try {
      client = await pool.connect();
      client.on("error", lose);
      client.on("end", lose);
      client.on("notification", ({ channel, payload = "" }) => !lost && channel === CHANNEL && onMessage(payload));
      release = lose;
      if (stopped) return lose();
      await client.query(`listen ${PROBE}`);
      await client.query(`listen ${CHANNEL}`);
      receives = await receivesNotifications(pool, client);
    } catch (error) {
      lose(error);
      throw error;
    }
    if (lost) return listening.ready;
    if (receives) losses = 0;
    else {
      if (!warned) warn("listen for live updates", NO_DELIVERY);
      warned = true;
      lose(new Error(NO_DELIVERY));
    }
    if (again) onReconnect();
    if (!receives) return listening.ready;
  }

  const listening: Listening = {
    ready: Promise.resolve(),
    stop() {
      stopped = true;
      clearTimeout(timer);
      release();
    },
  };
  track(connect());
  return listening;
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
  let listening: Listening | undefined;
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
      await notify(pool, CHANNEL, message).catch((error) => Promise.reject(withStatus(error)));
    },
    ready: async () => listening?.ready,
    subscribe(onMessage, onReconnect) {
      const subscriber = { onMessage, onReconnect };
      subscribers.add(subscriber);
      listening ??= listen(
        pool,
        (message) => tell((each) => each.onMessage(message)),
        () => tell((each) => each.onReconnect?.()),
      );
      return () => {
        if (!subscribers.delete(subscriber) || subscribers.size) return;
        listening?.stop();
        listening = undefined;
      };
    },
  };
}
