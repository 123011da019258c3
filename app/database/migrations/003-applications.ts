import { createUploadsTable } from "knockform/kysely";
import { type ColumnDefinitionBuilder, type Kysely, PostgresAdapter } from "kysely";

const required = (column: ColumnDefinitionBuilder) => column.notNull();

export async function up(db: Kysely<unknown>): Promise<void> {
  const postgres = db.getExecutor().adapter instanceof PostgresAdapter;
  const table = (name: string) =>
    db.schema
      .createTable(name)
      .addColumn("id", "integer", (id) =>
        (postgres ? id.generatedAlwaysAsIdentity() : id.autoIncrement()).primaryKey(),
      );

  const statements = [
    table("employers").addColumn("name", "text", required),
    table("applications")
      .addColumn("lock_version", "integer", (column) => column.notNull().defaultTo(0))
      .addColumn("name", "text", required)
      .addColumn("email", "text", required)
      .addColumn("needs_visa", "boolean")
      .addColumn("passport", "text")
      .addColumn("visa_years", "integer")
      .addColumn("country", "text", required)
      .addColumn("region", "text", required)
      .addColumn("employer_id", "integer", (column) => column.notNull().references("employers.id"))
      .addColumn("fee", postgres ? "numeric(10, 2)" : "text", required),
    table("blocks")
      .addColumn("application_id", "integer", (column) => column.references("applications.id").onDelete("cascade"))
      .addColumn("position", "integer", required)
      .addColumn("kind", "text", required)
      .addColumn("body", "text")
      .addColumn("picture", "text")
      .addColumn("description", "text"),
    db.schema.createIndex("blocks_application_id").on("blocks").column("application_id"),
  ];
  for (const statement of statements) await statement.execute();
  await createUploadsTable(db);
}
