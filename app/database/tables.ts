import type { Kysely } from "kysely";

/** The tables that the app queries by itself. A store reads a model's tables without these types. */
export interface Tables {
  uploads: { url: string; name: string; bytes: Uint8Array };
  upload_parts: { url: string; start: number; bytes: Uint8Array };
}

export type Db = Kysely<Tables>;
