// A server of its own for large-upload.test.ts, so that its memory can be measured and the process killed.
import { createHash } from "node:crypto";
import { setTimeout } from "node:timers/promises";
import express from "express";
import { defineModel, field } from "knockform";
import { forms, resource } from "knockform/express";
import { createSubmissionsTable, createUploadsTable, kyselyStore, kyselyUploads } from "knockform/kysely";
import { sql } from "kysely";
import { connect } from "../store/connect.js";

const { directory, keptIn, s3 } = JSON.parse(process.argv[2]);
const Film = defineModel("film", { title: field.string({ presence: true }), video: field.file() });

/** Reads more slowly than the disk, and gives the hash of what it read as the URL. */
const slowFiles = {
  async save(file) {
    const hash = createHash("sha256");
    let chunks = 0;
    for await (const chunk of file.stream()) {
      hash.update(chunk);
      if (chunks++ % 500 === 0) await setTimeout(200);
    }
    return { name: file.name, type: file.type, size: file.size, url: hash.digest("hex") };
  },
};

async function s3Files() {
  const [{ S3Client }, sample] = [await import("@aws-sdk/client-s3"), await import(s3.sample)];
  return sample.s3Files(new S3Client(s3.config), "bucket");
}

const db = connect(":memory:");
await sql`create table films (id integer primary key, title text, video text)`.execute(db);
await createSubmissionsTable(db);
const keptDb = keptIn && connect(keptIn);
if (keptDb) await createUploadsTable(keptDb);
const store = kyselyStore(db, Film, { files: s3 ? await s3Files() : slowFiles });

let peak = 0;
const measure = () => {
  peak = Math.max(peak, process.memoryUsage.rss());
  return peak;
};
setInterval(measure, 2);

const server = express()
  .get("/peak", (_req, res) => {
    res.json(measure());
    peak = 0;
  })
  .use(
    forms({ limits: { fileBytes: 256 * 2 ** 20 }, uploads: { directory, storage: keptDb && kyselyUploads(keptDb) } }),
  )
  .use(resource(Film, { store }))
  .listen(0, "127.0.0.1", () => console.log(String(server.address().port)));
