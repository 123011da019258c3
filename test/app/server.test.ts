import { expect, onTestFinished, test } from "vitest";
import { onEachDatabase } from "../support/databases.js";
import { startExample, useDatabaseFiles } from "../support/example-server.js";

const newFile = useDatabaseFiles();
const json = async (url) => (await fetch(url, { headers: { Accept: "application/json" } })).json();

async function start(...given) {
  const example = await startExample(...given);
  onTestFinished(() => example.stop("SIGKILL"));
  return example;
}

onEachDatabase((engine) => {
  test("processes that start at once add the samples once, and a restart does not bring them back", async () => {
    const url = engine.postgres ? await engine.cluster().createDatabase() : newFile();
    const [first, second] = await Promise.all([start(url), start(url)]);
    expect(first.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
    expect((await json(`${second.url}/questionnaires`)).total).toBe(2);

    for (const id of [1, 2]) await fetch(`${second.url}/questionnaires/${id}`, { method: "DELETE" });
    await first.restart();
    expect((await json(`${first.url}/questionnaires`)).total).toBe(0);
  });

  test("it stops cleanly while a page is listening for live updates", async () => {
    const example = await start((await engine.open()).url);
    const events = await fetch(`${example.url}/notes/events?ids=1`);
    const read = events.text().catch(() => "cut");
    expect(await example.stop("SIGINT")).toBe(0);
    await read;
    expect(example.output().trim().split("\n")).toHaveLength(1);
  });
});

test("a port that is wrong or taken is named", async () => {
  await expect(start(newFile(), "web")).rejects.toThrow('PORT must be a number from 0 to 65535, not "web"');
  const { port } = new URL((await start(newFile())).url);
  await expect(start(newFile(), port)).rejects.toThrow(`Cannot listen on port ${port}`);
});
