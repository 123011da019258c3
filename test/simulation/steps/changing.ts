import fc from "fast-check";
import { fill, placesOf, press, pressKey, type Screen, type ShownItem, typeInto } from "../browser/screen.js";
import { Broken, checkNothingUnsaved } from "../checker/promises.js";
import type { Visitor } from "../visitor.js";
import { adding, nameOf, typing } from "./gestures.js";
import { type Action, fates, nth, step, which } from "./step.js";

export const typeConditional = typing(5, ["visa", "border", "hotel", "customs"]);
export const typeChained = typing(4, ["policy", "permit", "claim"]);
export const typeCode = typing(2, ["code"]);
export const addRestDay = adding(1, "addRest");

export const toggleAbroad = step({
  weight: 5,
  choices: { fates },
  plan(visitor, _, screen) {
    const box = screen?.trip.controls.abroad;
    if (!box) return;
    const [subject, value] = [`abroad of ${nameOf(visitor, screen, screen.trip)}`, box.checked ? "No" : "Yes"];
    const gesture = () => press(box);
    return [`makes ${subject} ${value}`, () => visitor.does(gesture, () => [[subject, value]]), box];
  },
});

/** Picks any option of a select but the present one. */
function picking(visitor: Visitor, screen: Screen, item: ShownItem, field: string, option: number): Action | undefined {
  const select = item?.controls[field];
  const values = [...(select?.options ?? [])].map(({ value }) => value);
  const others = values.filter((value) => value !== select.value && (value || field === "region"));
  const value = nth(others, option);
  if (value === undefined) return;
  const subject = `${field} of ${nameOf(visitor, screen, item)}`;
  const gesture = () => fill(select, value);
  return [`picks "${value}" as ${subject}`, () => visitor.does(gesture, () => [[subject, value]]), select];
}

export const changeKind = step({
  weight: 3,
  choices: { day: which, fates },
  plan: (visitor, { day }, screen) => screen && picking(visitor, screen, nth(screen.trip.rows, day), "kind", 0),
});

/** The trip or a day. The first two are chosen most, so that two edits often meet. */
const place = fc.oneof(fc.nat(1), which);

const pickingIn = (field: string) =>
  step({
    weight: 4,
    choices: { place, option: which, fates },
    plan(visitor, { place = 0, option }, screen) {
      const items = placesOf(screen).filter(({ controls, unseen }) => controls[field] && !unseen.has(field));
      return picking(visitor, screen, nth(items, place), field, option);
    },
  });

export const pickCountry = pickingIn("country");
export const pickRegion = pickingIn("region");
export const pickCover = pickingIn("cover");

export const retryRegions = step({
  weight: 2,
  choices: { place, fates },
  plan(_visitor, { place = 0 }, screen) {
    const button = nth(placesOf(screen), place)?.buttons.regions;
    return button && ["asks for the regions again", () => press(button), button];
  },
});

/** A visitor who gets no suggestions gives the search up. */
export const pickGuide = step({
  weight: 2,
  choices: { place, option: which, fates },
  plan(visitor, { place = 0, option }, screen) {
    const item = nth(placesOf(screen), place);
    if (!item || item.unseen.has("guide")) return;
    const box = item.controls.guide;
    const act = async () => {
      typeInto(box, "guide");
      await visitor.world.settle(220);
      const searched = visitor.screen?.items.find(({ controls }) => controls.guide === box);
      if (!searched) return;
      const suggestion = nth(searched.suggestions, option);
      if (suggestion) {
        const subject = `guide of ${nameOf(visitor, screen, item)}`;
        const name = suggestion.textContent;
        visitor.world.note(`${visitor.name} picks ${name}`);
        visitor.does(
          () => suggestion.click(),
          () => [[subject, name]],
        );
      } else for (const key of ["Escape", "Escape"]) pressKey(box, key);
      box.blur();
    };
    return ["searches for a guide", act, box];
  },
});

export const turn = step({
  weight: 3,
  choices: { button: which, fates },
  plan(_visitor, choices, screen) {
    const button = nth(screen?.steps?.buttons ?? [], choices.button);
    return button && [`presses "${button.textContent}"`, () => press(button)];
  },
});

/** An application may call `startNew` at any time, so it is tried both at once and after a save. */
export const startNew = step({
  weight: 3,
  choices: { savesFirst: fc.constantFrom(true, true, false), fates },
  plan(visitor, { savesFirst }, screen) {
    const { tab, world } = visitor;
    const { page } = tab;
    if (!screen || !world.setup.remote || tab.entry.answer.url.pathname !== "/trips/new") return;
    const { controls, buttons } = screen.trip;
    const act = async () => {
      if (savesFirst) press(buttons.save);
      await world.settle();
      if (tab.page !== page || !page.window.ko.form(controls.tag.form).$form.startNew()) return;
      world.note(`${visitor.name} gets a blank form`);
      checkNothingUnsaved(visitor, "when the form starts anew");
      visitor.forgetForm();
      const left = [...visitor.factsOn().whole].filter(([, { value }]) => !["", "there", "Yes"].includes(value));
      if (left.length || visitor.screen.trip.tag || !visitor.screen.creates)
        throw new Broken("once", "a form that starts anew holds the last record", `It has ${left[0]?.[0]}`);
    };
    return [`${savesFirst ? "saves and " : ""}asks for a blank form`, act, savesFirst ? buttons.save : undefined];
  },
});
