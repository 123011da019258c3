import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { createSubmissionsTable } from "knockform/kysely";
import { expect, onTestFinished, test } from "vitest";
import { onEachDatabase } from "../support/databases.js";
import { generation, SURVEYS, Survey, using } from "./fixtures.js";

const WRITER = fileURLToPath(new URL("writer.ts", import.meta.url));
const PATIENT = { timeout: 50_000, interval: 7 };

/** Starts the writers, and lets them go at the same moment. */
async function startWriters(url, names, rounds) {
  const writers = names.map((name) => {
    const child = spawn(process.execPath, ["--import", "tsx", WRITER, url, name, rounds], {
      stdio: ["pipe", "pipe", "inherit"],
    });
    onTestFinished(() => void child.kill("SIGKILL"));
    const saved = [];
    const lines = createInterface(child.stdout);
    const ready = once(lines, "line").then(() => lines.on("line", (line) => saved.push(JSON.parse(line))));
    return { child, saved, ready, closed: once(child, "close") };
  });
  await Promise.all(writers.map(({ ready }) => ready));
  for (const { child } of writers) child.stdin.write("go");
  return writers;
}

onEachDatabase(({ open, postgres }) => {
  async function surveys(journal = "wal") {
    const database = await open(`${postgres ? "" : `pragma journal_mode = ${journal};`} ${SURVEYS}`);
    await createSubmissionsTable(database.db);
    return { ...database, ...using(database.db, Survey) };
  }

  test("two processes that are killed in a stream of saves leave whole records, and all that they acknowledged", async () => {
    const { url, store, count } = await surveys();
    const acknowledged = [];
    for (const run of [1, 2, 3]) {
      const writers = await startWriters(url, [`a${run}`, `b${run}`], "Infinity");
      await expect.poll(() => writers.every(({ saved }) => saved.length > 3 * run), PATIENT).toBe(true);
      for (const { child } of writers) child.kill("SIGKILL");
      for (const { closed } of writers) expect(await closed).toEqual([null, "SIGKILL"]);
      acknowledged.push(...writers.flatMap(({ saved }) => saved));
    }
    const { records, total } = await store.list();
    for (const record of records) expect(record).toMatchObject(generation(record.title));
    const titles = new Map(records.map(({ id, title }) => [id, title]));
    for (const { id, title } of acknowledged) expect([title, `${title} again`]).toContain(titles.get(id));
    const counts = [await count("questions"), await count("choices"), await count("knockform_submissions")];
    expect(counts).toEqual([total * 10, total * 20, total]);
  }, 180_000);

  test.each(postgres ? ["wal"] : ["wal", "delete"])(
    "two processes wait for each other, and save each shared submission once (%s journal)",
    async (journal) => {
      const { url, count } = await surveys(journal);
      const [first, second] = await startWriters(url, ["twin", "twin"], "30");
      expect([await first.closed, await second.closed]).toEqual([
        [0, null],
        [0, null],
      ]);
      expect(first.saved).toEqual(second.saved);
      expect([first.saved.length, await count("surveys")]).toEqual([30, 30]);
    },
  );

  test("a read sees one moment of a record that another process is rewriting", async () => {
    const { url, store } = await surveys();
    const [{ saved, child, closed }] = await startWriters(url, ["a"], "40");
    while (child.exitCode === null) {
      const record = await store.find(saved.at(-1)?.id ?? 1);
      if (record) expect(record).toMatchObject(generation(record.title));
      await new Promise(setImmediate);
    }
    await closed;
    expect(saved).toHaveLength(80);
  });
});
