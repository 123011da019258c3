import fc from "fast-check";
import { afterAll, beforeAll, expect, test } from "vitest";
import { Editor } from "../simulation/scriptless/editor.js";
import { MOVES, open } from "../simulation/scriptless/moves.js";
import { openDatabase } from "../simulation/server/database.js";
import { type Loopback, listen } from "../simulation/server/loopback.js";
import { World } from "../simulation/world.js";

let loopback: Loopback;
beforeAll(async () => {
  loopback = await listen();
});
afterAll(() => loopback.close());

/** Makes the moves, checks the page after each, and gives the tables after a last save. */
async function play(options, moves, hasScript: boolean) {
  const setup = { ...options, changing: true, chained: true };
  const world = new World(setup, await openDatabase(setup), loopback, (world) => [new Editor(world, hasScript)]);
  const [editor] = world.visitors;
  try {
    await open(editor, setup.startsNew ? undefined : 1);
    for (const [name, first, second] of [...moves, ["save"]]) {
      world.tell(name);
      await MOVES[name](editor, first, second);
      editor.check();
    }
    return world.store.read();
  } catch (error) {
    const found = error.actual === undefined ? error.stack : `${error.message}\n${JSON.stringify(error.actual)}`;
    throw new Error([`${hasScript ? "With" : "Without"} the script: ${found}`, ...world.story].join("\n"));
  } finally {
    await world.close();
  }
}

async function playBoth(setup, moves): Promise<void> {
  const stored = await play(setup, moves, false);
  if (!setup.strays) expect(await play(setup, moves, true)).toEqual(stored);
}

const seldom = fc.constantFrom(false, false, true);
const setups = fc.record({
  steps: fc.constantFrom(false, true, true),
  startsNew: seldom,
  rowVersions: fc.boolean(),
  reusedIds: fc.boolean(),
  labelled: fc.boolean(),
  /** A day has no control for its kind. */
  fixedKinds: seldom,
  /** The visitor also uses members that do not count, which is possible only without the script. */
  strays: seldom,
});
const names = fc.constantFrom(...Object.keys(MOVES), "type", "type", "decide", "decide", "add");
const runs = fc.array(fc.tuple(names, fc.nat(40), fc.nat(11)), { maxLength: 16, size: "max" });

test("a form stores what its visitor meant, and the same with JavaScript as without", { timeout: 0 }, async () => {
  const { SIMULATION_SEED = 1, SIMULATION_RUNS = 8 } = process.env;
  const settings = { seed: Number(SIMULATION_SEED), numRuns: Number(SIMULATION_RUNS), unbiased: true };
  await fc.assert(fc.asyncProperty(setups, runs, playBoth), settings);
});

test("a row with no control for its kind keeps it, when someone else has removed the row", () =>
  playBoth({ fixedKinds: true, labelled: true }, [["otherSaves", 1, 1]]));
