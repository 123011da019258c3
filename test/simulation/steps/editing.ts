import fc from "fast-check";
import { choose, fill, press } from "../browser/screen.js";
import { orderOf } from "../checker/facts.js";
import { whatCame } from "../checker/intentions.js";
import type { Visitor } from "../visitor.js";
import { nth, step, which } from "./step.js";

const nameOf = (visitor: Visitor, screen, item): string =>
  item === screen.trip ? [...visitor.factsOn(screen).keys()][0] : item.tag;

export const type = step({
  weight: 5,
  // The trip's own text is chosen most, so that two edits often meet.
  choices: { field: fc.oneof(fc.constant(0), which), again: fc.boolean() },
  plan(visitor, { field, again }, screen) {
    if (!screen) return;
    const fields = screen.items.flatMap((item) => Object.keys(item.texts).map((name) => ({ item, name })));
    const { item, name } = nth(fields, field);
    const subject = `${name} of ${nameOf(visitor, screen, item)}`;
    const typed = visitor.meant.changes.filter((each) => each.subject === subject && each.value !== item.texts[name]);
    const earlier = again && typed.findLast(({ value }) => value.startsWith(visitor.name))?.value;
    const value = earlier || visitor.newWord("text");
    const gesture = () => fill(item.controls[name], value);
    return [`types "${value}" as ${subject}`, () => visitor.does(gesture, () => [[subject, value]])];
  },
});

export const add = step({
  weight: 4,
  choices: { to: which },
  plan(visitor, { to }, screen) {
    const parent =
      screen &&
      nth(
        screen.items.filter(({ buttons }) => buttons.add),
        to,
      );
    if (!parent) return;
    const name = nameOf(visitor, screen, parent);
    const tag = visitor.newWord("row");
    const gesture = () => {
      press(parent.buttons.add);
      fill(visitor.screen.items.find((item) => !item.tag).controls.tag, tag);
    };
    return [`adds the row ${tag} to ${name}`, () => visitor.does(gesture, () => [[tag, `in ${name}`]])];
  },
});

export const move = step({
  weight: 2,
  choices: { row: which, up: fc.boolean() },
  plan(visitor, { row, up }, screen) {
    const pairs = screen?.items.flatMap(({ rows }) => rows.slice(1).map((lower, index) => [rows[index], lower]));
    const [upper, lower] = nth(pairs ?? [], row) ?? [];
    if (!upper) return;
    const gesture = () => press(up ? lower.buttons.up : upper.buttons.down);
    const meaning = (): [string, string][] => [[orderOf(upper.tag, lower.tag), lower.tag]];
    return [`moves ${up ? `${lower.tag} up` : `${upper.tag} down`}`, () => visitor.does(gesture, meaning)];
  },
});

export const remove = step({
  weight: 2,
  choices: { row: which },
  plan(visitor, { row }, screen) {
    const item = screen && nth(screen.items.slice(1), row);
    if (!item) return;
    const act = () => {
      visitor.does(
        () => press(item.buttons.remove),
        () => [[item.tag, undefined]],
      );
      const inside = [item, ...item.rows].map(({ tag }) => tag);
      visitor.meant.giveUp(({ fact }) => inside.includes(fact.parent));
    };
    return [`removes ${item.tag}`, act];
  },
});

export const undo = step({
  weight: 2,
  choices: {},
  plan(visitor, _, screen) {
    const button = screen?.trip.buttons.undo;
    return button && ["undoes a removal", () => visitor.does(() => press(button), whatCame)];
  },
});

export const chooseFile = step({
  weight: 3,
  choices: {},
  plan(visitor, _, screen) {
    if (!screen) return;
    const input = screen.trip.controls.files;
    const file = visitor.newWord("file");
    const act = () => {
      const replaced = [...input.files].map(({ name }) => name);
      // To choose a file while another is being sent is not to take that one back.
      const takenBack = visitor.tab.page.requests.isWaiting ? [] : replaced;
      visitor.does(
        () => choose(input, file),
        () => [[file, `in ${nameOf(visitor, screen, screen.trip)}`], ...takenBack.map((name) => [name, undefined])],
      );
      visitor.meant.giveUp(({ subject }) => replaced.includes(subject));
    };
    return [`chooses the file ${file}`, act];
  },
});

export const removeFile = step({
  weight: 1,
  choices: { file: which },
  plan(visitor, { file }, screen) {
    const boxes = Object.entries(screen?.trip.boxes ?? {}).filter(([, box]) => !box.checked);
    const [name, box] = nth(boxes, file) ?? [];
    return (
      box && [
        `ticks "Remove ${name}"`,
        () =>
          visitor.does(
            () => press(box),
            () => [[name, undefined]],
          ),
      ]
    );
  },
});

export const answer = step({
  weight: 5,
  choices: { question: which, theirs: fc.boolean() },
  plan(visitor, { question, theirs }, screen) {
    const asked = screen && nth(screen.questions, question);
    if (!asked) return;
    const act = () => {
      visitor.does(() => press(theirs ? asked.theirs : asked.yours));
      if (theirs) visitor.giveUpWhatIsGone();
    };
    return [`answers ${theirs ? "theirs" : "yours"} to: ${asked.text}`, act];
  },
});
