import fc from "fast-check";
import { type Failure, type Move, run, STEPS, take } from "./run.js";
import type { Loopback } from "./server/loopback.js";
import { setups } from "./setup.js";
import type { World } from "./world.js";

export interface Search {
  readonly seed: number;
  readonly runs: number;
  /** The number of the first run, from 0. */
  readonly path: number;
  /** The most seconds to spend on shrinking each kind of failure. */
  readonly shrinkSeconds: number;
  /** The names of steps and of setup options to leave out. */
  readonly without: readonly string[];
}

const MOST_STEPS = 40;

/** The model that fast-check hands to each command: the steps that were taken. The visitors keep what they meant. */
type Taken = { moves: Move[] };

function commandOf(move: Move): fc.AsyncCommand<Taken, World> {
  return {
    // Only the page can tell whether a step can be taken, so `take` decides.
    check: () => true,
    async run({ moves }, world) {
      moves.push(move);
      if (!(await take(world, move))) moves.pop();
    },
    toString: () => JSON.stringify(move),
  };
}

function commands(without: readonly string[]) {
  // One visitor does more than the other, so that long runs of one person's steps are common.
  const who = fc.constantFrom("ann", "ann", "bob");
  const steps = Object.entries(STEPS).filter(([name]) => !without.includes(name));
  const moves = steps.map(([name, { weight, choices }]) => ({
    weight,
    arbitrary: fc.tuple(who, fc.constant(name), fc.record(choices)),
  }));
  return fc.commands([fc.oneof(...moves).map(commandOf)], { maxCommands: MOST_STEPS, size: "max" });
}

/** A property that passes each failure to `fails`, which says whether it counts. */
function property(loopback: Loopback, { without }: Search, fails: (failure?: Failure) => boolean) {
  return fc.asyncProperty(setups, commands(without), async (options, steps) => {
    const setup = Object.fromEntries(Object.entries(options).filter(([name, on]) => on && !without.includes(name)));
    const model: Taken = { moves: [] };
    const failure = await run(loopback, setup, (real) => fc.asyncModelRun(() => ({ model, real }), steps));
    const scenario = `  SIMULATION_REPLAY='${JSON.stringify({ setup, ...model })}'`;
    return !fails(failure && { ...failure, report: `${failure.report}\n${scenario}` });
  });
}

/** Makes all the runs, and gives a report for each kind of failure, with its shortest run shrunk. */
export async function search(loopback: Loopback, options: Search): Promise<string[]> {
  const { seed, runs, shrinkSeconds } = options;
  const kinds = new Map<string, (Failure & { path: number })[]>();
  let path = options.path;
  const collect = (failure?: Failure) => {
    if (failure) kinds.set(failure.kind, [...(kinds.get(failure.kind) ?? []), { ...failure, path }]);
    path++;
    return false;
  };
  const settings = { seed, unbiased: true };
  await fc.assert(property(loopback, options, collect), { ...settings, numRuns: runs, path: String(path) });

  const reports: string[] = [];
  for (const [kind, failures] of kinds) {
    let { path, report } = failures.toSorted((a, b) => a.report.length - b.report.length)[0];
    const isSameKind = (failure?: Failure) => {
      if (failure?.kind === kind) ({ report } = failure);
      return failure?.kind === kind;
    };
    const once = { ...settings, numRuns: 1, path: String(path), skipAllAfterTimeLimit: shrinkSeconds * 1000 };
    if (shrinkSeconds) await fc.check(property(loopback, options, isSameKind), once);
    const count = `${failures.length} of ${runs} runs, first in run ${failures[0].path + 1}`;
    reports.push(`${kind}\n  ${count}. Shrunk from SIMULATION_SEED=${seed} SIMULATION_PATH=${path}\n  ${report}`);
  }
  return reports;
}
