import fc from "fast-check";
import { press } from "../browser/screen.js";
import { COLLEAGUE } from "../checker/promises.js";
import { fates, nth, step, which } from "./step.js";

export const save = step({
  weight: 6,
  choices: { fates },
  plan: (_visitor, _, screen) =>
    screen && ["presses Save", () => press(screen.trip.buttons.save), screen.trip.buttons.save],
});

/** Autosave, its retries and the writing of drafts all wait for time to pass. */
export const wait = step({
  weight: 4,
  choices: { seconds: fc.constantFrom(1, 6), fates },
  plan: ({ world }, { seconds }) => [`waits ${seconds} s`, () => world.settle(seconds * 1000)],
});

export const release = step({
  weight: 4,
  choices: { held: which, fates },
  plan({ world }, choices) {
    const { held } = world.network;
    const index = choices.held % held.length;
    return held.length > 0 && [`sees held message ${index + 1} arrive`, () => held.splice(index, 1)[0]()];
  },
});

export const liveUpdate = step({
  weight: 4,
  choices: {},
  plan({ tab }) {
    const news = tab.page?.requests.news ?? [];
    return news.length > 0 && ["gets the live updates", () => news.splice(0).map((handOver) => handOver())];
  },
});

/** Without a version of its own, nothing protects a row that is saved by itself. */
export const colleagueSavesRow = step({
  weight: 1,
  choices: { day: which },
  plan({ world }, { day }) {
    const row = world.setup.rowVersions && nth(world.database.read()[0].rows, day);
    if (!row) return;
    const act = async () => {
      await world.database.saveDay(row.id, `${COLLEAGUE}-text-${world.step}`);
      world.noteWrite(world.store.read(), COLLEAGUE);
    };
    return [`has a colleague who saves ${row.tag} by itself`, act];
  },
});
