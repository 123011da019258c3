import { defineModel, field, hasMany } from "knockform";
import { describe, expect, test } from "vitest";
import { onEachDatabase } from "../support/databases.js";
import { CATEGORIES, Category, LUNCH, SURVEYS, Survey, using } from "./fixtures.js";

const names = (node) => [node.name, ...node.children.map(names)];
const chain = (depth) => ({ name: `level ${depth}`, children: depth ? [chain(depth - 1), { name: "leaf" }] : [] });

onEachDatabase(({ open }) => {
  async function surveys() {
    const database = await open(SURVEYS);
    return { ...database, ...using(database.db, Survey) };
  }

  describe("a nested record", () => {
    test("is saved whole and found again, with its other columns", async () => {
      const { store, parse } = await surveys();
      const form = await parse(LUNCH);
      const record = await store.save(form, { set: { owner_id: 7 } });
      expect(record).toMatchObject({ ...LUNCH, id: 1, owner_id: 7, lock_version: 0 });
      expect(record.created_at).toMatch(/^\d{4}-.*T.*Z$/);
      expect(await store.find("1")).toEqual(record);
      const [where, when] = record.questions;
      expect(form.ids).toEqual({
        "questions[0]": where.id,
        "questions[0].choices[0]": where.choices[0].id,
        "questions[0].choices[1]": where.choices[1].id,
        "questions[1]": when.id,
        "questions[1].choices[0]": when.choices[0].id,
        cover: record.cover.id,
      });
    });

    test("takes changed, added, moved and removed rows in one save", async () => {
      const { save, count } = await surveys();
      const record = await save(LUNCH);
      const [where, when] = record.questions;
      const questions = [
        { text: "Who?" },
        { id: when.id, text: "What time?", choices: [{ label: "One" }] },
        { id: where.id, _destroy: true },
      ];
      const saved = await save({ questions, cover: { id: record.cover.id, _destroy: true } }, record);
      expect(saved).toMatchObject({
        title: "Lunch",
        cover: null,
        created_at: record.created_at,
        questions: [
          { text: "Who?", choices: [] },
          { id: when.id, text: "What time?", choices: [{ label: "Noon" }, { label: "One" }] },
        ],
      });
      expect(await count("choices")).toBe(2);
    });

    test("is deleted with all of its rows, and no others", async () => {
      const { store, save, count } = await surveys();
      const [first, second] = [await save(LUNCH), await save(LUNCH)];
      expect(await store.delete(first.id)).toBe(true);
      expect(await store.delete(first.id)).toBe(false);
      expect([await count("questions"), await count("choices"), await count("covers")]).toEqual([2, 3, 1]);
      expect((await store.list()).records).toEqual([second]);
    });

    test("is not found by a malformed id", async () => {
      const { store, save } = await surveys();
      await save(LUNCH);
      const ids = [
        "abc",
        "",
        "1.0",
        " 1",
        "1 or 1=1",
        "1\0",
        "99999999999",
        "9".repeat(40),
        1.5,
        1e30,
        NaN,
        null,
        undefined,
        [1],
      ];
      for (const id of ids) expect([id, await store.find(id), await store.delete(id)]).toEqual([id, null, false]);
    });

    test("is saved from a derived model's form, leaving the rest alone", async () => {
      const { store, save, count } = await surveys();
      const record = await save(LUNCH);
      const renamed = await store.save(await Survey.pick("title").parse({ survey: { title: "Tea" } }, { record }));
      expect(renamed).toMatchObject({ ...LUNCH, title: "Tea" });

      const Bare = defineModel("question", { text: field.string() });
      const Outline = Survey.extend({ questions: hasMany(Bare, { allowDestroy: true }) });
      const questions = [{ id: record.questions[0].id, _destroy: true }];
      await store.save(await Outline.parse({ survey: { questions } }, { record: renamed }));
      expect(await count("choices")).toBe(1);
    });

    test("is saved inside the application's own transaction, and rolled back with it", async () => {
      const { db, count } = await surveys();
      const work = db.transaction().execute(async (transaction) => {
        const { save, refuse } = using(transaction, Survey);
        await refuse({ questions: [{ text: "a" }, { text: "a" }] });
        expect(await save(LUNCH)).toMatchObject(LUNCH);
        throw new Error("changed my mind");
      });
      await expect(work).rejects.toThrow("changed my mind");
      expect(await count("surveys")).toBe(0);
    });

    test("takes as many reads for many rows as for few", async () => {
      const { store, save, queries } = await surveys();
      const reads = async () => {
        queries.length = 0;
        await store.list();
        return queries.length;
      };
      await save(LUNCH);
      const few = await reads();
      const questions = Array.from({ length: 50 }, (_, at) => ({ text: `${at}`, choices: [{ label: "x" }] }));
      for (const title of "abc") await save({ title, questions });
      expect(await reads()).toBe(few);
    });

    test("of 10,000 rows is written in batches, and every id is its own row's", async () => {
      const { store, parse, save, queries, count } = await surveys();
      const form = await parse({ questions: Array.from({ length: 10_000 }, (_, at) => ({ text: `q${at}` })) });
      const record = await store.save(form);
      expect(record.questions.map(({ id, text }) => [id, text])).toEqual(
        form.values.questions.map((row) => [form.ids[form.pathOf(row)], row.text]),
      );
      const questions = record.questions.map(({ id }) => ({ id, text: `id ${id}` })).reverse();
      const reversed = await save({ questions }, record);
      expect(reversed.questions.map(({ id, text }) => ({ id, text }))).toEqual(questions);
      await store.delete(record.id);
      expect(await count("questions")).toBe(0);
      expect(queries.length).toBeLessThan(250);
    });
  });

  describe("a scope", () => {
    test("is given to a new record, and hides the records outside it", async () => {
      const { store, save, parse } = await surveys();
      const [mine, theirs] = [{ scope: { owner_id: 1 } }, { scope: { ownerId: 2 } }];
      const record = await save(LUNCH, undefined, { ...mine, set: { owner_id: 9 } });
      expect(await store.find(record.id, mine)).toMatchObject({ owner_id: 1 });
      expect(await store.find(record.id, theirs)).toBeNull();
      expect(await store.list(theirs)).toEqual({ records: [], total: 0 });
      expect(await store.delete(record.id, theirs)).toBe(false);
      const form = await parse({ title: "Mine now", questions: [{ text: "New" }] }, record);
      expect(await store.save(form, theirs)).toBeNull();
      expect(form.status).toBe(409);
      expect(await store.find(record.id)).toEqual(record);
    });

    test("cannot be left by editing a field", async () => {
      const { save } = await surveys();
      const scoped = { scope: { title: "Lunch" } };
      const record = await save({ title: "Other" }, undefined, scoped);
      expect(await save({ title: "Other" }, record, scoped)).toMatchObject({ title: "Lunch" });
    });

    test("with an undefined value is a mistake, and not a scope that holds everything", async () => {
      const { store, save } = await surveys();
      const scoped = { scope: { owner_id: undefined } };
      await expect(store.list(scoped)).rejects.toThrow("The scope's owner_id is undefined");
      await expect(save(LUNCH, undefined, scoped)).rejects.toThrow("The scope's owner_id is undefined");
    });
  });

  describe("a tree", () => {
    async function categories() {
      const database = await open(CATEGORIES);
      return { ...database, ...using(database.db, Category) };
    }

    test("is read in as many queries at any depth, and deleted whole", async () => {
      const { store, save, queries, count } = await categories();
      const reads = [];
      for (const depth of [1, 12]) {
        const { id } = await save(chain(depth));
        queries.length = 0;
        const found = await store.find(id);
        reads.push(queries.length);
        expect(names(found)).toEqual(names(Category.form(chain(depth)).values));
        await store.delete(id);
      }
      expect(reads[1]).toBe(reads[0]);
      expect(await count("categories")).toBe(0);
    });

    test("loses a whole branch when its node is removed", async () => {
      const { save, count } = await categories();
      const record = await save(chain(3));
      const saved = await save({ children: [{ id: record.children[0].id, _destroy: true }] }, record);
      expect(names(saved)).toEqual(["level 3", ["leaf"]]);
      expect(await count("categories")).toBe(2);
    });

    test("lists only its roots under a scope, and gives its nodes the rest of that scope", async () => {
      const { store, save } = await categories();
      const scope = { parent_id: null, owner_id: 4 };
      await save(chain(1), undefined, { scope });
      expect((await store.list({ scope })).records.map(names)).toEqual([["level 1", ["level 0"], ["leaf"]]]);
      expect((await store.list({ scope: { owner_id: 4 } })).total).toBe(3);
    });

    test("is stale when a node was saved on its own, and the other way round", async () => {
      const { store, save, refuse } = await categories();
      const root = await save(chain(2));
      const { id } = root.children[0].children[0];
      const node = await save({ name: "Renamed" }, await store.find(id));
      expect(await refuse({ name: "Late" }, root)).toHaveProperty("base");
      await save(
        { children: [{ id: root.children[0].id, children: [{ id, name: "Again" }] }] },
        await store.find(root.id),
      );
      expect(await refuse({ name: "Late" }, node)).toHaveProperty("base");
    });

    test("ends where its rows form a ring", async () => {
      const { store, run } = await categories();
      await run(`insert into categories (id, parent_id, name) values (1, null, 'a'), (2, 1, 'b');
        update categories set parent_id = 2 where id = 1`);
      expect(names(await store.find(1))).toEqual(["a", ["b"]]);
    });
  });
});
