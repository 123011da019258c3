import { symlinkSync } from "node:fs";
import path from "node:path";
import express from "express";
import { Kysely, SqliteDialect, sql } from "kysely";
import Database from "libsql";
import request from "supertest";
import { expect, test } from "vitest";
import { projectOf } from "./project.js";

const PART = 256 * 1024;

async function storage() {
  const project = projectOf();
  project.scaffold("album cover:file");
  symlinkSync(path.resolve("node_modules"), path.join(project.root, "node_modules"), "dir");
  const { uploads, uploadRoutes } = await import(path.join(project.root, "lib/uploads.js"));
  const db = new Kysely({ dialect: new SqliteDialect({ database: new Database(":memory:") }) });
  await sql`create table uploads (id text primary key, name text, bytes blob)`.execute(db);
  const sizes = async () =>
    (await sql`select length(bytes) as size from uploads`.execute(db)).rows.map((row) => row.size);
  return { db, files: uploads(), sizes, agent: request(express().use(uploadRoutes(db))) };
}

test.each([0, 5, PART, 2 * PART + 7])("a file of %i bytes is stored in parts, sent whole and removed", async (size) => {
  const { db, files, sizes, agent } = await storage();
  const bytes = Buffer.from(Uint8Array.from({ length: size }, (_, at) => at % 251));
  const stored = await files.save(new File([bytes], "a.bin"), db);
  expect(Math.max(...(await sizes()))).toBeLessThanOrEqual(PART);
  const { body } = await agent
    .get(stored.url)
    .responseType("blob")
    .expect("Content-Disposition", /a\.bin/);
  expect(body.equals(bytes)).toBe(true);
  await agent.get(`${stored.url}%2F1`).expect(404);
  await files.remove(stored, db);
  expect(await sizes()).toEqual([]);
  await agent.get(stored.url).expect(404);
});

test("a download fails when its file loses a part, and does not end early as if it were whole", async () => {
  const { db, files, agent } = await storage();
  const { url } = await files.save(new File([Buffer.alloc(2 * PART)], "a.bin"), db);
  await sql`delete from uploads where id like '%/1'`.execute(db);
  await expect(agent.get(url).responseType("blob")).rejects.toThrow(/aborted|hang up/);
});
