import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { postgresChannel } from "knockform/kysely";
import { Kysely, PostgresDialect, SqliteDialect, sql } from "kysely";
import Sqlite from "libsql";
import pg from "pg";
import { migrate } from "./migrate.js";
import type { Db } from "./tables.js";

export interface Database {
  readonly db: Db;
  /** Carries live updates between processes. Only PostgreSQL has one. */
  readonly channel?: ReturnType<typeof postgresChannel>;
}

async function openPostgres(url: string): Promise<Database> {
  const pool = new pg.Pool({ connectionString: url, connectionTimeoutMillis: 5000 });
  // Without these two listeners, a dropped connection would end the process.
  pool.on("error", (error) => console.error(`PostgreSQL: ${error.message}`));
  pool.on("connect", (client) => client.on("error", () => {}));
  const db: Db = new Kysely({ dialect: new PostgresDialect({ pool }) });
  await migrate(db);
  return { db, channel: postgresChannel(pool) };
}

async function openSqlite(file: string): Promise<Database> {
  mkdirSync(dirname(file), { recursive: true });
  const database = new Sqlite(file);
  database.exec("pragma busy_timeout = 30000; pragma foreign_keys = on");
  const db: Db = new Kysely({ dialect: new SqliteDialect({ database }) });
  // Kysely locks migrations on PostgreSQL only. Here, a process that starts at the same time waits for the commit.
  await sql`begin immediate`.execute(db);
  await migrate(db);
  await sql`commit`.execute(db);
  return { db };
}

/** Connects to a `postgres://` address or an SQLite file, and brings its tables up to date. */
export function openDatabase(url: string): Promise<Database> {
  return /^postgres(ql)?:\/\//.test(url) ? openPostgres(url) : openSqlite(url);
}
