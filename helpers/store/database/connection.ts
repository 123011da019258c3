import { setTimeout as sleep } from "node:timers/promises";
import { PostgresAdapter, SqliteAdapter, sql } from "kysely";
import { UsageError } from "../../model/usage-error.js";
import { isAway, isDeadlock, needsNewTransaction } from "./failures.js";
import { inQueue, inTransactionQueue } from "./queues.js";
import { type Db, Session, type Sql } from "./session.js";

const BUSY_TIMEOUT = 30_000;
const DEADLOCK_TRIES = 4;

/** `hooks` is a write during which the application's own code runs, and may query. */
type Mode = "read" | "write" | "hooks";

/** Keeps a result, but asks again after a failure. */
export function cached<T>(make: () => Promise<T>): () => Promise<T> {
  let made: Promise<T> | undefined;
  return () => {
    made ??= make().catch((error) => {
      made = undefined;
      throw error;
    });
    return made;
  };
}

function isPostgres(db: Db, usage: string): boolean {
  // Names are compared because an application that uses `require` has its own copy of Kysely's classes.
  let adapter: object | null = db.getExecutor?.().adapter ?? null;
  for (; adapter; adapter = Object.getPrototypeOf(adapter)) {
    if (adapter.constructor.name === PostgresAdapter.name) return true;
    if (adapter.constructor.name === SqliteAdapter.name) return false;
  }
  throw new UsageError(`${usage} needs a Kysely instance with a SQLite or PostgreSQL dialect.`);
}

/** Opens transactions, and makes them wait for one another. */
export class Connection {
  readonly direct: Session;

  /** `usage` names the caller in the error for a wrong `db`. */
  constructor(db: Db, usage: string) {
    this.direct = new Session(db, isPostgres(db, usage));
  }

  /** Waiting is left to SQLite, because libsql cannot commit while a statement that found it busy is uncollected. */
  private readonly file = cached(async () => {
    if (this.direct.postgres) return undefined;
    const [current] = await this.direct.run(sql`pragma busy_timeout`);
    if (!current?.timeout) await this.direct.run(sql`pragma busy_timeout = ${sql.lit(BUSY_TIMEOUT)}`);
    const [main] = await this.direct.run<{ file: string }>(sql`pragma database_list`);
    return main?.file;
  });

  /** Whether the same request may work later. What only a new transaction can mend is for its owner to handle. */
  isAway(error: unknown): boolean {
    return isAway(error) && !(this.direct.db.isTransaction && needsNewTransaction(error));
  }

  /** SQLite waits by blocking the thread, so two connections of one process must take turns. */
  private async inFileQueue<T>(work: () => Promise<T>): Promise<T> {
    const file = await this.file();
    return file ? inQueue(file, work) : work();
  }

  /** Rolling back to a savepoint would also undo what the application ran since, so its queries wait if they can. */
  private async inGivenTransaction<T>(mode: Mode, work: (session: Session) => Promise<T>): Promise<T> {
    const { direct } = this;
    const run = (session: Session): Promise<T> => session.atomically(() => work(session));
    await this.file();
    return inTransactionQueue(direct.db, () => (mode === "hooks" ? run(direct) : direct.alone(run)));
  }

  private transact<T>(mode: Mode, work: (session: Session) => Promise<T>): Promise<T> {
    const { db, postgres } = this.direct;
    if (db.isTransaction) return this.inGivenTransaction(mode, work);
    return this.inFileQueue(() =>
      db
        .transaction()
        .setIsolationLevel(mode === "read" ? "repeatable read" : "read committed")
        .execute((transaction) => work(new Session(transaction, postgres))),
    );
  }

  /** For queries that need no transaction. */
  ask<T>(work: (session: Session) => Promise<T>): Promise<T> {
    return this.direct.db.isTransaction ? this.read(work) : this.inFileQueue(() => work(this.direct));
  }

  /** Every query of `work` sees the same moment. */
  read<T>(work: (session: Session) => Promise<T>): Promise<T> {
    return this.transact("read", work);
  }

  async write<T>(
    table: Sql,
    work: (session: Session) => Promise<T>,
    hasHooks = false,
    tries = DEADLOCK_TRIES,
  ): Promise<T> {
    try {
      return await this.transact(hasHooks ? "hooks" : "write", async (session) => {
        // SQLite waits for the write lock only if the transaction has not read yet.
        if (!session.postgres) await session.run(sql`delete from ${table} where 0`);
        return work(session);
      });
    } catch (error) {
      if (tries === 1 || !isDeadlock(error) || this.direct.db.isTransaction) throw error;
      await sleep(Math.random() * 50);
      return this.write(table, work, hasHooks, tries - 1);
    }
  }
}
