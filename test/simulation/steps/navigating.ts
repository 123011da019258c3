import fc from "fast-check";
import { press } from "../browser/screen.js";
import { SOURCES } from "../browser/tab.js";
import { PUBLIC_FORM } from "../server/application.js";
import { Visitor } from "../visitor.js";
import { fates, nth, step, which } from "./step.js";

const source = fc.constantFrom(...SOURCES);

export const openNew = step({
  weight: 1,
  choices: {},
  plan: ({ tab }) => ["opens a new form", () => tab.open("/trips/new")],
});

export const openCached = step({
  weight: 2,
  choices: {},
  plan: ({ tab }) => ["opens the new form that a shared cache keeps", () => tab.open(PUBLIC_FORM)],
});

export const openEdit = step({
  weight: 2,
  choices: { trip: which },
  plan({ tab, world, name }, { trip }) {
    const { id, tag } = nth(
      world.database.read().filter(({ owner }) => !owner || owner === name),
      trip,
    );
    return [`opens the form of ${tag}`, () => tab.open(`/trips/${id}/edit`)];
  },
});

export const leave = step({
  weight: 2,
  choices: { fates },
  plan: ({ tab }, _, screen) => screen && ["leaves for another page", () => tab.open("/trips")],
});

/** A visitor who is not on a form can do little else, so this is frequent there and rare on a form. */
export const back = step({
  weight: 8,
  choices: { source, evenFromForm: fc.nat(5), fates },
  plan: ({ tab }, { source, evenFromForm }, screen) =>
    (tab.hasEarlierStep || (tab.index > 0 && (!screen || !evenFromForm))) && [
      `goes Back, by ${source}`,
      () => tab.traverse(-1, source),
    ],
});

/** Single steps seldom line up as save, Back, save, Back. If the save meets a conflict, it is made again. */
export const saveAndGoBack = step({
  weight: 5,
  choices: { source, fates },
  plan(visitor, { source }, screen) {
    const { tab, world } = visitor;
    const { entry, index } = tab;
    const save = async () => {
      for (let left = visitor.screen.questions.length; left && visitor.screen.questions.length; left--) {
        visitor.does(() => press(visitor.screen.questions[0].yours));
      }
      if (await visitor.turnTo(visitor.screen.trip.buttons.save)) press(visitor.screen.trip.buttons.save);
      await world.settle();
    };
    const act = async () => {
      await save();
      if (visitor.screen && tab.entry.answer?.status === 409) await save();
      if (tab.entry !== entry) tab.go(index - tab.index, source);
    };
    return (
      screen && !world.setup.remote && [`saves, and goes Back to the form by ${source}`, act, screen.trip.buttons.save]
    );
  },
});

export const forward = step({
  weight: 1,
  choices: { source },
  plan: ({ tab }, { source }) =>
    (tab.hasLaterStep || tab.index < tab.entries.length - 1) && [
      `goes Forward, by ${source}`,
      () => tab.traverse(1, source),
    ],
});

/** With drafts, this restores one. On the answer to a native submit, it posts that again. */
export const reload = step({
  weight: 3,
  choices: { fates },
  plan: ({ tab }) => ["reloads", () => tab.reload()],
});

/** Only a form with a draft says whose it is, and only `no-store` keeps a browser from showing its own copy. */
export const lendBrowser = step({
  weight: 1,
  choices: { clearsDrafts: fc.boolean() },
  plan(visitor, { clearsDrafts }, screen) {
    const { tab, world } = visitor;
    const { pathname, search } = tab.entry.request.url;
    const isShared = pathname === "/trips/1/edit" || pathname + search === "/trips/new";
    if (!screen || !isShared || !world.setup.drafts || !world.setup.noStore) return;
    const open = async (go: () => void) => {
      go();
      await world.settle();
    };
    const act = async () => {
      if (clearsDrafts) tab.page.window.ko.form.clearDrafts();
      await open(() => tab.open("/trips"));
      visitor.meant.giveUp(() => true);
      const guest = Object.assign(new Visitor("guest", world), { tab });
      const seat = (person: Visitor, instead: Visitor) => {
        world.visitors[world.visitors.indexOf(instead)] = tab.watcher = person;
        tab.signIn(person.name);
      };
      seat(guest, visitor);
      await open(() => tab.go(-1, "the server"));
      await open(() => tab.open("/trips"));
      seat(visitor, guest);
    };
    return [`signs out${clearsDrafts ? ", clearing drafts," : ""} and a guest goes Back in that tab`, act];
  },
});
