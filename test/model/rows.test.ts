import { defineModel, field, hasMany } from "knockform";
import { describe, expect, test } from "vitest";
import { BLANK, errorsOf, NO_ROWS, post, Question, Quiz, required, storedQuiz, texts } from "./support.js";

const update = (fields, own) => post(Quiz, fields, { record: storedQuiz(), own });
const ids = (...list) => Object.fromEntries(list.map((id) => [`questions.${id - 11}.id`, String(id)]));
const positions = ({ changes }) => {
  const { created, updated } = changes.rows.questions;
  return Object.fromEntries([...updated, ...created].map(({ key, fields }) => [key, fields.position]));
};

describe("changes", () => {
  test("list created, updated and removed rows with their keys", async () => {
    const form = await update({
      ...ids(11, 12, 13),
      "questions.0._destroy": "1",
      "questions.1.text": "At what time?",
      "questions.7.text": "Who?",
    });
    const bus = { key: "0", path: "questions[0].choices[0]", id: 21, fields: {}, rows: {} };
    const rows = { choices: NO_ROWS };
    expect(form.changes).toEqual({
      fields: {},
      rows: {
        cover: NO_ROWS,
        questions: {
          created: [{ key: "7", path: "questions[7]", fields: { text: "Who?", position: 3 }, rows }],
          updated: [{ key: "1", path: "questions[1]", id: 12, fields: { text: "At what time?" }, rows }],
          removed: [
            { key: "0", path: "questions[0]", id: 11, fields: {}, rows: { choices: { ...NO_ROWS, removed: [bus] } } },
          ],
        },
      },
    });
    expect(form.values.questions.map((row) => form.pathOf(row))).toEqual([
      "questions[1]",
      "questions[2]",
      "questions[7]",
    ]);
    expect(form.values.questions[2]).toEqual({ text: "Who?", choices: [] });
  });

  test("leave the stored record as it was given", async () => {
    const record = storedQuiz();
    await post(Quiz, { title: "New", ...ids(13, 11), "questions.0._destroy": "1" }, { record });
    expect(record).toEqual(storedQuiz());
  });

  test("pathOf says so when it is given a copy", async () => {
    const form = await update(ids(11));
    expect(() => form.pathOf({ ...form.values.questions[0] })).toThrow("not a copy");
  });
});

describe("order", () => {
  test("is posted order, and only moved rows are written", async () => {
    const form = await update(ids(12, 11, 13));
    expect(texts(form)).toEqual(["When?", "How?", "Why?"]);
    expect(positions(form)).toEqual({ 1: 0, 0: 1 });
  });

  test("a row that was not posted keeps its place", async () => {
    expect(texts(await update(ids(13, 11)))).toEqual(["Why?", "When?", "How?"]);
  });

  test("stored rows are sorted by their column", () => {
    expect(texts(Quiz.form({ id: 1, questions: storedQuiz().questions.reverse() }))).toEqual(["How?", "When?", "Why?"]);
  });

  test.each([undefined, null, 0, -5])(
    "rows whose positions are all %s are untouched until one is added",
    async (position) => {
      const record = { ...storedQuiz(), questions: storedQuiz().questions.map((row) => ({ ...row, position })) };
      expect(positions(await post(Quiz, ids(11, 12, 13), { record }))).toEqual({});
      const added = await post(Quiz, { ...ids(11, 12, 13), "questions.3.text": "Who?" }, { record });
      expect(positions(added)).toMatchObject({ 1: 1, 2: 2, 3: 3 });
    },
  );
});

describe("JSON", () => {
  const Whole = Quiz.extend({ questions: hasMany(Question, { replace: true }) });

  test.each(["questions", "questions_attributes"])("rows under %s have their index as key", async (name) => {
    const form = await Quiz.parse({ quiz: { title: "T", [name]: [{ text: "A" }, { _destroy: true }, { text: "" }] } });
    expect(form.errors.toJSON()).toEqual({ "questions[2].text": BLANK });
  });

  test("an array is the whole list only where the collection opts in", async () => {
    const input = { quiz: { questions: [{ id: 12 }] } };
    expect(texts(await Quiz.parse(input, { record: storedQuiz() }))).toEqual(["How?", "When?", "Why?"]);
    expect(texts(await Whole.parse(input, { record: storedQuiz() }))).toEqual(["When?"]);
  });

  test("a form's array is never the whole list", async () => {
    expect(texts(await Whole.parse("quiz[questions_attributes][][id]=12", { record: storedQuiz() }))).toHaveLength(3);
  });

  test("null removes a child", async () => {
    const form = await Quiz.parse({ quiz: { cover: null } }, { record: storedQuiz() });
    expect([form.values.cover, form.changes.rows.cover.removed[0].id]).toEqual([null, 31]);
  });
});

test.each([{}, { "cover.id": "31", "cover._destroy": "1" }])(
  "a new child replaces the stored one, given %j",
  async (old) => {
    const { changes } = await update({ ...old, "cover._new": "1", "cover.caption": "Evening" });
    expect(changes.rows.cover).toMatchObject({ removed: [{ id: 31 }], created: [{ fields: { caption: "Evening" } }] });
  },
);

