import { field, parseParams, RequestError } from "knockform";
import { describe, expect, test } from "vitest";
import { post, Quiz, single, texts, typed } from "./support.js";

const flat = {
  "quiz[title]": "Tschüß",
  "quiz[questions_attributes][0][text]": "A",
  "quiz[questions_attributes][1][text]": "B",
};
const formData = new FormData();
for (const [name, value] of Object.entries(flat)) formData.append(name, value);

describe.each([
  ["a string", String(new URLSearchParams(flat))],
  ["URLSearchParams", new URLSearchParams(flat)],
  ["FormData", formData],
  ["an object of control names", flat],
  ["a nested object", { quiz: { title: "Tschüß", questions: [{ text: "A" }, { text: "B" }] } }],
])("%s", (_, input) => {
  test("is read whole at its limits", async () => {
    const form = await Quiz.parse(input, { limits: { fields: 3, rows: 2, depth: 3 } });
    expect([form.ok, form.values.title, texts(form)]).toEqual([true, "Tschüß", ["A", "B"]]);
  });

  test.each([
    ["bytes", 20, 413],
    ["fields", 2, 413],
    ["rows", 1, 413],
    ["depth", 2, 400],
  ])("over the limit of %s is refused by name", async (name, limit, status) => {
    const refusal = { name: "RequestError", status, message: expect.stringContaining(`limits.${name}`) };
    await expect(Quiz.parse(input, { limits: { [name]: limit } })).rejects.toMatchObject(refusal);
  });
});

test("the size limit counts bytes, not characters", () => {
  expect(parseParams({ a: "eee" }, { bytes: 5 })).toEqual({ a: "eee" });
  expect(() => parseParams({ a: "ééé" }, { bytes: 5 })).toThrow("limits.bytes");
});

test.each([{ files: 1 }, { fileBytes: 2 }])("uploads are held to %j", async (limits) => {
  const value = [new File(["abc"], "a"), new File(["abc"], "b")];
  for (const input of [{ record: { value } }, { "record[value][]": value }]) {
    await expect(single(field.list(field.file())).parse(input, { limits })).rejects.toThrow(
      `limits.${Object.keys(limits)}`,
    );
  }
});

test("10,000 rows are read whole, with every error, and one more is refused", async () => {
  const rows = (length) => Object.fromEntries(Array.from({ length }, (_, key) => [`questions.${key}.text`, ""]));
  const { errors } = await post(Quiz, { title: "T", ...rows(10_000) });
  expect(Object.keys(errors.toJSON())).toHaveLength(10_000);
  expect(errors.fullMessages().at(-1)).toBe("Question 10000: Text can't be blank");
  await expect(post(Quiz, rows(10_001))).rejects.toThrow("the limit is 10,000");
});

test.each([
  ["", 'no "quiz"'],
  ["quiz=1", 'no "quiz"'],
  [null, "form data or an object"],
  [[], "form data or an object"],
  ["quiz[title]=%FF", "UTF-8"],
  ["quiz[title]=a&quiz[title][x]=b", "both as a value"],
  ["quiz[title]=a&_intent[][x]=b", "_intent"],
  ["quiz[questions_attributes][0]=a", "rows of fields"],
  ["quiz[questions_attributes][a.b][text]=a", "row key"],
  [{ quiz: { cover: [] } }, "a row of fields"],
])("%j is malformed, and the message names the cause", async (input, cause) => {
  await expect(Quiz.parse(input)).rejects.toMatchObject({ status: 400, message: expect.stringContaining(cause) });
});

test("a stray bracket in one name does not change the next", () => {
  expect(parseParams("a[[]]=0&a[[a]=1")).toEqual({ a: { "[": { "]": "0" }, "[a": "1" } });
});

test("an object that contains itself is too deep", () => {
  const loop = {};
  loop.loop = loop;
  expect(() => parseParams(loop)).toThrow(RequestError);
});

describe.each(["__proto__", "constructor", "hasOwnProperty", "toString"])("the word %s", (word) => {
  test("changes nothing as a name", async () => {
    const query = `${word}[bad]=1&quiz[${word}][bad]=1&quiz[${word}][prototype][bad]=1&quiz[title]=T`;
    const json = JSON.parse(`{"quiz":{"title":"T","${word}":{"bad":1}}}`);
    for (const input of [query, json]) {
      expect((await Quiz.parse(input)).values).toEqual({ title: "T", questions: [], cover: null });
      expect(parseParams(input).quiz.bad).toBeUndefined();
    }
    expect({}.bad).toBeUndefined();
  });

  test("is an ordinary value, row key and error path", async () => {
    expect(await typed(field.string(), word)).toBe(word);
    const { errors } = await post(Quiz, { title: "T", [`questions.${word}.text`]: "" });
    errors.add(word, word);
    expect(Object.keys(errors.toJSON())).toEqual([`questions[${word}].text`, word]);
  });
});
