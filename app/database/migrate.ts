import { Migrator } from "kysely";
import * as tables from "./migrations/001-tables.js";
import * as samples from "./migrations/002-samples.js";
import type { Db } from "./tables.js";

const migrations = { "001-tables": tables, "002-samples": samples };

export async function migrate(db: Db): Promise<void> {
  const { error } = await new Migrator({ db, provider: { getMigrations: async () => migrations } }).migrateToLatest();
  if (error) throw error;
}
