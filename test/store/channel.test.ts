import { postgresChannel } from "knockform/kysely";
import { expect, onTestFinished, test } from "vitest";
import { onPostgres } from "../support/databases.js";
import { openPool } from "./connect.js";

const PATIENT = { timeout: 30_000 };

onPostgres(({ open, cluster }) => {
  async function channels() {
    const { url, run } = await open();
    const pools = [openPool(url), openPool(url)];
    onTestFinished(async () => void (await Promise.all(pools.map((pool) => pool.end()))));
    const listening = "select 1 from pg_stat_activity where query = 'listen knockform' and state = 'idle'";
    const listeners = (count) => expect.poll(() => run(listening), PATIENT).toHaveLength(count);
    return { here: postgresChannel(pools[0]), there: postgresChannel(pools[1]), pool: pools[0], listeners };
  }

  test("subscribers share one connection, get any text, and release it when the last one leaves", async () => {
    const { here, there, listeners } = await channels();
    const [first, second] = [[], []];
    const leaves = [first, second].map((heard) => here.subscribe((message) => heard.push(message)));
    await listeners(1);
    await there.publish("it's \\ 😀");
    await expect.poll(() => first, PATIENT).toEqual(["it's \\ 😀"]);
    leaves[0]();
    leaves[0]();
    await here.publish("own");
    await expect.poll(() => second, PATIENT).toEqual(["it's \\ 😀", "own"]);
    expect(first).toHaveLength(1);
    leaves[1]();
    await listeners(0);
  });

  test("a subscriber that leaves at once holds no connection", async () => {
    const { here, pool } = await channels();
    here.subscribe(() => {})();
    await expect.poll(() => pool.totalCount, PATIENT).toBe(0);
  });

  test("after the server was away, subscribers are told, and messages arrive again", async () => {
    const { here, there, listeners } = await channels();
    const heard = [];
    const leave = here.subscribe(
      (message) => heard.push(message),
      () => heard.push("reconnected"),
    );
    await listeners(1);
    await cluster().stop();
    await expect(there.publish("lost").finally(() => cluster().start())).rejects.toMatchObject({ status: 503 });
    await expect.poll(() => heard, PATIENT).toEqual(["reconnected"]);
    await there.publish("back");
    await expect.poll(() => heard, PATIENT).toEqual(["reconnected", "back"]);
    leave();
  });
});
