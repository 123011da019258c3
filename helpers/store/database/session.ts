import { type Kysely, type QueryExecutor, type RawBuilder, sql } from "kysely";
import type { Data } from "../../model/shape.js";
import { isViolation } from "./failures.js";

export type Sql = RawBuilder<unknown>;
export type Db = Kysely<unknown>;

/** Runs the store's own SQL, in a transaction or outside one. */
export class Session {
  /** Plugins would rename the columns of a result. */
  private readonly plain: QueryExecutor;

  constructor(
    readonly db: Db,
    readonly postgres: boolean,
    readonly executor: QueryExecutor = db.getExecutor(),
  ) {
    this.plain = executor.withoutPlugins();
  }

  async run<Row = Data>(query: Sql, executor = this.plain): Promise<Row[]> {
    return (await query.execute({ getExecutor: () => executor })).rows as Row[];
  }

  /** Keeps all other queries off a transaction's connection until `work` is done. */
  alone<T>(work: (session: Session) => Promise<T>): Promise<T> {
    return this.executor.provideConnection((connection) => {
      const executor = this.executor.withConnectionProvider({ provideConnection: (use) => use(connection) });
      return work(new Session(this.db, this.postgres, executor));
    });
  }

  /** Undoes `work` if it fails, and leaves the transaction usable. */
  async atomically<T>(work: () => Promise<T>): Promise<T> {
    await this.run(sql`savepoint knockform`);
    try {
      const result = await work();
      await this.run(sql`release savepoint knockform`);
      return result;
    } catch (error) {
      // If the transaction is gone as well, the first error is the one that says why.
      await this.run(sql`rollback to savepoint knockform`)
        .then(() => this.run(sql`release savepoint knockform`))
        .catch(() => {});
      throw error;
    }
  }

  /** Gives the error with which a constraint refused `work`, or undefined if it was done. */
  async attempt(work: () => Promise<unknown>): Promise<Error | undefined> {
    try {
      await this.atomically(work);
      return undefined;
    } catch (error) {
      if (isViolation(error)) return error;
      throw error;
    }
  }
}
