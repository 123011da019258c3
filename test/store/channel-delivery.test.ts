import { once } from "node:events";
import { connect, createServer } from "node:net";
import express from "express";
import { defineModel, field } from "knockform";
import { forms, resource } from "knockform/express";
import { kyselyStore, postgresChannel } from "knockform/kysely";
import { expect, onTestFinished, test, vi } from "vitest";
import { listen } from "../express/support.js";
import { onPostgres } from "../support/databases.js";
import { openPool } from "./connect.js";

const Note = defineModel("note", { title: field.string() });
const PATIENT = { timeout: 30_000 };
const NOTIFICATION = "A".charCodeAt(0);

/** Stands between a pool and PostgreSQL. Like PgBouncer in transaction mode, it can lose every notification. */
async function standIn(url, { opens = Promise.resolve(), notifies = true }) {
  const address = new URL(url);
  const port = Number(address.port);
  const server = createServer(async (near) => {
    await opens;
    const far = connect(port, "127.0.0.1");
    let rest = Buffer.alloc(0);
    near.on("error", () => {}).on("close", () => far.destroy());
    near.pipe(far).on("error", () => {});
    far.on("close", () => near.destroy());
    far.on("data", (chunk) => {
      rest = Buffer.concat([rest, chunk]);
      while (rest.length > 4 && rest.length > rest.readInt32BE(1)) {
        const size = rest.readInt32BE(1) + 1;
        if (notifies || rest[0] !== NOTIFICATION) near.write(rest.subarray(0, size));
        rest = rest.subarray(size);
      }
    });
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close());
  address.port = server.address().port;
  return address.href;
}

onPostgres(({ open }) => {
  async function watch(options) {
    const { url, db, run } = await open(
      "create table notes ($id, title text); insert into notes (title) values ('old')",
    );
    const pool = openPool(await standIn(url, options));
    onTestFinished(() => pool.end());
    const causes = [];
    const notes = resource(Note, { store: kyselyStore(db, Note), live: postgresChannel(pool) });
    const site = await listen(express().use(forms({ onError: (cause) => causes.push(cause.message) }), notes));
    const { body } = await fetch(`${site.url}/notes/events?ids=1`);
    let text = "";
    const write = (chunk) => {
      text += Buffer.from(chunk);
    };
    body.pipeTo(new WritableStream({ write })).catch(() => {});
    const events = () => [...text.matchAll(/event: (\w+)|"title":"(\w+)"/g)].map(([, name, title]) => name ?? title);
    return { run, events, causes };
  }

  test("a save made before the channel listens is not missed", async () => {
    let letThrough;
    const opens = new Promise((resolve) => {
      letThrough = resolve;
    });
    const { run, events } = await watch({ opens });
    await run("select pg_sleep(0.2)");
    await run("update notes set title = 'new'");
    letThrough();
    await expect.poll(events, PATIENT).toEqual(["record", "new", "ready"]);
  });

  test("a pooler that loses notifications is named in the log, and no page is told that it is ready", async () => {
    const warning = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
    onTestFinished(() => warning.mockRestore());
    const { events, causes } = await watch({ notifies: false });
    await expect.poll(events, PATIENT).toEqual(["record", "old", "unavailable"]);
    expect(causes).toEqual([expect.stringContaining("PgBouncer in transaction mode")]);
    expect(warning.mock.calls).toEqual([[expect.stringContaining("PgBouncer in transaction mode")]]);
  });
});
