import { defineModel, field, hasMany } from "knockform";

const SECRETS = /\byour (password|pin|card number)\b/i;

const Choice = defineModel("choice", {
  label: field.string({ presence: true }),
});

const Question = defineModel("question", {
  text: field.string({
    presence: true,
    length: { maximum: 200 },
    // A function does not travel to the browser, so only the server knows this rule.
    validate: (text) => !SECRETS.test(text ?? "") || "asks_for_secret",
  }),
  choices: hasMany(Choice, { allowDestroy: true, orderBy: "position" }),
});

export const Questionnaire = defineModel("questionnaire", {
  title: field.string({ presence: true }),
  questions: hasMany(Question, { allowDestroy: true, orderBy: "position", length: { minimum: 1 } }),
});
