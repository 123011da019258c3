import { defineModel, field } from "knockform";
import { createSubmissionsTable } from "knockform/kysely";
import { sql } from "kysely";
import { expect, test } from "vitest";
import { onPostgres, onSqlite } from "../support/databases.js";
import { LUNCH, SURVEYS, Survey, using } from "./fixtures.js";

onPostgres(({ open, cluster }) => {
  test("while the database is away everything is a 503, and afterwards it all works", async () => {
    const { db } = await open(SURVEYS);
    await createSubmissionsTable(db);
    const [warm, cold] = [using(db, Survey), using(db, Survey)];
    const record = await warm.save(LUNCH);
    await cluster().stop();
    try {
      for (const { store, parse } of [warm, cold]) {
        const form = await parse({ title: "Typed" }, record);
        expect(await store.save(form)).toBeNull();
        expect([form.status, form.values.title]).toEqual([503, "Typed"]);
        expect(form.errors.fullMessages()[0]).toMatch(/database is not answering/);
        const taken = { model: "survey", where: { title: "a" }, except: [], caseSensitive: true };
        const asked = [store.find(1), store.list(), store.delete(1), store.isTaken(taken), store.hasSaved("x")];
        expect(await Promise.allSettled(asked)).toMatchObject(asked.map(() => ({ reason: { status: 503 } })));
      }
    } finally {
      await cluster().start();
    }
    expect(await warm.store.find(1)).toEqual(record);
    expect((await cold.save({ title: "Typed" }, record)).title).toBe("Typed");
  });

  test("a database that goes away in the middle of a save keeps none of it", async () => {
    const { db, count } = await open("create table scans ($id, page json); create table uploads (name text)");
    const files = {
      async save({ name, type, size }, transaction) {
        await transaction.insertInto("uploads").values({ name }).execute();
        await cluster().stop();
        return { name, type, size, url: name };
      },
    };
    const { store, parse } = using(db, defineModel("scan", { page: field.file() }), { files });
    const form = await parse({ page: new File(["x"], "x") });
    expect(await store.save(form).finally(() => cluster().start())).toBeNull();
    expect([form.status, await count("scans"), await count("uploads")]).toEqual([503, 0, 0]);
  });

  test("a save that loses a deadlock is tried again", async () => {
    const { db, connect, run } = await open(SURVEYS);
    const record = await using(db, Survey).save(LUNCH);
    const rival = await connect().startTransaction().execute();
    await sql`set local deadlock_timeout = '1h'`.execute(rival);
    await sql`update questions set text = text`.execute(rival);
    let locks = 0;
    let rivalDone;
    // PostgreSQL looks for a deadlock once in each wait, so the save pauses until the rival is waiting for it.
    const log = async ({ query }) => {
      if (!query.sql.includes("for no key update") || ++locks > 1) return;
      rivalDone = sql`update surveys set title = title`.execute(rival).then(() => rival.commit().execute());
      await expect.poll(() => run("select 1 from pg_stat_activity where wait_event_type = 'Lock'")).toHaveLength(1);
    };
    const saved = await using(connect({ log }), Survey).save({ questions: [{ id: 1, text: "Why?" }] }, record);
    await rivalDone;
    expect([saved.questions[0].text, locks]).toEqual(["Why?", 2]);
  });
});

onSqlite(({ open }) => {
  test("a lock that outlasts the connection's own timeout is a 503, and saves work again after it", async () => {
    const { db, connect, count } = await open(`pragma busy_timeout = 20; pragma journal_mode = wal; ${SURVEYS}`);
    const { store, parse } = using(db, Survey);
    const status = async () => {
      const form = await parse(LUNCH);
      await store.save(form);
      return form.status;
    };
    const holder = connect();
    await sql`begin immediate`.execute(holder);
    expect(await status()).toBe(503);
    await sql`commit`.execute(holder);
    await expect.poll(status, { timeout: 50_000, interval: 1 }).toBe(200);
    expect(await count("surveys")).toBe(1);
  });
});
