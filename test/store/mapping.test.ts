import { createRequire } from "node:module";
import { defineModel, field, hasMany, hasOne } from "knockform";
import { createSubmissionsTable, kyselyStore } from "knockform/kysely";
import { CamelCasePlugin } from "kysely";
import Database from "libsql";
import { describe, expect, test } from "vitest";
import { onEachDatabase, onPostgres } from "../support/databases.js";
import { LUNCH, SURVEYS, Survey, using } from "./fixtures.js";

const Note = defineModel("note", { body: field.string() });
const Post = defineModel("post", { title: field.string(), tagIds: field.list(field.integer()) });
const POSTS = `create table posts ($id, title text); create table tags ($id); insert into tags (id) values (1), (2), (3);
  create table posts_tags (post_id integer references posts, tag_id integer references tags, note text,
    created_at timestamp not null, primary key (post_id, tag_id))`;

onEachDatabase(({ open }) => {
  test("camelCase names find snake_case tables and columns, with or without CamelCasePlugin", async () => {
    const { db, connect } =
      await open(`create table sales_orders ($id, due_on date, "exactName" text, owner_id integer, lock_version integer);
      create table line_items ($id, sales_order_id integer, unit_price integer, sort_order integer)`);
    const LineItem = defineModel("lineItem", { unitPrice: field.integer() });
    const lineItems = hasMany(LineItem, { orderBy: "sortOrder" });
    const SalesOrder = defineModel("salesOrder", { dueOn: field.date(), exactName: field.string(), lineItems });
    const values = { dueOn: "2030-01-02", exactName: "x", lineItems: [{ unitPrice: 3 }] };
    const camel = connect({ plugins: [new CamelCasePlugin()] });
    await createSubmissionsTable(camel);
    const scoped = { scope: { ownerId: 7 } };
    expect(await using(db, SalesOrder).save(values, undefined, scoped)).toMatchObject({ ...values, owner_id: 7 });
    const { store, save, parse, refuse } = using(camel, SalesOrder);
    const record = await store.save(await parse(values, undefined, { _submission: "s" }), scoped);
    expect(record).toMatchObject({ ...values, ownerId: 7, lockVersion: 0 });
    await save({ exactName: "y" }, record);
    expect(await refuse({ exactName: "z" }, record)).toHaveProperty("base");
  });

  test("options name the tables, columns, foreign keys and join tables", async () => {
    const { db, run } = await open(`create table "blog entry" (number integer primary key, "order" text);
      create table remarks ($id, entry integer, words text); create table filings (entry integer, label integer)`);
    const models = {
      post: {
        table: "blog entry",
        columns: { id: "number", title: "order" },
        foreignKeys: { notes: "entry" },
        joinTables: { tagIds: { table: "filings", foreignKey: "entry", otherKey: "label" } },
      },
      note: { table: "remarks", columns: { body: "words" } },
    };
    const values = { title: "Hi", tagIds: [4], notes: [{ body: "Well" }] };
    const { save } = using(db, Post.extend({ notes: hasMany(Note) }), { models });
    expect(await save(values, undefined, { set: { id: 5 } })).toMatchObject({ id: 5, ...values });
    expect(await run("select entry, words from remarks")).toEqual([{ entry: 5, words: "Well" }]);
  });

  test("two models may nest each other", async () => {
    const { db } = await open(
      "create table folders ($id, shelf_id integer); create table shelves ($id, folder_id integer, name text)",
    );
    const Folder = defineModel("folder", { shelves: hasMany(() => Shelf) });
    const Shelf = defineModel("shelf", { name: field.string(), folders: hasMany(Folder) });
    const values = { shelves: [{ name: "a", folders: [{ shelves: [{ name: "b", folders: [] }] }] }] };
    expect(await using(db, Folder).save(values)).toMatchObject(values);
  });

  describe("a list of ids", () => {
    test("is kept in a join table, whose rows stay as they are while their ids do", async () => {
      const { db, run, count } = await open(POSTS);
      const { save, store } = using(db, Post);
      const record = await save({ tagIds: [2, 1, 2] });
      await save({ tagIds: [1] });
      expect(record.tagIds).toEqual([1, 2]);
      await run("update posts_tags set note = 'old'");
      expect((await save({ tagIds: [2, 3] }, record)).tagIds).toEqual([2, 3]);
      expect(await run("select note from posts_tags where post_id = 1 order by tag_id")).toEqual([
        { note: "old" },
        { note: null },
      ]);
      expect((await store.list({ filter: { tagIds: [1] } })).records).toMatchObject([{ id: 2 }]);
      await store.delete(record.id);
      expect((await save({ tagIds: [] }, await store.find(2))).tagIds).toEqual([]);
      expect(await count("posts_tags")).toBe(0);
    });

    test("with an id that does not exist is an error on the field", async () => {
      const { refuse } = using((await open(POSTS)).db, Post);
      for (const id of [9, 2 ** 50]) expect(await refuse({ tagIds: [1, id] })).toEqual({ tagIds: ["is invalid"] });
    });

    test("may be long, and in a nested row", async () => {
      const { db } = await open(`create table blogs ($id); create table blog_posts ($id, blog_id integer);
        create table blog_posts_tags (blog_post_id integer, blog_tag_id integer)`);
      const posts = hasMany(defineModel("blog_post", { blog_tag_ids: field.list(field.integer()) }));
      const { save } = using(db, defineModel("blog", { posts }));
      const ids = Array.from({ length: 2500 }, (_, at) => at);
      const record = await save({ posts: [{ blog_tag_ids: ids }, { blog_tag_ids: [1] }] });
      expect(record.posts[0].blog_tag_ids).toEqual(ids);
      const saved = await save({ posts: [{ id: 1, blog_tag_ids: [7] }] }, record);
      expect(saved.posts.map((post) => post.blog_tag_ids)).toEqual([[7], [1]]);
    });
  });

  describe("a programmer's mistake names its fix:", () => {
    test("a missing table or column, which works once it is there", async () => {
      const { db, run } = await open();
      const store = kyselyStore(db, Post.extend({ notes: hasMany(Note) }));
      const steps = [
        [
          'no table "posts" for the model post. Create it in a migration, or set models.post.table',
          "create table posts ($id)",
        ],
        ['no column "title" for post.title. Add it in a migration', "alter table posts add column title text"],
        ["set models.post.joinTables.tagIds", "create table posts_tags (post_id integer, tag_id integer)"],
        ['no table "notes"', "create table notes ($id, body text)"],
        ["set models.post.foreignKeys.notes", "alter table notes add column post_id integer"],
      ];
      for (const [message, fix] of steps) {
        await expect(store.find(1)).rejects.toMatchObject({
          name: "KnockformError",
          message: expect.stringContaining(message),
        });
        await run(fix);
      }
      expect(await store.find(1)).toBeNull();
    });

    test("two associations over the same rows", async () => {
      const { db } = await open("create table posts ($id); create table notes ($id, post_id integer, body text)");
      const store = kyselyStore(db, defineModel("post", { first: hasOne(Note), last: hasOne(Note) }));
      await expect(store.list()).rejects.toThrow("post.last and first would hold the same rows");
    });

    test("a wrong argument, option or form", async () => {
      const { db } = await open(SURVEYS);
      const { store, save } = using(db, Survey);
      expect(() => kyselyStore(Survey, db)).toThrow("needs a Kysely instance");
      expect(() => kyselyStore(db, Survey, { model: {} })).toThrow('Did you mean "models"?');
      await expect(kyselyStore(db, Survey, { models: { questions: {} } }).list()).rejects.toThrow(
        'Did you mean "question"?',
      );
      await expect(store.save(Survey.form())).rejects.toThrow("needs a form that is ok");
      await expect(store.save(await Note.parse({ note: { body: "" } }))).rejects.toThrow("cannot save a note form");
      await expect(save(LUNCH, undefined, { set: { ownr_id: 1 } })).rejects.toThrow('Did you mean "owner_id"?');
      const wider = await Survey.extend({ extra: field.string() }).parse({ survey: { extra: "x" } });
      await expect(store.save(wider)).rejects.toThrow("Give kyselyStore the full model");
    });
  });
});

onPostgres(({ open }) => {
  test("withSchema chooses the tables", async () => {
    const { db, count } = await open(
      "create schema blog; create table blog.notes ($id, body text); create table notes ($id, body text)",
    );
    await using(db.withSchema("blog"), Note).save({ body: "a" });
    await using(db, Note, { models: { note: { table: "blog.notes" } } }).save({ body: "b" });
    expect([await count("blog.notes"), await count("notes")]).toEqual([2, 0]);
  });
});

test("a Kysely that was loaded by require works too", async () => {
  const { Kysely, SqliteDialect, sql } = createRequire(import.meta.url)("kysely");
  const db = new Kysely({ dialect: new SqliteDialect({ database: new Database(":memory:") }) });
  await sql`create table notes (id integer primary key, body text)`.execute(db);
  expect(await using(db, Note).save({ body: "a" })).toEqual({ id: 1, body: "a" });
  await db.destroy();
});
