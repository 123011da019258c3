import { Router } from "express";
import type { FileStorage } from "knockform/kysely";
import type { Db, Tables } from "../database/tables.js";

/** Keeps uploads in the database, in the same transaction as their record. */
export const uploads: FileStorage<Tables> = {
  async save(file, transaction) {
    const { name, type, size } = file;
    const url = `/uploads/${crypto.randomUUID()}`;
    const bytes = Buffer.from(await file.arrayBuffer());
    await transaction.insertInto("uploads").values({ url, name, bytes }).execute();
    return { name, type, size, url };
  },
  remove: ({ url }, db) => db.deleteFrom("uploads").where("url", "=", url).execute(),
};

export function uploadRoutes(db: Db): Router {
  return Router().get("/:id", async (req, res, next) => {
    const upload = await db
      .selectFrom("uploads")
      .selectAll()
      .where("url", "=", `/uploads${req.path}`)
      .executeTakeFirst();
    if (!upload) return next();
    // An upload may be HTML or SVG with a script in it, so it is only ever a download.
    res.attachment(upload.name).type("application/octet-stream").set("Content-Security-Policy", "sandbox");
    res.send(Buffer.from(upload.bytes));
  });
}
