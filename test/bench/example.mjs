import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { startExample } from "../support/example-server.ts";
import { hasPostgres, startPostgres } from "../support/postgres.ts";
import { figure, interleave } from "./measure.mjs";

const CLIENTS = 8;
const REQUESTS = 40;

const questions = Array.from({ length: 5 }, (_, question) => ({
  text: `Question ${question}`,
  choices: Array.from({ length: 4 }, (_, choice) => ({ label: `Choice ${choice}` })),
}));

/** One visitor with a questionnaire of their own, so that no save is stale. */
async function visitor(url) {
  const headers = { "content-type": "application/json", accept: "application/json" };
  const body = JSON.stringify({ questionnaire: { title: "Lunch", questions } });
  const { record, version } = await (await fetch(`${url}/questionnaires`, { method: "POST", headers, body })).json();
  const address = `${url}/questionnaires/${record.id}`;
  const fields = record.questions.flatMap(({ id, text, choices }, at) => {
    const name = `questionnaire[questions_attributes][${at}]`;
    const below = choices.flatMap((choice, index) =>
      Object.entries(choice).map(([key, value]) => [`${name}[choices_attributes][${index}][${key}]`, value]),
    );
    return [[`${name}[id]`, id], [`${name}[text]`, text], ...below];
  });
  let saves = Number(version);
  return {
    async edit() {
      assert.match(await (await fetch(`${address}/edit`)).text(), /Question 4/);
    },
    async save() {
      const changed = [
        ["questionnaire[title]", `Lunch ${saves}`],
        [fields.at(-1)[0], `Choice ${saves}`],
      ];
      const body = new URLSearchParams([
        ...fields,
        ...changed,
        ["_version", saves++],
        ["_submission", crypto.randomUUID()],
      ]);
      const reply = await fetch(`${address}?_method=PATCH`, { method: "POST", body, redirect: "manual" });
      assert.equal(reply.status, 303, await reply.text());
    },
  };
}

async function measure(name, database) {
  const example = await startExample(database);
  try {
    const visitors = await Promise.all(Array.from({ length: CLIENTS }, () => visitor(example.url)));
    const rate = (action) => async () => {
      const start = performance.now();
      await Promise.all(
        visitors.map(async (each) => {
          for (let count = 0; count < REQUESTS; count++) await each[action]();
        }),
      );
      return (CLIENTS * REQUESTS * 1000) / (performance.now() - start);
    };
    const { edit, save } = await interleave({ edit: rate("edit"), save: rate("save") }, 7, 2);
    return [
      [`The example's edit page, ${name}`, figure(edit, "requests/s")],
      [`The example's save, ${name}`, figure(save, "requests/s")],
    ];
  } finally {
    await example.stop();
  }
}

export async function benchExample() {
  const folder = mkdtempSync(path.join(tmpdir(), "knockform-bench-"));
  const cluster = hasPostgres() ? await startPostgres() : undefined;
  try {
    const onSqlite = await measure("SQLite", path.join(folder, "example.db"));
    return [...onSqlite, ...(cluster ? await measure("PostgreSQL", cluster.url) : [])];
  } finally {
    await cluster?.dispose();
    rmSync(folder, { recursive: true });
  }
}