test("an id posted to a new record is an error, said once", async () => {
  const fields = {
    title: "T",
    ...ids(11),
    "questions.0.text": "A",
    "questions.0.choices.0.id": "21",
    "questions.0.choices.0.label": "B",
  };
  expect(Object.keys(await errorsOf(Quiz, fields))).toEqual(["questions[0].base"]);
});

describe("skipping blank rows", () => {
  const Note = defineModel("note", { text: field.string(), position: field.integer() });
  const Line = defineModel("line", {
    name: required,
    quantity: field.integer({ default: 1 }),
    gift: field.boolean(),
    code: field.string({ confirmation: true }),
    notes: hasMany(Note, { orderBy: "position" }),
  });
  const order = (rejectIf) => defineModel("order", { lines: hasMany(Line, { rejectIf }) });
  const untouched = {
    "lines.0._new": "1",
    "lines.0.name": " ",
    "lines.0.quantity": "1",
    "lines.0.gift": "0",
    "lines.0.notes.0.text": "",
  };

  test("a row of defaults is skipped, and later errors keep their keys and numbers", async () => {
    const form = await post(order("allBlank"), { ...untouched, "lines.1.quantity": "2" });
    expect(form.errors.toJSON()).toEqual({ "lines[1].name": BLANK });
    expect(form.errors.fullMessages()).toEqual(["Line 2: Name can't be blank"]);
    expect(form.values.lines).toHaveLength(1);
  });

  test.each([
    ["quantity", "x"],
    ["gift", "1"],
    ["code_confirmation", "a"],
    ["notes.0.text", "a"],
  ])("typing in %s keeps the row", async (name, text) => {
    expect(await errorsOf(order("allBlank"), { ...untouched, [`lines.0.${name}`]: text })).toHaveProperty([
      "lines[0].name",
    ]);
  });

  test("a function decides from the typed values", async () => {
    const fields = { "lines.0.quantity": "0", "lines.1.name": "B" };
    expect(
      (
        await post(
          order(({ quantity }) => quantity === 0),
          fields,
        )
      ).values.lines,
    ).toMatchObject([{ name: "B" }]);
  });
});

test("a tree nests to any depth, with errors on the right row", async () => {
  const Category = defineModel("category", { name: required, children: hasMany(() => Category) });
  const fields = {
    name: "a",
    "children.3.name": "b",
    "children.3.children.0.name": "c",
    "children.3.children.1.name": "",
  };
  const form = await post(Category, fields);
  expect(form.errors.toJSON()).toEqual({ "children[3].children[1].name": BLANK });
  expect(form.errors.fullMessages()).toEqual(["Category 1, Category 2: Name can't be blank"]);
});

describe("row buttons without JavaScript", () => {
  const press = (_intent, fields) => update({ title: "", ...ids(11, 12, 13), ...fields }, { _intent });

  test("an edit keeps what was typed, checks nothing and is not ok", async () => {
    const form = await press("add:questions");
    expect([form.ok, form.intent, form.status, form.errors.size, form.values.title]).toEqual([
      false,
      "edit",
      200,
      0,
      "",
    ]);
    expect(form.pathOf(form.values.questions[3])).toBe("questions[3]");
  });

  test.each([
    ["up:questions[1]", ["When?", "How?", "Why?"]],
    ["down:questions[1]", ["How?", "Why?", "When?"]],
    ["up:questions[0]", ["How?", "When?", "Why?"]],
    ["down:questions[2]", ["How?", "When?", "Why?"]],
    ["remove:questions[1]", ["How?", "Why?"]],
  ])("%s gives %j", async (intent, expected) => {
    expect(texts(await press(intent))).toEqual(expected);
  });

  test("a move passes over a removed row", async () => {
    expect(texts(await press("up:questions[2]", { "questions.1._destroy": "1" }))).toEqual(["Why?", "How?"]);
  });

  test("rows are added at any depth, and a child only once", async () => {
    expect((await press("add:questions[1].choices")).values.questions[1].choices).toEqual([{ label: null }]);
    expect((await press("add:cover")).values.cover).toEqual({ id: 31, caption: "Morning" });
    expect((await press("add:cover", { "cover.id": "31", "cover._destroy": "1" })).values.cover).toEqual({
      caption: null,
    });
  });

  test("without allowDestroy only a new row can be removed", async () => {
    const Fixed = Quiz.extend({ questions: hasMany(Question) });
    const remove = (key) =>
      post(
        Fixed,
        { ...ids(11), "questions.5.text": "New" },
        { record: storedQuiz(), own: { _intent: `remove:questions[${key}]` } },
      );
    expect(texts(await remove(0))).toHaveLength(4);
    expect(texts(await remove(5))).toHaveLength(3);
  });

  test.each(["add:title", "remove:questions[9]", "explode"])("%s is a bad request", async (intent) => {
    await expect(press(intent)).rejects.toMatchObject({ status: 400 });
  });
});
