import { defineModel, field, hasMany } from "knockform";
import { kyselyStore } from "knockform/kysely";
import { sql } from "kysely";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { onEachDatabase, onPostgres, onSqlite } from "../support/databases.js";
import { CATEGORIES, Category, using } from "./fixtures.js";

const BLOCKED = ["The database does not allow this change."];
const Note = defineModel("note", { body: field.string() });
const Post = defineModel("post", { title: field.string(), notes: hasMany(Note, { allowDestroy: true }) });
const POSTS = "create table posts ($id, title text unique); create table notes ($id, post_id integer, body text);";

onEachDatabase(({ open, postgres }) => {
  describe("rows that are keyed by their parent and a name", () => {
    const Setting = defineModel("setting", { name: field.string(), value: field.string() });
    const Boat = defineModel("boat", { settings: hasMany(Setting, { allowDestroy: true }) });
    const options = { models: { setting: { columns: { id: "name" } } } };

    async function boats(model = Boat) {
      const database = await open(`create table boats ($id); insert into boats (id) values (1), (2);
        create table settings (boat_id integer not null, name text not null, value text, primary key (boat_id, name));
        create table notes ($id, setting_id text, body text);
        insert into settings values (1, 'flag', 'red'), (1, 'sail', 'jib'), (2, 'flag', 'blue'), (2, 'sail', 'main')`);
      const rows = async (boat) =>
        (await database.run(`select * from settings where boat_id = ${boat} order by name`)).map(
          ({ name, value }) => `${name}=${value}`,
        );
      return { ...database, ...using(database.db, model, options), rows };
    }

    test("are changed, removed and added under one parent only", async () => {
      const { store, parse, rows } = await boats();
      const settings = [
        { id: "flag", value: "green" },
        { id: "sail", _destroy: true },
        { name: "oar", value: "ash" },
      ];
      const form = await parse({ settings }, await store.find(1));
      await store.save(form);
      expect([await rows(1), form.ids]).toEqual([["flag=green", "oar=ash"], { "settings[2]": "oar" }]);
      await store.delete(1);
      expect([await rows(1), await rows(2)]).toEqual([[], ["flag=blue", "sail=main"]]);
    });

    test("can swap their names", async () => {
      const { store, save, rows } = await boats();
      await save(
        {
          settings: [
            { id: "flag", name: "sail" },
            { id: "sail", name: "flag" },
          ],
        },
        await store.find(1),
      );
      expect([await rows(1), await rows(2)]).toEqual([
        ["flag=jib", "sail=red"],
        ["flag=blue", "sail=main"],
      ]);
    });

    test("need a name that their parent does not have yet", async () => {
      const { store, refuse } = await boats();
      const errorsOf = async (row) => Object.values(await refuse({ settings: [row] }, await store.find(1)));
      expect(await errorsOf({ value: "x" })).toEqual([["can't be blank"]]);
      expect(await errorsOf({ name: "flag" })).toEqual([["has already been taken"]]);
    });

    test("cannot have rows of their own, which the name alone would have to find", async () => {
      const { store } = await boats(
        defineModel("boat", { settings: hasMany(Setting.extend({ notes: hasMany(Note) })) }),
      );
      await expect(store.find(1)).rejects.toThrow("settings.name does not tell one setting from another");
    });
  });

  describe("an id that no index makes unique", () => {
    const SHARED = `create table posts (id integer, owner text, title text); create table notes ($id, post_id integer, body text);
      insert into posts values (1, 'ann', 'a'), (1, 'bob', 'b')`;

    test("is enough within a scope, and refused where it names two records", async () => {
      const { db, run } = await open(SHARED);
      const { store, save } = using(db, Post.pick("title"));
      const ann = { scope: { owner: "ann" } };
      expect(await save({ title: "c" }, await store.find(1, ann), ann)).toMatchObject({ owner: "ann", title: "c" });
      await expect(store.delete(1)).rejects.toThrow("posts.id does not tell one post from another");
      expect(await store.delete(1, ann)).toBe(true);
      expect(await run("select title from posts")).toEqual([{ title: "b" }]);
    });

    test("is refused where two records would share their rows", async () => {
      const store = kyselyStore((await open(SHARED)).db, Post);
      await expect(store.delete(1, { scope: { owner: "ann" } })).rejects.toThrow("does not tell one post");
    });
  });

  test("an id that is mapped to another column is not confused with the column called id", async () => {
    const { db, run } = await open(`create table rooms ($id, code text unique, name text);
      insert into rooms (code, name) values ('2', 'Library'), ('1', 'Kitchen')`);
    const Room = defineModel("room", { name: field.string() });
    const { store, save } = using(db, Room, { models: { room: { columns: { id: "code" } } } });
    expect(await save({ name: "Study" }, await store.find("2"))).toEqual({ id: "2", name: "Study" });
    expect(await run("select name from rooms order by id")).toEqual([{ name: "Study" }, { name: "Kitchen" }]);
  });

  test("a field that is the id cannot change while rows refer to it", async () => {
    const { db } = await open(
      "create table posts (title text primary key); create table notes ($id, post_id text, body text)",
    );
    const { save, refuse } = using(db, Post, { models: { post: { columns: { id: "title" } } } });
    expect(await save({ title: "b" }, await save({ title: "a" }))).toMatchObject({ id: "b" });
    const record = await save({ title: "c", notes: [{ body: "x" }] });
    expect(await refuse({ title: "d" }, record)).toEqual({
      title: ["cannot be changed, because other entries refer to it"],
    });
  });

  test("another owner's node in a tree is neither changed nor deleted with it", async () => {
    const { db, count } = await open(`${CATEGORIES}; insert into categories (id, parent_id, name, owner_id)
      values (1, null, 'a', 1), (2, 1, 'b', 2), (3, 1, 'c', null)`);
    const { store, save, refuse } = using(db, Category);
    const ours = { scope: { owner_id: 1 } };
    const record = await store.find(1, ours);
    expect(await refuse({ children: [{ id: 2, name: "x" }] }, record, ours)).toEqual({ "children[0].base": BLOCKED });
    expect(await refuse({ children: [{ id: 2, _destroy: true }] }, record, ours)).toHaveProperty(["children[0]"]);
    await expect(store.delete(1, ours)).rejects.toMatchObject({ status: 409 });
    await save({ children: [{ id: 3, _destroy: true }] }, record, ours);
    expect([await count("categories"), await count("categories where name = 'b'")]).toEqual([2, 1]);
  });

  test("a table that looks polymorphic and has no condition is warned of", async () => {
    const warning = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
    onTestFinished(() => warning.mockRestore());
    const { db } = await open(
      "create table posts ($id, title text); create table notes ($id, owner_type text, owner_id integer, body text)",
    );
    const list = (notes) => kyselyStore(db, Post, { models: { post: { foreignKeys: { notes } } } }).list();
    await list({ column: "owner_id", where: { owner_type: "Post" } });
    expect(warning).not.toHaveBeenCalled();
    await list("owner_id");
    expect(warning.mock.calls[0][0]).toMatch(/notes looks polymorphic.*foreignKeys\.notes.*where: \{ owner_type/);
  });

  describe("in a transaction of the application's", () => {
    test("saves that start together each stand or fall alone", async () => {
      const { db, run } = await open(`${POSTS} insert into posts (title) values ('taken')`);
      const saved = await db.transaction().execute((transaction) =>
        Promise.all(
          ["one", "taken", "three"].map(async (title) => {
            const { store, parse } = using(transaction.withoutPlugins(), Post);
            return (await store.save(await parse({ title })))?.title;
          }),
        ),
      );
      expect(saved).toEqual(["one", undefined, "three"]);
      expect((await run("select title from posts order by title")).map(({ title }) => title)).toEqual([
        "one",
        "taken",
        "three",
      ]);
    });

    test("a refused save does not undo the application's own queries beside it", async () => {
      const { db, count } = await open(`${POSTS} insert into posts (title) values ('taken')`);
      await db.transaction().execute(async (transaction) => {
        const write = async () => {
          for (let at = 0; at < 40; at++) await transaction.insertInto("notes").values({ body: "own" }).execute();
        };
        await Promise.all([using(transaction, Post).refuse({ title: "taken" }), write()]);
      });
      expect(await count("notes")).toBe(40);
    });

    test("saves with uploads take turns too, and their file hook may use a store itself", async () => {
      const { db, count } = await open(`${POSTS} create table scans ($id, page text unique)`);
      const files = {
        async save({ name, type, size }, transaction) {
          return { name, type, size, url: (await using(transaction, Note).save({ body: name })).body };
        },
      };
      const Scan = defineModel("scan", { page: field.file() });
      await db.transaction().execute((transaction) => {
        const { store, parse } = using(transaction, Scan, { files });
        return Promise.all([..."aab"].map(async (name) => store.save(await parse({ page: new File(["x"], name) }))));
      });
      expect([await count("scans"), await count("notes")]).toEqual([2, 2]);
    });
  });

  describe("a row that a trigger leaves as it was", () => {
    async function guarded(table) {
      const database = await open(POSTS);
      const stored = using(database.db, Post);
      const record = await stored.save({ title: "a", notes: [{ body: "x" }] });
      const statements = postgres
        ? [
            "create function skip() returns trigger language plpgsql as 'begin return null; end'",
            `create trigger keep before update or delete on ${table} for each row execute function skip()`,
          ]
        : ["update", "delete"].map(
            (verb) => `create trigger no_${verb} before ${verb} on ${table} begin select raise(ignore); end`,
          );
      for (const statement of statements) await sql.raw(statement).execute(database.db);
      return { ...stored, record };
    }

    test("is not reported as saved or deleted", async () => {
      const { store, refuse, record } = await guarded("posts");
      expect(await refuse({ title: "b" }, record)).toEqual({ base: BLOCKED });
      await expect(store.delete(record.id)).rejects.toMatchObject({ status: 403 });
      expect(await store.find(record.id)).toEqual(record);
    });

    test("stops the whole save when it is a nested one", async () => {
      const { store, refuse, record } = await guarded("notes");
      expect(await refuse({ title: "b", notes: [{ id: 1, body: "y" }] }, record)).toEqual({ "notes[0].base": BLOCKED });
      expect(await refuse({ title: "b", notes: [{ id: 1, _destroy: true }] }, record)).toEqual({ "notes[0]": BLOCKED });
      expect(await store.find(record.id)).toEqual(record);
    });
  });
});

onSqlite(({ open }) => {
  test("a constraint that would replace another record is an error instead", async () => {
    const { db, count } = await open("create table posts ($id, title text unique on conflict replace)");
    const { save, refuse } = using(db, Post.pick("title"));
    await save({ title: "a" });
    expect(await refuse({ title: "a" })).toEqual({ title: ["has already been taken"] });
    expect(await refuse({ title: "a" }, await save({ title: "b" }))).toHaveProperty("title");
    expect(await count("posts")).toBe(2);
  });
});

onPostgres(({ open }) => {
  test("a save that would move its record out of a view is refused, and nothing is stored", async () => {
    const { db, run } = await open(
      "create table base ($id, title text); create view posts as select * from base where title <> 'gone'",
    );
    const { save, refuse } = using(db, Post.pick("title"));
    const record = await save({ title: "a" });
    for (const each of [record, undefined])
      expect((await refuse({ title: "gone" }, each)).base[0]).toMatch(/was not saved/);
    expect(await run("select title from base")).toEqual([{ title: "a" }]);
  });

  test("a delete that row-level security blocks is a 403", async () => {
    const { db, count } = await open(`${POSTS} insert into posts (title) values ('a');
      alter table posts enable row level security; create policy reads on posts for select using (true);
      create policy writes on posts for update using (true); grant all on posts, notes to pg_monitor`);
    await db.transaction().execute(async (transaction) => {
      await sql`set local role pg_monitor`.execute(transaction);
      await expect(kyselyStore(transaction, Post).delete(1)).rejects.toMatchObject({ status: 403 });
    });
    expect(await count("posts")).toBe(1);
  });

  test("a row that is deleted while the save runs is a conflict", async () => {
    const { db, connect, run } = await open(POSTS);
    const record = await using(db, Post).save({ notes: [{ body: "x" }] });
    const log = async ({ query }) => void (query.sql.startsWith("savepoint") && (await run("delete from notes")));
    const { store, parse } = using(connect({ log }), Post);
    const form = await parse({ notes: [{ id: 1, body: "y" }] }, record);
    expect([await store.save(form), form.status, form.record.notes]).toEqual([null, 409, []]);
  });

  test.each([0, 1, 6])("a timestamp(%i) version tells two quick saves apart", async (digits) => {
    const { db } = await open(`create table posts ($id, title text, updated_at timestamp(${digits}))`);
    const { save, refuse } = using(db, defineModel("post", { title: field.string() }, { version: "updated_at" }));
    let record = await save({ title: "first" });
    for (const title of "abc") {
      const newer = await save({ title }, record);
      expect(await refuse({ title: "late" }, record)).toHaveProperty("base");
      record = newer;
    }
  });

  test.each([
    ["real", "1.25", "16777217"],
    ["double precision", "0.1", "0.12345678901234567891"],
    ["money", "1.25", "1.255"],
    ["numeric(3, -2)", "1200", "1250"],
    ["outer_amount", "1.25", "1.255"],
    ["numeric(5, 2)[]", ["1.25"], ["1.25", "1.255"]],
  ])("a decimal that a column of type %s would round is an error", async (type, exact, rounded) => {
    const { db } = await open(`create domain amount as numeric(5, 2); create domain outer_amount as amount;
      create table prices ($id, amount ${type})`);
    const amount = Array.isArray(exact) ? field.list(field.decimal()) : field.decimal();
    const { save, refuse } = using(db, defineModel("price", { amount }));
    expect((await save({ amount: exact })).amount).toEqual(exact);
    expect(await refuse({ amount: rounded })).toHaveProperty("amount");
  });
});
