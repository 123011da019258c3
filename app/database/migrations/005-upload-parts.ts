import { type Kysely, PostgresAdapter } from "kysely";

export async function up(db: Kysely<unknown>): Promise<void> {
  const postgres = db.getExecutor().adapter instanceof PostgresAdapter;
  await db.schema
    .createTable("upload_parts")
    .addColumn("url", "text", (column) => column.notNull().references("uploads.url").onDelete("cascade"))
    .addColumn("start", "integer", (column) => column.notNull())
    .addColumn("bytes", postgres ? "bytea" : "blob", (column) => column.notNull())
    .addPrimaryKeyConstraint("upload_parts_key", ["url", "start"])
    .execute();
}
