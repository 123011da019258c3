import { fill, placesOf } from "./browser/screen.js";
import { checkCaughtUp } from "./checker/changing.js";
import { whatCame } from "./checker/intentions.js";
import { Broken, checkNothingUnsaved } from "./checker/promises.js";
import type { Fate } from "./network.js";
import { PUBLIC_FORM } from "./server/application.js";
import { openDatabase } from "./server/database.js";
import type { Loopback } from "./server/loopback.js";
import type { Setup } from "./setup.js";
import * as changing from "./steps/changing.js";
import * as editing from "./steps/editing.js";
import * as navigating from "./steps/navigating.js";
import * as saving from "./steps/saving.js";
import type { Step } from "./steps/step.js";
import type { Visitor } from "./visitor.js";
import { World } from "./world.js";

export const STEPS: Record<string, Step> = { ...editing, ...changing, ...saving, ...navigating };

/** One step as plain data: who takes it, its name in `STEPS`, and its choices. */
export type Move = [who: string, name: string, choices?: { fates?: Fate[] } & Record<string, unknown>];

/** A save may meet a merge, then a question, then a wait after a native submit. More tries than this are a fault. */
const MOST_TRIES = 6;

/** A blank new form gets its tag at once. Both visitors give the same one to their first from the shared cache. */
async function tagNewTrip(visitor: Visitor): Promise<void> {
  const { screen, tab, world, meant } = visitor;
  if (!screen || screen.trip.tag) return;
  const isFirst = !meant.changes.some(({ subject }) => subject.endsWith("trip common"));
  const tag = isFirst && tab.entry.request.url.href.endsWith(PUBLIC_FORM) ? "common" : visitor.newWord("trip");
  world.note(`${visitor.name} tags the blank form ${tag}`);
  visitor.does(
    () => fill(screen.trip.controls.tag, tag),
    (shown) => [[[...shown.keys()][0], "there"]],
  );
  await world.settle();
}

/**
 * Whoever changes a new form after seeing its save succeed means another record. They give it and its rows other tags,
 * so the checker demands that both records are stored, each once.
 */
function tagAnotherTrip(visitor: Visitor): void {
  const { screen, sawCreated, world } = visitor;
  if (!screen?.creates) return;
  const [trip] = visitor.factsOn(screen).keys();
  const copies = screen.items.filter((item) => sawCreated.has(item === screen.trip ? trip : item.tag));
  if (!copies.length) return;
  world.note(`${visitor.name} means another record, and tags it anew`);
  visitor.does(() => {
    for (const item of copies) fill(item.controls.tag, visitor.newWord(item === screen.trip ? "trip" : "row"));
  }, whatCame);
  visitor.giveUpWhatIsGone();
}

/** Takes a step, unless it cannot be taken now. */
export async function take(world: World, [who, name, choices = {}]: Move): Promise<boolean> {
  const visitor = world.visitors.find((each) => each.name === who);
  const plan = () => STEPS[name].plan(visitor, choices, visitor.screen);
  let action = plan();
  if (!action) return false;
  if (world.setup.steps && action[2]) {
    // Time passes on the way to another step, so the form may have changed by then.
    action = (await visitor.turnTo(action[2])) && plan();
    if (!action) return true;
  }
  const [words, act] = action;
  const { fates = [] } = choices;
  world.tell(`${who} ${words}${fates.length ? ` [${fates.join(", then ")}]` : ""}`);
  visitor.tab.fates = [...fates];
  const { length } = visitor.meant.changes;
  await act();
  if (visitor.meant.changes.length > length) tagAnotherTrip(visitor);
  await world.settle();
  visitor.tab.fates = [];
  for (const each of world.visitors) await tagNewTrip(each);
  return true;
}

/** A visitor who is told that the region is not among the choices picks another. */
async function mendRegion({ world, name, screen }: Visitor): Promise<void> {
  for (const [place, { controls, buttons }] of placesOf(screen).entries()) {
    if (!controls.region.hasAttribute("aria-invalid")) continue;
    await take(world, [name, buttons.regions ? "retryRegions" : "pickRegion", { place, option: 0 }]);
  }
}

/** With no more faults, a visitor returns to what is unsaved, and presses Save and answers until it is saved. */
async function saveAtLast(visitor: Visitor): Promise<void> {
  const { world, tab, meant, name } = visitor;
  const distance = tab.entries.indexOf(visitor.lastForm) - tab.index;
  if (!visitor.screen && meant.unsaved.size && tab.entries.includes(visitor.lastForm) && distance) {
    world.tell(`${name} returns to the form`);
    tab.go(distance, "the HTTP cache");
    await world.settle();
    await tagNewTrip(visitor);
  }
  if (!visitor.screen) return;
  const told = visitor.timesToldSaved;
  for (let tries = 0; visitor.timesToldSaved === told; tries++) {
    if (tries === MOST_TRIES || !visitor.screen) {
      const says = visitor.screen?.messages ?? tab.entry.answer?.text;
      throw new Broken("shown", "the form cannot be saved", `${name} is told: ${says}`);
    }
    for (let left = 50; left && (await take(world, [name, "answer", { question: 0, theirs: false }])); left--);
    if (tries) await mendRegion(visitor);
    await take(world, [name, "save"]);
    if (visitor.timesToldSaved === told) await world.settle(6000);
  }
  checkNothingUnsaved(visitor, "after the last save");
}

async function finish(world: World): Promise<void> {
  world.story.push("     The faults cease.");
  while (await take(world, ["ann", "release", { held: 0 }]));
  if (world.setup.changing) {
    await world.settle(31_000);
    for (const visitor of world.visitors)
      if (visitor.screen && !visitor.wasRefused) checkCaughtUp(visitor, visitor.screen);
  }
  for (const visitor of world.visitors) await saveAtLast(visitor);
  // Whatever is still to be retried or pushed must do no harm either.
  for (const { name } of world.visitors) await take(world, [name, "liveUpdate"]);
  await world.settle(31_000);
}

export interface Failure {
  /** The same for failures of one sort. */
  readonly kind: string;
  readonly report: string;
}

/** Starts an application with two visitors on its forms, plays some steps and finishes. It gives what went wrong. */
export async function run(loopback: Loopback, setup: Setup, play: (world: World) => Promise<void>) {
  const world = new World(setup, await openDatabase(setup), loopback);
  try {
    await take(world, setup.startsNew ? ["ann", "openNew"] : ["ann", "openEdit", { trip: 0 }]);
    await take(world, ["bob", "openEdit", { trip: 0 }]);
    await play(world);
    await finish(world);
    return undefined;
  } catch (error) {
    const [kind, detail] = error instanceof Broken ? [error.kind, error.message] : [`Thrown: ${error}`, error.stack];
    const options = Object.keys(setup).filter((name) => setup[name]);
    const report = [detail, `  Setup: ${options.join(", ") || "plain"}`, ...world.story].join("\n");
    return { kind: `${kind} (${setup.remote ? "remote" : "native"} form)`, report } satisfies Failure;
  } finally {
    await world.close();
  }
}

export interface Scenario {
  readonly setup: Partial<Setup>;
  readonly moves: readonly Move[];
}

/** Plays given steps, such as those that a failure prints. */
export function replay(loopback: Loopback, { setup, moves }: Scenario): Promise<Failure | undefined> {
  return run(loopback, setup as Setup, async (world) => {
    for (const move of moves) {
      if (!(await take(world, move))) throw new Error(`This step is not possible: ${JSON.stringify(move)}`);
    }
  });
}
