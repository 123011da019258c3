import { createHash, randomBytes } from "node:crypto";
import { S3Client } from "@aws-sdk/client-s3";
import { defineModel, field } from "knockform";
import { resource } from "knockform/express";
import { kyselyStore } from "knockform/kysely";
import { expect, it, onTestFinished, vi } from "vitest";
import { database } from "../express/support.js";
import { s3Sample, s3Settings } from "./s3-sample.js";
import { startS3 } from "./s3-stand-in.js";
import { file, MEGABYTE, open, uploadSite } from "./support.js";

const Film = defineModel("film", { video: field.file() });
const sha = (bytes) => createHash("sha256").update(bytes).digest("hex");

async function films() {
  const s3 = await startS3();
  const { config, env } = s3Settings(s3.endpoint);
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  const client = new S3Client(config);
  onTestFinished(() => [client.destroy(), s3.stop(), vi.unstubAllEnvs()]);
  const { s3Files } = await import(s3Sample());
  const { db } = await database(["create table films (id integer primary key, video text)"]);
  const store = kyselyStore(db, Film, { files: s3Files(client, "bucket") });
  const { site } = await uploadSite({ limits: { fileBytes: 20 * MEGABYTE } });
  site.routes.use(resource(Film, { store }));
  return { s3, store, send: async (path, video) => (await open(site.url(path))).submit({ film_video: video }) };
}

it("the manual's S3 storage sends a large file in parts, and deletes it when it is replaced", async () => {
  const { s3, store, send } = await films();
  const bytes = randomBytes(12 * MEGABYTE);
  await send("/films/new", file("Überfahrt 1.txt", bytes));
  const { video } = await store.find(1);
  expect([video.name, s3.largestBody]).toEqual(["Überfahrt 1.txt", 5 * MEGABYTE]);
  const object = { size: bytes.length, hash: sha(bytes), type: "text/plain", disposition: "attachment" };
  expect([...s3.objects]).toEqual([[`/bucket${video.url}`, object]]);
  await send("/films/1/edit", file("empty.txt", ""));
  expect([...s3.objects.values()].map(({ size }) => size)).toEqual([0]);
});

it("when S3 refuses a part, nothing is left there, and the form comes back with its file", async () => {
  const { s3, store, send } = await films();
  s3.failing = true;
  const page = await send("/films/new", file("a.txt", Buffer.alloc(12 * MEGABYTE)));
  expect([page.status, page.listed, s3.objects.size, s3.unfinished.size]).toEqual([500, ["a.txt"], 0, 0]);
  s3.failing = false;
  await page.submit();
  expect([(await store.find(1)).video.size, s3.objects.size]).toEqual([12 * MEGABYTE, 1]);
});
