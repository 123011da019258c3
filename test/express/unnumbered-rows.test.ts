import express from "express";
import { defineModel, field, hasMany, hasOne } from "knockform";
import request from "supertest";
import { describe, expect, it } from "vitest";
import { formApp, JSON_TYPE } from "./support.js";

const Box = defineModel("box", { size: field.string() });
const Line = defineModel("line", {
  name: field.string(),
  gift: field.boolean(),
  tags: field.list(field.string()),
  box: hasOne(Box),
});
const model = defineModel("post", { lines: hasMany(Line) });

async function send(before, fields) {
  const { app, saved } = formApp({ model, before });
  const body = fields.map((each) => `post[lines_attributes]${each}`).join("&");
  const reply = await request(app).post("/posts").accept(JSON_TYPE).send(body);
  return saved[0]?.lines ?? `${reply.status} ${reply.body.errors.base}`;
}

const SEVERAL = [
  [["[][name]=a", "[][gift]=1", "[][name]=b"]],
  [["[][name]=", "[][gift]=1", "[][name]=b"]],
  [["[][gift]=1", "[][name]=a", "[][gift]=1"]],
  [["[][name]=a", "[][box][size]=1", "[][box][size]=2"]],
];

it.each(SEVERAL)("%j is two rows", async (fields) => {
  expect(await send([], fields)).toHaveLength(2);
});

describe.each([true, false])("after express.urlencoded({ extended: %s })", (extended) => {
  const before = [express.urlencoded({ extended })];

  it.each([...SEVERAL, [Array(150).fill(["[][name]=a", "[][gift]=1"]).flat()]])(
    "rows without indexes are refused, and not merged, case %#",
    async (fields) => {
      expect(await send(before, fields)).toMatch(/^400 .*earlier body parser/);
    },
  );

  it.each([
    [["[][name]=a", "[][gift]=1", "[][tags][]=x", "[][tags][]=y"]],
    [["[0][name]=a", "[0][gift]=0", "[0][gift]=1", "[0][tags][]=x", "[0][tags][]=y"]],
  ])("%j is one row", async (fields) => {
    expect(await send(before, fields)).toMatchObject([{ name: "a", gift: true, tags: ["x", "y"] }]);
  });
});
