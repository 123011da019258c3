import { pipeline } from "node:stream/promises";
import { Router } from "express";
import type { FileStorage } from "knockform/kysely";
import type { Db, Tables } from "../database/tables.js";

/** A file is stored in rows of this size, so that it is never in memory whole. */
const PART_BYTES = 256 * 1024;

/** The `url` of each of a file's rows. The first has the file's own. */
function rowUrls(url: string, parts: number): string[] {
  return Array.from({ length: parts }, (_, part) => (part ? `${url}/${part}` : url));
}

function partsFor(size: number): number {
  return Math.ceil(size / PART_BYTES) || 1;
}

/** Keeps uploads in the database, in the same transaction as their record. */
export const uploads: FileStorage<Tables> = {
  async save(file, transaction) {
    const { name, type, size } = file;
    const [url, parts] = [`/uploads/${crypto.randomUUID()}`, partsFor(size)];
    for (const [part, rowUrl] of rowUrls(url, parts).entries()) {
      const bytes = Buffer.from(await file.slice(part * PART_BYTES, (part + 1) * PART_BYTES).arrayBuffer());
      await transaction.insertInto("uploads").values({ url: rowUrl, name, parts, bytes }).execute();
    }
    return { name, type, size, url };
  },
  remove: ({ url, size }, db) =>
    db
      .deleteFrom("uploads")
      .where("url", "in", rowUrls(url, partsFor(size)))
      .execute(),
};

async function* bytesOf(db: Db, urls: readonly string[]): AsyncGenerator<Uint8Array> {
  for (const url of urls) {
    const row = await db.selectFrom("uploads").select("bytes").where("url", "=", url).executeTakeFirstOrThrow();
    yield Buffer.from(row.bytes);
  }
}

export function uploadRoutes(db: Db): Router {
  return Router().get("/:id", async (req, res, next) => {
    const url = `/uploads${req.path}`;
    const upload = await db.selectFrom("uploads").select(["name", "parts"]).where("url", "=", url).executeTakeFirst();
    if (!upload) return next();
    // An upload may be HTML or SVG with a script in it, so it is only ever a download.
    res.attachment(upload.name).type("application/octet-stream").set("Content-Security-Policy", "sandbox");
    // A visitor who cancels a download is no error.
    await pipeline(bytesOf(db, rowUrls(url, upload.parts)), res).catch(
      (error) => error.code === "ERR_STREAM_PREMATURE_CLOSE" || next(error),
    );
  });
}
