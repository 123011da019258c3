import fc from "fast-check";
import { fill, press, type Screen, type ShownItem } from "../browser/screen.js";
import type { Visitor } from "../visitor.js";
import { nth, step, which } from "./step.js";

export const nameOf = (visitor: Visitor, screen: Screen, item: ShownItem): string =>
  item === screen.trip ? [...visitor.factsOn(screen).keys()][0] : item.tag;

/** The step of typing into any of these fields that can be seen. */
export const typing = (weight: number, names: readonly string[]) =>
  step({
    weight,
    // The first field is chosen most, so that two edits often meet.
    choices: { field: fc.oneof(fc.constant(0), which), again: fc.boolean() },
    plan(visitor, { field, again }, screen) {
      const fields = (screen?.items ?? []).flatMap((item) =>
        names.filter((name) => name in item.texts && !item.unseen.has(name)).map((name) => ({ item, name })),
      );
      if (!fields.length) return;
      const { item, name } = nth(fields, field);
      const subject = `${name} of ${nameOf(visitor, screen, item)}`;
      const typed = visitor.meant.changes.filter((each) => each.subject === subject && each.value !== item.texts[name]);
      const earlier = again && typed.findLast(({ value }) => value.startsWith(visitor.name))?.value;
      const value = earlier || visitor.newWord("text");
      const keys = name === "code" ? value.toUpperCase() : value;
      const control = item.controls[name];
      const gesture = () => fill(control, keys);
      return [`types "${keys}" as ${subject}`, () => visitor.does(gesture, () => [[subject, value]]), control];
    },
  });

/** The step of adding a row by a button of this name. */
export const adding = (weight: number, button: "add" | "addRest") =>
  step({
    weight,
    choices: { to: which },
    plan(visitor, { to }, screen) {
      const parents = screen?.items.filter(({ buttons, unseen }) => buttons[button] && !unseen.has("rows"));
      const parent = nth(parents ?? [], to);
      if (!parent) return;
      const name = nameOf(visitor, screen, parent);
      const tag = visitor.newWord("row");
      const gesture = () => {
        press(parent.buttons[button]);
        fill(visitor.screen.items.find((item) => !item.tag).controls.tag, tag);
      };
      const meant: [string, string][] = [[tag, `in ${name}`]];
      const kind = button === "add" ? "tour" : "rest";
      if (parent.buttons.addRest) meant.push([`kind of ${tag}`, kind]);
      const words = `adds the row ${tag} to ${name}${parent.buttons.addRest ? `, as a ${kind}` : ""}`;
      return [words, () => visitor.does(gesture, () => meant), parent.buttons[button]];
    },
  });
