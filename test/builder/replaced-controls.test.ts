import { defineControl, defineModel, field, formFor } from "knockform";
import { expect, test } from "vitest";
import { staticPage } from "../support/jsdom-page.js";

// These last for the whole file, so they have one of their own.
defineControl("hidden", { layout: "bare", render: (f, { name }) => f.hiddenField(name, { class: "own" }) });
defineControl("textarea", { render: (f, { name, attributes }) => f.textArea(name, attributes) });

test("the review leaves out a hidden field whose control the application has replaced", () => {
  const members = { from: field.string(), source: field.string({ control: "hidden" }) };
  const Ride = defineModel("ride", members, { steps: { start: ["from", "source"], review: [] } });
  const page = staticPage(formFor(Ride.form(), (f) => f.inputs()));
  expect([page.control("source").className, page.texts("dt")]).toEqual(["own", ["From"]]);
});

test("a list in the application's own text area asks for one element on each line", () => {
  const Post = defineModel("post", { tags: field.list(field.string()) });
  expect(staticPage(formFor(Post.form(), (f) => f.inputs())).texts(".kf-hint")).toEqual(["One per line"]);
});
