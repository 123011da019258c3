import { defineModel, field, hasMany } from "knockform";

const Task = defineModel("task", {
  text: field.string(),
  done: field.boolean({ default: false }),
});

export const Note = defineModel("note", {
  title: field.string({ presence: true }),
  body: field.text(),
  tasks: hasMany(Task, { allowDestroy: true, orderBy: "position", rejectIf: "allBlank" }),
});
