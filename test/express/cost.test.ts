import express from "express";
import { defineModel, field, hasMany, parseParams } from "knockform";
import { forms, resource } from "knockform/express";
import request from "supertest";
import { expect, it } from "vitest";
import { formApp, JSON_TYPE, Post, pageOf, postStore, textsOf } from "./support.js";

const blankRows = (length) => ({ post: { title: "A", comments: Array.from({ length }, () => ({})) } });
const settings = { limits: { page: 20_000 } };

it.each([
  ["renderForm", async () => formApp({ settings }).app],
  ["resource", async () => express().use(forms(settings), resource(Post, { store: (await postStore()).store }))],
])("%s answers a form that is over limits.page with its first errors, and says to go back", async (_, make) => {
  const app = await make();
  const send = (body) => request(app).post("/posts").send(body);
  await send(blankRows(3)).expect(422);
  const page = pageOf(await send(blankRows(50)).expect(413));
  expect(textsOf(page, "p")).toEqual([
    expect.stringMatching(/too large to show.*\. Comment 1: Text can't be blank/),
    expect.stringContaining("Go back"),
  ]);
  await send({ post: { title: "<".repeat(3000), stars: "x" } }).expect(413);
  await send(blankRows(50)).accept(JSON_TYPE).expect(422);
  await send({ post: { title: "<".repeat(3000) } }).expect(303);
});

it("stored rows do not count against limits.page", async () => {
  const comments = Array.from({ length: 100 }, (_, at) => ({ id: at + 1, text: "stored" }));
  const { app } = formApp({ settings, options: { record: { id: 1, comments } } });
  const reply = await request(app)
    .post("/posts")
    .send({ post: { title: "", comments } });
  expect([reply.status, reply.text.length > 20_000]).toEqual([422, true]);
});

it("a form keeps 100,000 errors, says that there are more, and still takes the application's", async () => {
  const fields = Object.fromEntries([..."abcdefghijk"].map((name) => [name, field.string({ presence: true })]));
  const model = defineModel("post", { comments: hasMany(defineModel("comment", fields)) });
  const form = await model.parse(blankRows(10_000));
  form.errors.add("base", "Ours");
  expect([form.errors.size, form.errors.toJSON().base]).toEqual([
    100_002,
    ["There are more errors than can be listed.", "Ours"],
  ]);
});

it("a message that quotes long text is cut short", async () => {
  const model = defineModel("post", { title: field.string({ length: { maximum: 5, message: "%{value}" } }) });
  const { errors } = await model.parse({ post: { title: "x".repeat(5000) } });
  expect(errors.toJSON().title).toEqual([`${"x".repeat(2000)}...`]);
});

it.each([
  ["empty objects", { a: Array(100).fill({}) }],
  ["deep names", [..."abcde"].map((name) => name + "[x]".repeat(30)).join("&")],
])("%s count against limits.fields", (_, input) => {
  expect(() => parseParams(input, { fields: 10, rows: 10 })).toThrow("limits.fields");
});
