import { AsyncLocalStorage } from "node:async_hooks";
import type { DatabaseConnection } from "kysely";
import type { Db } from "./session.js";

/** The last work in each queue. */
const queues = new Map<unknown, Promise<unknown>>();

/** Starts `work` when all earlier work with the same key has ended. */
export function inQueue<T>(key: unknown, work: () => Promise<T>): Promise<T> {
  const turn = (queues.get(key) ?? Promise.resolve()).then(work);
  const done: Promise<unknown> = turn.catch(() => {}).then(() => queues.get(key) === done && queues.delete(key));
  queues.set(key, done);
  return turn;
}

interface Turn {
  connection: DatabaseConnection | undefined;
}

const current = new AsyncLocalStorage<Turn>();

/**
 * Queues work on a transaction, since savepoints that overlap undo one another. A file hook may use a store itself,
 * so work that starts within a turn joins a queue of that turn's own.
 */
export async function inTransactionQueue<T>(transaction: Db, work: () => Promise<T>): Promise<T> {
  // `withSchema` and `withPlugin` make new objects for one transaction, but its connection stays the same.
  const connection = await transaction.getExecutor().provideConnection(async (own) => own);
  const outer = current.getStore();
  return inQueue(outer?.connection === connection ? outer : connection, async () => {
    const turn: Turn = { connection };
    try {
      return await current.run(turn, work);
    } finally {
      turn.connection = undefined;
    }
  });
}
