import { Migrator } from "kysely";
import * as tables from "./migrations/001-tables.js";
import * as samples from "./migrations/002-samples.js";
import * as applications from "./migrations/003-applications.js";
import * as employers from "./migrations/004-employers.js";
import * as uploadParts from "./migrations/005-upload-parts.js";
import type { Db } from "./tables.js";

const migrations = {
  "001-tables": tables,
  "002-samples": samples,
  "003-applications": applications,
  "004-employers": employers,
  "005-upload-parts": uploadParts,
};

export async function migrate(db: Db): Promise<void> {
  const { error } = await new Migrator({ db, provider: { getMigrations: async () => migrations } }).migrateToLatest();
  if (error) throw error;
}
