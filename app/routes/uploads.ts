import { pipeline } from "node:stream/promises";
import { Router } from "express";
import type { FileStorage } from "knockform/kysely";
import type { Db, Tables } from "../database/tables.js";

/** A file is stored in parts of this size, so that it is never in memory whole. The first is in the file's own row. */
const PART_BYTES = 256 * 1024;

/** Keeps uploads in the database, in the same transaction as their record. */
export const uploads: FileStorage<Tables> = {
  async save(file, transaction) {
    const { name, type, size } = file;
    const url = `/uploads/${crypto.randomUUID()}`;
    const partAt = async (start: number) => Buffer.from(await file.slice(start, start + PART_BYTES).arrayBuffer());
    const first = { url, name, bytes: await partAt(0) };
    await transaction.insertInto("uploads").values(first).execute();
    for (let start = PART_BYTES; start < size; start += PART_BYTES) {
      const part = { url, start, bytes: await partAt(start) };
      await transaction.insertInto("upload_parts").values(part).execute();
    }
    return { name, type, size, url };
  },
  remove: ({ url }, db) => db.deleteFrom("uploads").where("url", "=", url).execute(),
};

/** The parts are listed first, so that a file that is removed on its way gives an error and not a shorter file. */
async function* bytesOf(db: Db, url: string): AsyncGenerator<Buffer> {
  const parts = db.selectFrom("upload_parts").where("url", "=", url);
  const starts = await parts.select("start").orderBy("start").execute();
  const first = await db.selectFrom("uploads").select("bytes").where("url", "=", url).executeTakeFirstOrThrow();
  yield Buffer.from(first.bytes);
  for (const { start } of starts) {
    const { bytes } = await parts.select("bytes").where("start", "=", start).executeTakeFirstOrThrow();
    yield Buffer.from(bytes);
  }
}

export function uploadRoutes(db: Db): Router {
  return Router().get("/:id", async (req, res, next) => {
    const url = `/uploads${req.path}`;
    const upload = await db.selectFrom("uploads").select("name").where("url", "=", url).executeTakeFirst();
    if (!upload) return next();
    // An upload may be HTML or SVG with a script in it, so it is only ever a download.
    res.attachment(upload.name).type("application/octet-stream").set("Content-Security-Policy", "sandbox");
    // A visitor who cancels a download is no error.
    await pipeline(bytesOf(db, url), res).catch((error) => error.code === "ERR_STREAM_PREMATURE_CLOSE" || next(error));
  });
}
