import { expect, onTestFinished, test } from "vitest";
import { replay } from "../simulation/run.js";
import { search } from "../simulation/search.js";
import { listen } from "../simulation/server/loopback.js";

// test/simulation/README.md describes these variables.
const { env } = process;
const options = {
  seed: Number(env.SIMULATION_SEED ?? 1),
  runs: Number(env.SIMULATION_RUNS ?? (env.SIMULATION_PATH ? 1 : 40)),
  path: Number(env.SIMULATION_PATH ?? 0),
  shrinkSeconds: Number(env.SIMULATION_SHRINK ?? 15),
  without: env.SIMULATION_WITHOUT?.split(",") ?? [],
};

test("a save keeps its six promises, whatever two visitors and the network do", { timeout: 0 }, async () => {
  const loopback = await listen();
  onTestFinished(loopback.close);
  const given = env.SIMULATION_REPLAY && JSON.parse(env.SIMULATION_REPLAY);
  const reports = given
    ? [await replay(loopback, given)].flatMap((failure) => (failure ? `${failure.kind}\n  ${failure.report}` : []))
    : await search(loopback, options);
  expect(reports.length, `\n\n${reports.join("\n\n")}\n\nKinds of failure`).toBe(0);
});
