import { defineModel, field, hasMany, hasOne } from "knockform";
import * as v from "valibot";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { errorsOf, post } from "./support.js";

const Line = defineModel("line", { name: field.string(), tags: field.list(field.string()) });
const fields = {
  email: field.string(),
  nickname: field.string(),
  age: field.integer(),
  lines: hasMany(Line, { allowDestroy: true, rejectIf: "allBlank" }),
  main: hasOne(Line),
};

const zodLine = z
  .object({ name: z.string().min(2, "Short"), tags: z.array(z.string().max(3, "Long")) })
  .refine(({ name }) => name !== "row", "Bad row");
const valibotLine = v.pipe(
  v.object({
    name: v.pipe(v.string(), v.minLength(2, "Short")),
    tags: v.array(v.pipe(v.string(), v.maxLength(3, "Long"))),
  }),
  v.check(({ name }) => name !== "row", "Bad row"),
);

describe.each([
  [
    "zod",
    zodLine,
    z
      .object({
        email: z.email("Invalid").optional(),
        nickname: z.string().min(2, "Short").nullable(),
        age: z.number("Required").min(18, "Young"),
        lines: z.array(zodLine).max(2, "Many"),
        main: zodLine.optional(),
      })
      .refine(async ({ age }) => age !== 99, "Closed"),
  ],
  [
    "valibot",
    valibotLine,
    v.pipeAsync(
      v.object({
        email: v.optional(v.pipe(v.string(), v.email("Invalid"))),
        nickname: v.nullable(v.pipe(v.string(), v.minLength(2, "Short"))),
        age: v.pipe(v.number("Required"), v.minValue(18, "Young")),
        lines: v.pipe(v.array(valibotLine), v.maxLength(2, "Many")),
        main: v.optional(valibotLine),
      }),
      v.checkAsync(async ({ age }) => age !== 99, "Closed"),
    ),
  ],
])("a schema from %s", (_, lineSchema, schema) => {
  const Order = defineModel("order", fields, { schema });
  const valid = { email: "", nickname: "", age: "20" };

  test.each([
    ["optional and nullable fields may be blank", {}, {}],
    ["messages are the schema's own", { email: "x", age: "5" }, { email: ["Invalid"], age: ["Young"] }],
    ["a required blank is an error", { age: "" }, { age: ["Required"] }],
    ["input that is no value has only its own error", { age: "x" }, { age: ["is not a number"] }],
    ["a check of the whole runs beside blanks", { age: "99" }, { base: ["Closed"] }],
    ["a child's issue is on the child", { "main.name": "x" }, { "main.name": ["Short"] }],
    ["a row's issue is on the row", { "lines.4.name": "row" }, { "lines[4].base": ["Bad row"] }],
    [
      "an element's issue is on its list",
      { "lines.4.name": "ok", "lines.4.tags.": ["a", "long"] },
      { "lines[4].tags": ["Long"] },
    ],
    [
      "a collection's issue is on it",
      { "lines.0.name": "aa", "lines.1.name": "bb", "lines.2.name": "cc" },
      { lines: ["Many"] },
    ],
  ])("%s", async (_, posted, errors) => {
    expect(await errorsOf(Order, { ...valid, ...posted })).toEqual(errors);
  });

  test("issues find their row after rows were removed, skipped and moved", async () => {
    const record = { id: 1, lines: [5, 6, 7].map((id) => ({ id, name: "ok" })) };
    const rows = {
      "lines.0.id": "5",
      "lines.0._destroy": "1",
      "lines.3.name": "",
      "lines.2.id": "7",
      "lines.1.id": "6",
      "lines.1.name": "x",
    };
    const { errors } = await post(Order, { ...valid, ...rows }, { record });
    expect(errors.toJSON()).toEqual({ "lines[1].name": ["Short"] });
    expect(errors.fullMessages()).toEqual(["Line 3: Name Short"]);
  });

  test("a row's model may have its own", async () => {
    const Parent = defineModel("order", { lines: hasMany(Line.extend({}, { schema: lineSchema })) });
    expect(await errorsOf(Parent, { "lines.8.name": "ok", "lines.3.name": "x" })).toEqual({
      "lines[3].name": ["Short"],
    });
  });

  test("a field that was left out is not asked for", async () => {
    expect(await errorsOf(Order.pick("email"), { email: "x" })).toEqual({ email: ["Invalid"] });
  });
});

test("a schema does not ask again for a stored password", async () => {
  const User = defineModel(
    "user",
    { password: field.password() },
    { schema: z.object({ password: z.string().min(8, "Short") }) },
  );
  expect(await errorsOf(User, { password: "" }, { record: { id: 1 } })).toEqual({});
  expect(await errorsOf(User, { password: "" })).toEqual({ password: ["Short"] });
});
