import { defineModel, field, hasMany, hasOne } from "knockform";
import { kyselyStore } from "knockform/kysely";
import { describe, expect, test } from "vitest";
import { onEachDatabase } from "../support/databases.js";
import { CATEGORIES, Category, using } from "./fixtures.js";

const Note = defineModel("note", { body: field.string() });
const rows = { allowDestroy: true };

onEachDatabase(({ open }) => {
  describe("a where", () => {
    test("on a model fills new records, and hides the others from every method", async () => {
      const { db, run } = await open(
        `create table papers ($id, type text, number text); insert into papers (type, number) values ('Quote', '1')`,
      );
      const Invoice = defineModel("invoice", { type: field.string(), number: field.string({ uniqueness: true }) });
      const { store, save, refuse, parse } = using(db, Invoice, {
        models: { invoice: { table: "papers", where: { type: "Invoice" } } },
      });
      const record = await save({ type: "Quote", number: "1" });
      expect(await save({ type: "Quote" }, record)).toEqual({ id: 2, type: "Invoice", number: "1" });
      expect([await store.find(1), await store.delete(1), (await store.list()).total]).toEqual([null, false, 1]);
      expect((await parse({ number: "1" })).ok).toBe(false);
      expect(await refuse({ number: "9" }, { id: 1 })).toHaveProperty("base");
      expect(await run("select number from papers where id = 1")).toEqual([{ number: "1" }]);
    });

    test("on associations and lists of ids keeps the rows of polymorphic owners apart", async () => {
      const { db, run } = await open(`create table issues ($id);
        create table notes ($id, owner_type text, owner_id integer, role text, body text);
        create table taggings (owner_type text, owner_id integer, tag_id integer);
        insert into notes (owner_type, owner_id, role, body) values ('Project', 1, 'remark', 'theirs');
        insert into taggings values ('Project', 1, 5), ('Project', 1, 6)`);
      const Issue = defineModel("issue", {
        notes: hasMany(Note, rows),
        summary: hasOne(Note),
        tagIds: field.list(field.integer()),
      });
      const owned = (role) => ({ column: "owner_id", where: { owner_type: "Issue", role } });
      const issue = {
        foreignKeys: { notes: owned("remark"), summary: owned("summary") },
        joinTables: { tagIds: { table: "taggings", foreignKey: "owner_id", where: { owner_type: "Issue" } } },
      };
      const { store, save } = using(db, Issue, { models: { issue } });
      const values = { notes: [{ body: "ours" }], summary: { body: "short" }, tagIds: [5] };
      const record = await save(values);
      expect(record).toMatchObject(values);
      expect((await store.list({ filter: { tagIds: [6] } })).total).toBe(0);
      expect((await save({ tagIds: [6] }, record)).tagIds).toEqual([6]);
      await store.delete(record.id);
      expect(await run("select body from notes")).toEqual([{ body: "theirs" }]);
      expect(await run("select owner_type from taggings")).toEqual([
        { owner_type: "Project" },
        { owner_type: "Project" },
      ]);
    });

    test("that is wrong names its fix", async () => {
      const { db } = await open("create table notes ($id, body text, gone boolean)");
      const list = (note) => kyselyStore(db, Note, { models: { note } }).list();
      await expect(list({ where: { bdy: "x" } })).rejects.toThrow('Did you mean "body"?');
      await expect(list({ where: { body: undefined } })).rejects.toThrow("models.note.where's body is undefined");
      await expect(list({ where: "body = 1" })).rejects.toThrow("must be an object of column values");
      await expect(list({ softDelete: "gone" })).rejects.toThrow("{ gone: true }");
      await expect(list({ softDelete: {} })).rejects.toThrow("is one column");
    });
  });

  describe("soft delete", () => {
    const Page = defineModel("page", { scan: field.file() });
    const Book = defineModel("book", {
      title: field.string({ uniqueness: true }),
      cover: field.file(),
      tagIds: field.list(field.integer()),
      notes: hasMany(Note, rows),
      pages: hasMany(Page, rows),
    });

    async function books() {
      const database =
        await open(`create table books ($id, title text, cover json, deleted_at timestamp, lock_version integer);
        create table notes ($id, book_id integer references books, body text, active boolean not null);
        create table pages ($id, book_id integer references books, scan json); create table books_tags (book_id integer, tag_id integer)`);
      const removed = [];
      const files = {
        save: ({ name, type, size }) => ({ name, type, size, url: name }),
        remove: (file) => removed.push(file),
      };
      const models = { book: { softDelete: "deleted_at" }, note: { softDelete: { active: false } } };
      const stored = using(database.db, Book, { models, files });
      const file = new File(["x"], "x");
      const record = await stored.save({
        title: "a",
        cover: file,
        tagIds: [1],
        notes: [{ body: "x" }, { body: "y" }],
        pages: [{ scan: file }],
      });
      return { ...database, ...stored, record, removed };
    }

    test("keeps a removed row in its table, and out of the record", async () => {
      const { save, count, record } = await books();
      expect((await save({ notes: [{ id: 1, _destroy: true }] }, record)).notes).toEqual([{ id: 2, body: "y" }]);
      expect([await count("notes"), await count("notes where not active")]).toEqual([2, 1]);
    });

    test("hides a record from loads, lists, saves and uniqueness", async () => {
      const { store, save, refuse, record } = await books();
      expect(await store.delete(record.id)).toBe(true);
      expect([await store.find(record.id), await store.delete(record.id), (await store.list()).total]).toEqual([
        null,
        false,
        0,
      ]);
      expect((await refuse({ title: "b" }, record)).base[0]).toMatch(/deleted/);
      expect(await save({ title: "a" })).toMatchObject({ id: 2 });
    });

    test("loses nothing, so clearing the marks brings the whole record back", async () => {
      const { store, run, record, removed, count } = await books();
      await store.delete(record.id);
      expect([await count("books where deleted_at is not null"), await count("notes where active")]).toEqual([1, 0]);
      await run("update books set deleted_at = null; update notes set active = true");
      expect([await store.find(record.id), removed]).toEqual([{ ...record, lock_version: 1 }, []]);
    });

    test("marks every node below a tree's node", async () => {
      const { db, count } = await open(`${CATEGORIES}; alter table categories add column deleted_at timestamp`);
      const { store, save } = using(db, Category, { models: { category: { softDelete: "deletedAt" } } });
      const root = await save({ name: "a", children: [{ name: "b", children: [{ name: "c" }] }] });
      await store.delete(root.children[0].id);
      expect((await store.list()).records).toMatchObject([{ name: "a", children: [], lock_version: 1 }]);
      expect(await count("categories")).toBe(3);
    });
  });
});
