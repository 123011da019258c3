import { defineModel, field, formFor, hasMany, hasOne } from "knockform";
import { FormState } from "../../helpers/client/core/state/form-state.js";

export const Choice = defineModel("choice", { label: field.string({ presence: true }) });
export const Question = defineModel("question", {
  text: field.string({ presence: true }),
  points: field.integer(),
  choices: hasMany(Choice, { allowDestroy: true, orderBy: "position" }),
});
export const Cover = defineModel("cover", { caption: field.string() });
export const Survey = defineModel("survey", {
  title: field.string({ presence: true }),
  notes: field.string(),
  questions: hasMany(Question, { allowDestroy: true, orderBy: "position" }),
  cover: hasOne(Cover, { allowDestroy: true }),
});

export function lunch() {
  const choices = [
    { id: 21, label: "Here" },
    { id: 22, label: "There" },
  ];
  return {
    id: 1,
    title: "Lunch",
    notes: "Friday",
    questions: [
      { id: 11, text: "A", points: 1, choices },
      { id: 12, text: "B", points: 2, choices: [] },
      { id: 13, text: "C", points: null, choices: [] },
    ],
    cover: { id: 31, caption: "Soup" },
  };
}

/** A record without its ids, at any depth. */
export function unsaved(record) {
  return JSON.parse(JSON.stringify(record, (name, value) => (name === "id" ? undefined : value)));
}

/** The form that the server makes of what a page would post. */
export function posted(page, model = Survey, record = lunch()) {
  return model.parse(page.body(), { record });
}

/** A form's state with no DOM, from the JSON that its page would hold. */
export function stateOf(form) {
  const json = /<script type="application\/json">(.*)<\/script>/s.exec(String(formFor(form, () => "")))[1];
  const formState = new FormState(JSON.parse(json), {});
  return { formState, vm: formState.root.viewmodel };
}

/** Seeded, so that a failure can be run again. `RUNS=100` makes every property run a hundred times as long. */
export function runs(count) {
  return { seed: Number(process.env.SEED ?? 20301231), numRuns: count * Number(process.env.RUNS ?? 1) };
}
