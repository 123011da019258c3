import { Kysely, type KyselyConfig, PostgresDialect, SqliteDialect } from "kysely";
import Database from "libsql";
import pg from "pg";

/** A pool with the line that the manual asks for. */
export function openPool(url: string): pg.Pool {
  const pool = new pg.Pool({ connectionString: url });
  return pool.on("error", () => {}).on("connect", (client) => client.on("error", () => {}));
}

export function connect<DB>(url: string, config?: Partial<KyselyConfig>): Kysely<DB> {
  const dialect = url.startsWith("postgres:")
    ? new PostgresDialect({ pool: openPool(url) })
    : new SqliteDialect({ database: new Database(url) });
  return new Kysely<DB>({ dialect, ...config });
}
