import { defineModel, field } from "knockform";
import { createSubmissionsTable } from "knockform/kysely";
import { describe, expect, test } from "vitest";
import { onEachDatabase } from "../support/databases.js";
import { LUNCH, SURVEYS, Survey, using } from "./fixtures.js";

onEachDatabase(({ open }) => {
  async function surveys(schema = SURVEYS) {
    const database = await open(schema);
    await createSubmissionsTable(database.db);
    return { ...database, ...using(database.db, Survey), other: using(database.connect(), Survey) };
  }

  describe("two people, one record:", () => {
    test("a change to any row makes the other's save a 409 that keeps what they typed", async () => {
      const { store, save, parse } = await surveys();
      const record = await save(LUNCH);
      const late = await parse({ title: "Mine" }, record);
      const [{ id, choices }] = record.questions;
      const current = await save({ questions: [{ id, choices: [{ id: choices[0].id, label: "Home" }] }] }, record);
      expect(await store.save(late)).toBeNull();
      expect([late.status, late.values.title, late.version, late.record]).toEqual([409, "Mine", "1", current]);
      expect(await store.find(record.id)).toEqual(current);
    });

    test("a save without changes leaves the record as it is", async () => {
      const { save } = await surveys();
      const record = await save(LUNCH);
      expect(await save(record, record)).toEqual(record);
    });

    test("of saves at the same moment exactly one wins", async () => {
      const { store, save, parse, other } = await surveys();
      const record = await save(LUNCH);
      const forms = await Promise.all([..."abcdef"].map((text) => parse({ questions: [{ text }] }, record)));
      await Promise.all(forms.map((form, at) => (at % 2 ? store : other.store).save(form)));
      expect(forms.map(({ status }) => status).sort()).toEqual([200, 409, 409, 409, 409, 409]);
      expect((await store.find(record.id)).questions).toHaveLength(3);
    });

    test("a record that was deleted says so", async () => {
      const { store, save, refuse } = await surveys();
      const record = await save(LUNCH);
      await store.delete(record.id);
      expect((await refuse({ title: "Late" }, record)).base[0]).toMatch(/^Someone else deleted this/);
    });

    test("without a version the last save wins, but an edit of a row that is gone is a conflict", async () => {
      const { save, refuse } = await surveys(SURVEYS.replace("lock_version", "unused"));
      const record = await save(LUNCH);
      const { id } = record.questions[0];
      await save({ questions: [{ id, _destroy: true }] }, record);
      expect((await save({ title: "Late" }, record)).title).toBe("Late");
      expect((await refuse({ questions: [{ id, text: "Lost?" }] }, record)).base[0]).toMatch(/^Someone else changed/);
    });

    test("a timestamp can be the version", async () => {
      const { db } = await open("create table notes ($id, body text, updated_at timestamp)");
      const { save, refuse } = using(db, defineModel("note", { body: field.string() }, { version: "updated_at" }));
      let record = await save({ body: "first" });
      for (const body of "abcde") {
        const before = record;
        record = await save({ body }, before);
        expect(await refuse({ body: "late" }, before)).toHaveProperty("base");
      }
    });
  });

  describe("the same submission", () => {
    const sent = { _submission: "page-1" };

    test("is written once, however many copies arrive at once, and all get the same answer", async () => {
      const { store, parse, other, count } = await surveys();
      const forms = await Promise.all([1, 2, 3, 4].map(() => parse(LUNCH, undefined, sent)));
      expect(await store.hasSaved(await forms[0].submission())).toBe(false);
      const records = await Promise.all(forms.map((form, at) => (at % 2 ? store : other.store).save(form)));
      expect(records[0]).toMatchObject(LUNCH);
      expect(records).toEqual(records.map(() => records[0]));
      for (const form of forms) expect(form.ids).toEqual({ ...forms[0].ids, cover: records[0].cover.id });
      expect(await count("surveys")).toBe(1);
    });

    test("is answered again after its own update made it stale", async () => {
      const { store, save, parse } = await surveys();
      const { id } = await save(LUNCH);
      const send = async () => {
        const form = await parse({ questions: [{ text: "Who?" }] }, await store.find(id), { ...sent, _version: "0" });
        return [await store.save(form), form.ids];
      };
      const first = await send();
      expect(first).toMatchObject([{ lock_version: 1 }, { "questions[0]": 3 }]);
      expect(await send()).toEqual(first);
    });

    test("does not swallow a different one from the same page, nor one that was refused", async () => {
      const { store, parse, run, count } = await surveys(`${SURVEYS} create unique index titles on surveys (title)`);
      const send = async (title, _submission) => store.save(await parse({ title }, undefined, { _submission }));
      await send("a", "page-1");
      await send("b", "page-1");
      expect(await count("surveys")).toBe(2);
      expect(await send("a", "page-2")).toBeNull();
      await run("update surveys set title = 'c' where title = 'a'");
      expect(await send("a", "page-2")).toMatchObject({ title: "a" });
    });

    test("reveals nothing outside the scope, and never writes once its note is gone", async () => {
      const { store, run, count } = await surveys();
      const Unique = Survey.extend({ title: field.string({ uniqueness: true }) });
      const parse = () => Unique.parse({ survey: LUNCH, ...sent }, { store });
      await store.save(await parse(), { scope: { owner_id: 1 } });
      const [stranger, forgotten] = [await parse(), await parse()];
      expect(await store.save(stranger, { scope: { owner_id: 2 } })).toBeNull();
      expect([stranger.status, stranger.ids, stranger.record]).toEqual([409, {}, undefined]);
      await run("delete from knockform_submissions");
      expect(await store.save(forgotten)).toBeNull();
      expect(await count("surveys")).toBe(1);
    });

    test("is forgotten after a week", async () => {
      const { store, parse, run } = await surveys();
      const ago = (days) => Date.now() - days * 86_400_000;
      await run(`insert into knockform_submissions values ('old', ${ago(8)}, '{}'), ('new', ${ago(6)}, '{}')`);
      await store.save(await parse(LUNCH, undefined, sent));
      expect(await run("select id from knockform_submissions where length(id) = 3")).toEqual([{ id: "new" }]);
    });
  });
});
