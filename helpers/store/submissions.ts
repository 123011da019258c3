import { type Kysely, sql } from "kysely";
import type { Id } from "../model/shape.js";
import type { Connection } from "./connection.js";
import { warn } from "./failures.js";
import type { Relation } from "./introspect.js";
import type { Session } from "./session.js";

export const SUBMISSIONS = "knockform_submissions";

const HOUR = 3_600_000;
const KEPT_FOR = 7 * 24 * HOUR;

/** What a submission saved. */
export interface Receipt {
  readonly id: Id;
  readonly ids: Record<string, Id>;
}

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

  /** False if it is saved already. While another transaction holds the claim, this waits for its outcome. */
  async claim(session: Session, submission: string): Promise<boolean> {
    const claimed = await session.run(sql`insert into ${this.relation.ref} (id, saved_at)
      values (${this.key(submission)}, ${Date.now()}) on conflict do nothing returning id`);
    return claimed.length > 0;
  }

  async settle(session: Session, submission: string, receipt: Receipt): Promise<void> {
    await session.run(
      sql`update ${this.relation.ref} set receipt = ${JSON.stringify(receipt)} where id = ${this.key(submission)}`,
    );
  }

  async receipt(session: Session, submission: string): Promise<Receipt | undefined> {
    const [row] = await session.run<{ receipt: string }>(
      sql`select receipt from ${this.relation.ref} where id = ${this.key(submission)}`,
    );
    return row && JSON.parse(row.receipt);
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
