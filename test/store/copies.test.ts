import { defineModel, field, hasMany } from "knockform";
import { expect, test } from "vitest";
import { onEachDatabase } from "../support/databases.js";
import { using } from "./fixtures.js";

const Page = defineModel("page", { text: field.string(), scans: field.list(field.file()) });
const Album = defineModel("album", { cover: field.file(), pages: hasMany(Page, { orderBy: "position" }) });
const upload = (name) => new File(["x"], name);
const files = { save: ({ name, type, size }) => ({ name, type, size, url: name }) };

onEachDatabase(({ open }) => {
  async function albums() {
    const { db } = await open(`create table albums ($id, cover json);
      create table pages ($id, album_id integer, text text, scans json, position integer)`);
    const stored = using(db, Album, { files });
    const pages = ["a", "b"].map((text) => ({ text, scans: [upload(text)] }));
    return { ...stored, original: await stored.save({ cover: upload("cover"), pages }) };
  }

  test("a copy of a record gets rows of its own, and none of the stored files", async () => {
    const { store, save, original } = await albums();
    const copy = await save({ pages: [{ id: 2, scans: [upload("new")] }] }, { ...original, id: undefined });
    expect(copy).toMatchObject({
      cover: null,
      pages: [
        { id: 3, text: "a", scans: [] },
        { id: 4, text: "b", scans: [{ url: "new" }] },
      ],
    });
    expect(await store.find(original.id)).toEqual(original);
  });

  test("a copied row in a stored record gets none of the stored files either", async () => {
    const { save, original } = await albums();
    const pages = [...original.pages, { ...original.pages[0], id: undefined, position: 2 }];

    expect((await save({ cover: null }, { ...original, pages })).pages.at(-1)).toMatchObject({
      id: 3,
      text: "a",
      scans: [],
    });
  });
});
