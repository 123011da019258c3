import { defineModel, field, hasMany, hasOne } from "knockform";

/** A urlencoded body. `{ "rows.0.text": "x" }` posts `model[rows_attributes][0][text]`, and an array repeats a name. */
export function body(model, fields, own = {}) {
  const params = new URLSearchParams(own);
  for (const [path, sent] of Object.entries(fields)) {
    let name = model.name;
    let shape = model;
    for (const step of path.split(".")) {
      const association = shape.associations.find((each) => each.name === step && !name.endsWith("[_order]"));
      name += `[${step}${association ? "_attributes" : ""}]`;
      shape = association?.model ?? shape;
    }
    for (const value of [sent].flat()) params.append(name, value);
  }
  return params.toString();
}

/** Parses what a page would post. `own` holds `_intent`, `_version` and `_submission`. */
export function post(model, fields, { own, ...options } = {}) {
  return model.parse(body(model, fields, own), options);
}

export async function errorsOf(model, fields, options) {
  return (await post(model, fields, options)).errors.toJSON();
}

/** A model with one field, named `value`. */
export function single(definition) {
  return defineModel("record", { value: definition });
}

/** What typing into a field gives: its value, or `{ error }` with its messages. */
export async function typed(definition, text, options) {
  const form = await post(single(definition), { [Array.isArray(text) ? "value." : "value"]: text }, options);
  return form.ok ? form.values.value : { error: form.errors.toJSON().value.join(", ") };
}

export const required = field.string({ presence: true });
export const Choice = defineModel("choice", { label: required });
export const Question = defineModel("question", { text: required, choices: hasMany(Choice, { allowDestroy: true }) });
export const Cover = defineModel("cover", { caption: required });
export const Quiz = defineModel("quiz", {
  title: required,
  questions: hasMany(Question, { allowDestroy: true, orderBy: "position" }),
  cover: hasOne(Cover, { allowDestroy: true }),
});

export const storedQuiz = () => ({
  id: 1,
  title: "Commute",
  lock_version: 3,
  questions: [
    { id: 11, text: "How?", position: 0, choices: [{ id: 21, label: "Bus" }] },
    { id: 12, text: "When?", position: 1, choices: [] },
    { id: 13, text: "Why?", position: 2, choices: [] },
  ],
  cover: { id: 31, caption: "Morning" },
});

export const texts = (form) => form.values.questions.map(({ text }) => text);

export const BLANK = ["can't be blank"];
export const NO_ROWS = { created: [], updated: [], removed: [] };
