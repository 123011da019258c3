import { defineModel, field, hasMany } from "knockform";
import { createSubmissionsTable, kyselyStore } from "knockform/kysely";
import { expect, test, vi } from "vitest";
import { onEachDatabase } from "../support/databases.js";
import { using } from "./fixtures.js";

const Page = defineModel("page", { scan: field.file() });
const Album = defineModel("album", {
  name: field.string(),
  cover: field.file(),
  photos: field.list(field.file()),
  pages: hasMany(Page, { allowDestroy: true }),
});
const upload = (name) => new File([`bytes of ${name}`], name, { type: "text/plain" });
const FULL = {
  name: "a",
  cover: upload("cover"),
  photos: [upload("one"), upload("two")],
  pages: [{ scan: upload("scan") }],
};

onEachDatabase(({ open }) => {
  async function albums(hooks = {}) {
    const database = await open(`create table albums ($id, name text unique, cover json, photos text);
      create table pages ($id, album_id integer, scan text); create table uploads (url text, body text)`);
    await createSubmissionsTable(database.db);
    const removed = [];
    const files = {
      async save(file, transaction) {
        const url = `/files/${file.name}`;
        await transaction
          .insertInto("uploads")
          .values({ url, body: await file.text() })
          .execute();
        return { name: file.name, type: file.type, size: file.size, url };
      },
      async remove({ name, url }, db) {
        await db.deleteFrom("uploads").where("url", "=", url).execute();
        removed.push(name);
      },
      ...hooks,
    };
    return { ...database, ...using(database.db, Album, { files }), removed };
  }

  test("an upload goes to the hook, and the record holds what the hook gave", async () => {
    const { save, run, removed } = await albums();
    const record = await save(FULL);
    expect(record.cover).toEqual({ name: "cover", type: "text/plain", size: 14, url: "/files/cover" });
    expect(record).toMatchObject({ photos: [{ name: "one" }, { name: "two" }], pages: [{ scan: { name: "scan" } }] });
    expect(await run("select body from uploads where url = '/files/scan'")).toEqual([{ body: "bytes of scan" }]);
    expect(await save({ name: "b" }, record)).toEqual({ ...record, name: "b" });
    expect(removed).toEqual([]);
  });

  test("files that are replaced or removed, alone or with their row or record, go to the remove hook", async () => {
    const { store, save, count, removed } = await albums();
    const changes = { cover: upload("new"), photos: [upload("three")], _remove: { photos: ["/files/one"] } };
    const record = await save({ ...changes, pages: [{ id: 1, _destroy: true }] }, await save(FULL));
    expect(record.photos.map(({ name }) => name)).toEqual(["two", "three"]);
    expect(removed.splice(0)).toEqual(["cover", "one", "scan"]);
    await store.delete(record.id);
    expect([removed, await count("uploads")]).toEqual([["new", "two", "three"], 0]);
  });

  test("a refused save gives its new files back, and keeps the stored ones", async () => {
    const { save, refuse, count, removed } = await albums();
    await save({ name: "taken" });
    const record = await save(FULL);
    expect(await refuse({ name: "taken", cover: upload("new") }, record)).toHaveProperty("name");
    expect([removed, await count("uploads")]).toEqual([["new"], 4]);
  });

  test("a submission that is sent twice stores its files once", async () => {
    const { store, parse, count } = await albums();
    for (const _ of [1, 2]) expect(await store.save(await parse(FULL, undefined, { _submission: "s" }))).not.toBeNull();
    expect(await count("uploads")).toBe(4);
  });

  test("a remove hook that fails is a warning, and the save stands", async () => {
    const warning = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
    const { save } = await albums({ remove: () => Promise.reject(new Error("no bucket")) });
    expect((await save({ cover: null }, await save(FULL))).cover).toBeNull();
    expect(warning.mock.calls).toEqual([["knockform could not remove the file /files/cover: Error: no bucket"]]);
    warning.mockRestore();
  });

  test("a file field without a hook, or a hook that gives no file, names the fix", async () => {
    const { db, save, count } = await albums({ save: () => "path" });
    await expect(kyselyStore(db, Album).list()).rejects.toThrow(/album\.cover is a file.*files: \{ save, remove \}/);
    await expect(save(FULL)).rejects.toThrow("files.save must give { name, type, size, url }");
    expect(await count("albums")).toBe(0);
  });
});
