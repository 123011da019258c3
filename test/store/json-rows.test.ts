import { defineModel, field, hasMany, hasOne } from "knockform";
import { createSubmissionsTable } from "knockform/kysely";
import { describe, expect, test } from "vitest";
import { onEachDatabase } from "../support/databases.js";
import { using } from "./fixtures.js";

const Choice = defineModel("choice", { label: field.string(), picture: field.file() });
const Question = defineModel("question", {
  text: field.string(),
  maxScore: field.integer(),
  choices: hasMany(Choice, { allowDestroy: true }),
});
const Quiz = defineModel("quiz", {
  title: field.string(),
  questions: hasMany(Question, { allowDestroy: true, orderBy: "position" }),
  look: hasOne(defineModel("look", { colour: field.string() }), { allowDestroy: true }),
});

onEachDatabase(({ open, postgres }) => {
  async function quizzes(json?) {
    const database =
      await open(`create table quizzes ($id, title text, questions ${postgres ? "jsonb" : "json"} not null,
      settings text, lock_version integer)`);
    if (json) await database.run(`insert into quizzes (questions) values ('${json}')`);
    const removed = [];
    const files = {
      save: ({ name, type, size }) => ({ name, type, size, url: name }),
      remove: ({ url }) => removed.push(url),
    };
    const text = async (column = "questions") =>
      (await database.run(`select cast(${column} as text) as json from quizzes`))[0].json;
    return {
      ...database,
      ...using(database.db, Quiz, { files, models: { quiz: { columns: { look: "settings" } } } }),
      text,
      removed,
    };
  }

  describe("rows in a JSON column", () => {
    test("keep their ids as they are changed, moved and removed", async () => {
      const { store, parse, save, text } = await quizzes();
      const form = await parse({ questions: [{ text: "a" }, { text: "b", choices: [{ label: "x" }] }, { text: "c" }] });
      const record = await store.save(form);
      const [a, b, c] = record.questions.map(({ id }) => id);
      const x = record.questions[1].choices[0].id;
      expect(form.ids).toEqual({
        "questions[0]": a,
        "questions[1]": b,
        "questions[1].choices[0]": x,
        "questions[2]": c,
      });
      const questions = [
        { id: c },
        { text: "d" },
        { id: b, choices: [{ id: x, label: "y" }] },
        { id: a, _destroy: true },
      ];
      expect((await save({ questions }, record)).lock_version).toBe(1);
      expect(JSON.parse(await text())).toEqual([
        { id: c, text: "c" },
        { id: expect.any(String), text: "d" },
        { id: b, text: "b", choices: [{ id: x, label: "y" }] },
      ]);
    });

    test("that were stored without ids get lasting ones, and keep what the model does not declare", async () => {
      const { store, save, text } = await quizzes(
        '[{"text":"a","max_score":1,"ref":12345678901234567891},{"text":"b"},{"text":"b"}]',
      );
      const [record, before] = [await store.find(1), await text()];
      const ids = record.questions.map(({ id }) => id);
      await save({ title: "untouched" }, record);
      expect([await text(), new Set(ids).size]).toEqual([before, 3]);
      const saved = await save(
        {
          questions: [
            { id: ids[0], maxScore: 2 },
            { id: ids[1], _destroy: true },
          ],
        },
        await store.find(1),
      );
      expect(saved.questions.map(({ id }) => id)).toEqual([ids[0], ids[2]]);
      expect(JSON.parse(await text())[0]).toEqual({ id: ids[0], text: "a", max_score: 2, ref: expect.any(Number) });
      expect(await text()).toContain("12345678901234567891");
    });

    test("are merged with another visitor's changes where there is no version", async () => {
      const { store, save } = await quizzes('[{"text":"a"},{"text":"b"}]');
      const { lock_version: _, ...record } = await store.find(1);
      const [a, b] = record.questions;
      await save({ questions: [{ id: a.id, _destroy: true }] }, record);
      expect((await save({ questions: [{ id: b.id, text: "c" }] }, record)).questions).toMatchObject([
        { id: b.id, text: "c" },
      ]);
    });

    test("are added once by a submission that is sent twice", async () => {
      const { db, store, parse } = await quizzes("[]");
      await createSubmissionsTable(db);
      for (const _ of [1, 2])
        await store.save(
          await parse({ questions: [{ text: "a" }] }, await store.find(1), { _submission: "s", _version: "0" }),
        );
      expect((await store.find(1)).questions).toHaveLength(1);
    });

    test("hold files, which go when their row or their record does", async () => {
      const { store, save, removed } = await quizzes();
      const question = (name) => ({ choices: [{ picture: new File(["x"], name) }] });
      const record = await save({ questions: [question("one"), question("two")] });
      expect(record.questions[0].choices[0].picture).toMatchObject({ url: "one" });
      await save({ questions: [{ id: record.questions[0].id, _destroy: true }] }, record);
      expect(removed).toEqual(["one"]);
      await store.delete(record.id);
      expect(removed).toEqual(["one", "two"]);
    });

    test("are not read from a value of another shape, which a save would overwrite", async () => {
      const { store } = await quizzes('["a"]');
      await expect(store.find(1)).rejects.toThrow("The JSON of questions must be an array of objects");
    });
  });

  test("a hasOne in a JSON column is an object or null", async () => {
    const { save, text } = await quizzes();
    const record = await save({ look: { colour: "red" } });
    const changed = await save({ look: { id: record.look.id, colour: "blue" } }, record);
    expect([changed.look.id, await text("settings")]).toEqual([record.look.id, '{"colour":"blue"}']);
    expect((await save({ look: { id: record.look.id, _destroy: true } }, changed)).look).toBeNull();
    expect(await text("settings")).toBeNull();
  });
});
