import { createSubmissionsTable } from "knockform/kysely";
import { type ColumnDefinitionBuilder, type Kysely, PostgresAdapter, sql } from "kysely";

const required = (column: ColumnDefinitionBuilder) => column.notNull();
const ownedBy = (table: string) => (column: ColumnDefinitionBuilder) =>
  column.references(`${table}.id`).onDelete("cascade");

export async function up(db: Kysely<unknown>): Promise<void> {
  const postgres = db.getExecutor().adapter instanceof PostgresAdapter;
  // SQLite has no exact decimal type, so it keeps money as text.
  const money = postgres ? "numeric(10, 2)" : "text";

  const table = (name: string) =>
    db.schema
      .createTable(name)
      .addColumn("id", "integer", (id) =>
        (postgres ? id.generatedAlwaysAsIdentity() : id.autoIncrement()).primaryKey(),
      );
  /** With `lock_version`, a save from a page that is out of date is a conflict. */
  const records = (name: string) => table(name).addColumn("lock_version", "integer", (c) => c.notNull().defaultTo(0));
  const rows = (name: string, foreignKey: string, parent: string) =>
    table(name).addColumn(foreignKey, "integer", ownedBy(parent)).addColumn("position", "integer", required);
  const index = (name: string, column: string) => db.schema.createIndex(`${name}_${column}`).on(name).column(column);

  const statements = [
    records("users").addColumn("name", "text", required).addColumn("registered", "boolean").addColumn("email", "text"),
    db.schema
      .createIndex("users_email")
      .unique()
      .on("users")
      .expression(sql`lower(email)`)
      .where(sql<boolean>`registered`),

    records("questionnaires").addColumn("title", "text", required),
    rows("questions", "questionnaire_id", "questionnaires").addColumn("text", "text", required),
    rows("choices", "question_id", "questions").addColumn("label", "text", required),
    index("questions", "questionnaire_id"),
    index("choices", "question_id"),

    records("categories")
      .addColumn("parent_id", "integer", ownedBy("categories"))
      .addColumn("position", "integer")
      .addColumn("name", "text", required),
    index("categories", "parent_id"),

    records("orders")
      .addColumn("customer", "text", required)
      .addColumn("user_id", "integer", (column) => column.references("users.id"))
      .addColumn("due_on", "date")
      .addColumn("attachment", "text"),
    rows("lines", "order_id", "orders")
      .addColumn("item", "text", required)
      .addColumn("quantity", "integer", required)
      .addColumn("price", money, required),
    table("addresses")
      .addColumn("order_id", "integer", ownedBy("orders"))
      .addColumn("street", "text", required)
      .addColumn("postcode", "text")
      .addColumn("city", "text", required),
    db.schema
      .createTable("categories_orders")
      .addColumn("order_id", "integer", ownedBy("orders"))
      .addColumn("category_id", "integer", ownedBy("categories"))
      .addPrimaryKeyConstraint("categories_orders_key", ["order_id", "category_id"]),
    db.schema
      .createTable("uploads")
      .addColumn("url", "text", (column) => column.primaryKey())
      .addColumn("name", "text", required)
      .addColumn("bytes", postgres ? "bytea" : "blob", required),
    index("orders", "user_id"),
    index("lines", "order_id"),
    index("addresses", "order_id"),

    records("products")
      .addColumn("name", "text", (column) => column.notNull().unique())
      .addColumn("price", money, required)
      .addColumn("stock", "integer", required),

    records("notes").addColumn("title", "text", required).addColumn("body", "text"),
    rows("tasks", "note_id", "notes").addColumn("text", "text").addColumn("done", "boolean"),
    index("tasks", "note_id"),
  ];
  for (const statement of statements) await statement.execute();
  await createSubmissionsTable(db);
}
