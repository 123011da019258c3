import { defineModel, field, formFor } from "knockform";
import { expect, test } from "vitest";

const Post = defineModel("post", { title: field.string() });

test.each([
  ["lable", "label"],
  ["input_html", "inputHtml"],
  ["options", "collection"],
])("f.input takes %s for a mistake, and not for an attribute", (given, meant) => {
  expect(() => formFor(Post.form(), (f) => f.input("title", { [given]: "x" }))).toThrow(`Did you mean "${meant}"?`);
});
