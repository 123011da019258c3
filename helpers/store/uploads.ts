import { setImmediate } from "node:timers/promises";
import { type Kysely, sql } from "kysely";
import { isWithinCap, type KeptUpload, type UploadStorage } from "../model/upload-storage.js";
import { Connection } from "./database/connection.js";
import type { Db, Sql } from "./database/session.js";

const UPLOADS = "knockform_uploads";
const TABLE = sql.table(UPLOADS);
/** A driver holds a value several times over, so a file is stored in parts of this size. */
const PART_BYTES = 128 * 1024;

/**
 * Creates the table for `kyselyUploads`. Part 0 of a file has its size, and the parts from 1 have its bytes.
 * @example
 * export const up = (db: Kysely<unknown>) => createUploadsTable(db);
 */
export async function createUploadsTable(db: Pick<Kysely<unknown>, "schema">): Promise<void> {
  await db.schema
    .createTable(UPLOADS)
    .ifNotExists()
    .addColumn("id", "text", (column) => column.notNull())
    .addColumn("part", "integer", (column) => column.notNull())
    .addColumn("expires_at", "bigint", (column) => column.notNull())
    .addColumn("size", "bigint")
    .addColumn("bytes", "bytea")
    .addPrimaryKeyConstraint(`${UPLOADS}_pkey`, ["id", "part"])
    .execute();
  await db.schema.createIndex(`${UPLOADS}_expires_at`).ifNotExists().on(UPLOADS).column("expires_at").execute();
}

/**
 * Keeps the files of unsaved forms in SQLite or PostgreSQL, so that any server can go on with a form.
 * @example
 * app.use(forms({ uploads: { storage: kyselyUploads(db) } }));
 */
export function kyselyUploads<DB>(db: Kysely<DB>): UploadStorage {
  const connection = new Connection(db as Db, "kyselyUploads(db)");
  // Each part is a statement of its own, so that a large file never holds a lock or a connection for long.
  const run = <Row>(query: Sql): Promise<Row[]> => connection.ask((session) => session.run<Row>(query));
  const remove = ({ key }: KeptUpload): Promise<unknown> => run(sql`delete from ${TABLE} where id = ${key}`);
  const prune = (): Promise<unknown> => run(sql`delete from ${TABLE} where expires_at <= ${Date.now()}`);

  async function write({ key, size, expiresAt }: KeptUpload, file: Blob, totalBytes: number): Promise<boolean> {
    // The size is there before the others are counted, so two servers cannot both take the last of the room.
    await run(sql`insert into ${TABLE} (id, part, expires_at, size) values (${key}, 0, ${expiresAt}, ${size})`);
    const [held] = await run<{ files: unknown; bytes: unknown }>(
      sql`select count(*) as files, sum(size) as bytes from ${TABLE} where part = 0`,
    );
    if (!isWithinCap(Number(held?.files), Number(held?.bytes), totalBytes)) return false;
    for (let start = 0, part = 1; start < size; start += PART_BYTES, part++) {
      const bytes = Buffer.from(await file.slice(start, start + PART_BYTES).arrayBuffer());
      await run(
        sql`insert into ${TABLE} (id, part, expires_at, bytes) values (${key}, ${part}, ${expiresAt}, ${bytes})`,
      );
    }
    return true;
  }

  return {
    remove,
    prune,

    async put(upload, file, totalBytes) {
      await prune();
      let isStored = false;
      try {
        isStored = await write(upload, file, totalBytes);
        return isStored;
      } finally {
        // If the parts cannot be removed now, they expire later.
        if (!isStored) await remove(upload).catch(() => undefined);
      }
    },

    async *read({ key }) {
      for (let part = 1; ; part++) {
        const [row] = await run<{ bytes: Uint8Array | ArrayBuffer }>(
          sql`select bytes from ${TABLE} where id = ${key} and part = ${part}`,
        );
        if (!row) return;
        yield ArrayBuffer.isView(row.bytes) ? row.bytes : new Uint8Array(row.bytes);
        // SQLite answers without returning to the event loop, where other requests wait.
        await setImmediate();
      }
    },
  };
}
