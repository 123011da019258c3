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

const MOST_COMMANDS = 90;
const MOST_STEPS = 24;
/** The steps that every run may take, since without them it would get stuck or change nothing. */
const ALWAYS = ["type", "save", "answer", "release", "liveUpdate", "back"];

/** These are possible only in some setups, which would be wasted on a run without them. */
const OF_SETUPS = ["toggleAbroad", "typeConditional", "typeChained", "pickCover", "retryRegions", "turn", "startNew"];

/** A run uses only some kinds of step. That repeats those few, which is how rare sequences come about. */
const repertoires = fc
  .subarray(
    Object.keys(STEPS).filter((name) => ![...ALWAYS, ...OF_SETUPS].includes(name)),
    { minLength: 2, maxLength: 15 },
  )
  .map((names) => [...ALWAYS, ...OF_SETUPS, ...names]);

/** The model that fast-check hands to each command: the steps that were taken, and those that may be. */
type Taken = { moves: Move[]; repertoire: string[] };

function commandOf(move: Move): fc.AsyncCommand<Taken, World> {
  return {
    check: ({ moves, repertoire }) => moves.length < MOST_STEPS && repertoire.includes(move[1]),
    async run({ moves }, world) {
      moves.push(move);
      // Only the page can tell whether a step is possible now.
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
  return fc.commands([fc.oneof(...moves).map(commandOf)], { maxCommands: MOST_COMMANDS, size: "max" });
}

/** A property that passes each failure to `fails`, which says whether it counts. */
function property(loopback: Loopback, { without }: Search, fails: (failure?: Failure) => boolean) {
  return fc.asyncProperty(commands(without), setups, repertoires, async (steps, options, repertoire) => {
    const setup = Object.fromEntries(Object.entries(options).filter(([name, on]) => on && !without.includes(name)));
    const model: Taken = { moves: [], repertoire };
    const failure = await run(loopback, setup, (real) => fc.asyncModelRun(() => ({ model, real }), steps));
    const scenario = `  SIMULATION_REPLAY='${JSON.stringify({ setup, moves: model.moves })}'`;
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
