import express from "express";
import { defineModel, field } from "knockform";
import { readForm, renderForm } from "knockform/express";
import supertest from "supertest";
import { expect, test } from "vitest";

test("a handler that forgets await is told so, and leaves no rejection to end the process", async () => {
  const Post = defineModel("post", { title: field.string() });
  let form;
  const app = express().post("/", (req, res) => {
    form = readForm(req, Post, { record: new Promise((resolve) => res.on("close", () => resolve({ id: 1 }))) });
    renderForm(res, "form", form);
  });
  app.use((error, _req, res, _next) => res.status(500).send(error.message));
  expect((await supertest(app).post("/").send("post[title]=a")).text).toMatch(/add await/);
  expect((await form).ok).toBe(false);
});
