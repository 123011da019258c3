import { defineModel, field, hasMany, hasOne } from "knockform";

const Note = defineModel("note", { text: field.string({ presence: true }) });
const Comment = defineModel("comment", {
  text: field.string({ presence: true, validate: (text) => (text === "spam" ? "is not welcome" : undefined) }),
  notes: hasMany(Note, { allowDestroy: true, orderBy: "position" }),
});
const Cover = defineModel("cover", { caption: field.string() });
export const Post = defineModel("post", {
  title: field.string({ presence: true, uniqueness: true }),
  stars: field.integer({ default: 3 }),
  published: field.boolean(),
  cover: hasOne(Cover, { allowDestroy: true }),
  comments: hasMany(Comment, { allowDestroy: true, orderBy: "position" }),
});
