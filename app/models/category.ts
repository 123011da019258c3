import { defineModel, field, hasMany } from "knockform";

export const Category = defineModel("category", {
  name: field.string({ presence: true }),
  children: hasMany(() => Category, { allowDestroy: true, orderBy: "position", distinct: "name" }),
});
