import type { Kysely } from "kysely";

export async function up(db: Kysely<unknown>): Promise<void> {
  await db.schema
    .alterTable("uploads")
    .addColumn("parts", "integer", (column) => column.notNull().defaultTo(1))
    .execute();
}
