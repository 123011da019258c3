import fc from "fast-check";
import { choose, press } from "../browser/screen.js";
import { orderOf } from "../checker/facts.js";
import { whatCame } from "../checker/intentions.js";
import { adding, nameOf, typing } from "./gestures.js";
import { nth, step, which } from "./step.js";

export const type = typing(5, ["text", "notes"]);
export const add = adding(4, "add");

export const move = step({
  weight: 2,
  choices: { row: which, up: fc.boolean() },
  plan(visitor, { row, up }, screen) {
    const pairs = screen?.items.flatMap(({ rows }) => rows.slice(1).map((lower, index) => [rows[index], lower]));
    const [upper, lower] = nth(pairs?.filter(([upper]) => screen.items.includes(upper)) ?? [], row) ?? [];
    if (!upper) return;
    const gesture = () => press(up ? lower.buttons.up : upper.buttons.down);
    const meaning = (): [string, string][] => [[orderOf(upper.tag, lower.tag), lower.tag]];
    return [
      `moves ${up ? `${lower.tag} up` : `${upper.tag} down`}`,
      () => visitor.does(gesture, meaning),
      upper.controls.tag,
    ];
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
    return [`removes ${item.tag}`, act, item.buttons.remove];
  },
});

export const undo = step({
  weight: 2,
  choices: {},
  plan(visitor, _, screen) {
    const button = screen?.trip.buttons.undo;
    return button && ["undoes a removal", () => visitor.does(() => press(button), whatCame), button];
  },
});

export const chooseFile = step({
  weight: 3,
  choices: {},
  plan(visitor, _, screen) {
    if (!screen || screen.trip.unseen.has("files")) return;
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
    return [`chooses the file ${file}`, act, input];
  },
});

export const removeFile = step({
  weight: 1,
  choices: { file: which },
  plan(visitor, { file }, screen) {
    const boxes = Object.entries(screen?.trip.boxes ?? {}).filter(([, box]) => !box.checked);
    const [name, box] = nth(boxes, file) ?? [];
    return (
      box &&
      !screen.trip.unseen.has("files") && [
        `ticks "Remove ${name}"`,
        () =>
          visitor.does(
            () => press(box),
            () => [[name, undefined]],
          ),
        box,
      ]
    );
  },
});

export const answer = step({
  weight: 5,
  choices: { question: which, theirs: fc.boolean() },
  plan(visitor, choices, screen) {
    const asked = screen && nth(screen.questions, choices.question);
    if (!asked) return;
    // A question offers only their side where the visitor's cannot be kept.
    const theirs = choices.theirs || asked.yours.textContent.startsWith("Use theirs");
    const act = () => {
      visitor.does(() => press(theirs ? asked.theirs : asked.yours));
      visitor.hidByHand.clear();
      if (theirs) visitor.giveUpWhatIsGone();
    };
    return [`answers ${theirs ? "theirs" : "yours"} to: ${asked.text}`, act];
  },
});
