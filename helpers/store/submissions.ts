import { type Kysely, sql } from "kysely";
import type { Receipt } from "../model/form/submissions/receipt.js";
import { warn } from "../warn.js";
import type { Connection } from "./database/connection.js";
import type { Session } from "./database/session.js";
import type { Relation } from "./schema/introspect.js";

export const SUBMISSIONS = "knockform_submissions";

const HIGHEST_ID = "highest-id";
const HOUR = 3_600_000;
const KEPT_FOR = 7 * 24 * HOUR;

/**
 * Creates the table in which stores note each submission, so that one which is sent twice is saved once.
 * @example
 * export const up = (db: Kysely<unknown>) => createSubmissionsTable(db);
 */
export async function createSubmissionsTable(db: Pick<Kysely<unknown>, "schema">): Promise<void> {
  await db.schema
    .createTable(SUBMISSIONS)
    .ifNotExists()
    .addColumn("id", "text", (column) => column.primaryKey())
    .addColumn("saved_at", "bigint", (column) => column.notNull())
    .addColumn("receipt", "text")
    .execute();
  await db.schema.createIndex(`${SUBMISSIONS}_saved_at`).ifNotExists().on(SUBMISSIONS).column("saved_at").execute();
}

/** The submissions that were saved to one table. */
export class Submissions {
  private pruned = 0;

  constructor(
    private readonly relation: Relation,
    private readonly table: string,
  ) {}

  private key(submission: string): string {
    return `${this.table}:${submission}`;
  }

  /**
   * False if the submission has a receipt, other than the one to be `replaced`. While another transaction holds the
   * claim, this waits for its outcome.
   */
  async claim(session: Session, submission: string, replaced?: Receipt): Promise<boolean> {
    const { ref } = this.relation;
    const otherwise = replaced
      ? sql`(id) do update set saved_at = excluded.saved_at where ${ref}.receipt = ${JSON.stringify(replaced)}`
      : sql`do nothing`;
    const claimed = await session.run(sql`insert into ${ref} (id, saved_at)
      values (${this.key(submission)}, ${Date.now()}) on conflict ${otherwise} returning id`);
    return claimed.length > 0;
  }

  async settle(session: Session, submission: string, receipt: Receipt): Promise<void> {
    await session.run(
      sql`update ${this.relation.ref} set receipt = ${JSON.stringify(receipt)} where id = ${this.key(submission)}`,
    );
  }

  private async entry(session: Session, id: string): Promise<string | undefined> {
    const [row] = await session.run<{ receipt: string }>(
      sql`select receipt from ${this.relation.ref} where id = ${id}`,
    );
    return row?.receipt;
  }

  async receipt(session: Session, submission: string): Promise<Receipt | undefined> {
    const text = await this.entry(session, this.key(submission));
    return text === undefined ? undefined : JSON.parse(text);
  }

  /** The highest id that a table has lost by a delete. */
  async highestId(session: Session, table: string): Promise<bigint> {
    return BigInt((await this.entry(session, `${table}:${HIGHEST_ID}`)) ?? 0);
  }

  /** Stores a table's highest deleted id, under a date that pruning never reaches. */
  async noteHighestId(session: Session, table: string, id: bigint): Promise<void> {
    await session.run(sql`insert into ${this.relation.ref} (id, saved_at, receipt)
      values (${`${table}:${HIGHEST_ID}`}, ${Number.MAX_SAFE_INTEGER}, ${String(id)})
      on conflict (id) do update set receipt = excluded.receipt`);
  }

  async prune(connection: Connection): Promise<void> {
    if (Date.now() - this.pruned < HOUR) return;
    this.pruned = Date.now();
    const { ref } = this.relation;
    await connection
      .write(ref, (session) => session.run(sql`delete from ${ref} where saved_at < ${this.pruned - KEPT_FOR}`))
      .catch((error) => warn("prune old submissions", error));
  }
}
