import { defineModel, field, hasMany } from "knockform";
import { list } from "knockform/client/lists";
import { record } from "knockform/client/records";
import { resource } from "knockform/express";
import { createSubmissionsTable, kyselyStore } from "knockform/kysely";
import { describe, expect, test } from "vitest";
import { onEachDatabase } from "../../support/databases.js";
import { startSite } from "../../support/site.js";
import { intercept, loseReply, Post, postSite, textsOf, titlesOf } from "./support.js";

describe("a create whose reply was lost", () => {
  test("is deleted by destroy, which fails while the server cannot say what it stored", async () => {
    const { site, posts, url } = await postSite();
    const post = record(Post, { title: "Tide" }, { url });
    loseReply(site, "post", "/posts");
    await post.save();
    intercept(site, "post", "/posts", (_req, res) => res.sendStatus(401));
    expect([await post.$form.destroy(), await posts.count()]).toEqual([false, 1]);
    expect([await post.$form.destroy(), await posts.count()]).toEqual([true, 0]);
  });

  test("is deleted when it is taken out of its list", async () => {
    const { site, posts, url } = await postSite();
    const shown = list(Post, { url, load: false });
    const post = shown.add({ title: "Tide" });
    loseReply(site, "post", "/posts");
    await shown.saveAll();
    shown.remove(post);
    expect([await shown.saveAll(), await posts.count()]).toEqual([true, 0]);
  });
});

describe.each([
  ["a model", (url) => list(Post, { url })],
  ["an address", (url) => list(url)],
])("a list from %s, in which a create lost its reply", (_source, listAt) => {
  async function added() {
    const world = await postSite(["Ebb"]);
    const shown = listAt(world.url);
    await shown.load();
    const post = shown.add({ title: "Tide" });
    loseReply(world.site, "post", "/posts");
    await shown.saveAll();
    return { ...world, shown, post };
  }

  test("shows the record once, as saved, when a load brings it", async () => {
    const { shown, post } = await added();
    await shown.load();
    expect([titlesOf(shown), post.id(), shown.dirty(), post.$form.messages()]).toEqual([["Ebb", "Tide"], 2, false, []]);
  });

  test("shows it once after both the visitor and a colleague have changed it", async () => {
    const { shown, post, posts } = await added();
    post.stars(3);
    await posts.update(2, { title: "Flood" });
    await shown.load();
    expect([titlesOf(shown), await shown.saveAll()]).toEqual([["Ebb", "Flood"], true]);
    expect([await posts.count(), (await posts.find(2)).stars]).toEqual([2, 3]);
  });

  test("shows it once while the server cannot say what it stored, and hides no other record", async () => {
    const { site, shown, post, posts } = await added();
    post.title("Neap");
    await posts.create({ title: "Other" });
    intercept(site, "post", "/posts", (_req, res) => res.sendStatus(503));
    await shown.load();
    expect(titlesOf(shown).sort()).toEqual(["Ebb", "Neap", "Other"]);
    expect([await shown.saveAll(), await shown.load(), await posts.count()]).toEqual([true, true, 3]);
    expect(titlesOf(shown).sort()).toEqual(["Ebb", "Neap", "Other"]);
  });

  test("does not bring it back once it was taken out", async () => {
    const { shown, post, posts } = await added();
    shown.remove(post);
    await shown.load();
    expect([titlesOf(shown), await shown.saveAll(), await posts.count()]).toEqual([["Ebb"], true, 1]);
  });
});

describe("a row whose save was unanswered, and which a load brings", () => {
  async function loaded(meanwhile?) {
    const { site, posts, url } = await postSite(["Tide"]);
    const post = record(Post, await posts.find(), { url });
    post.comments.add({ text: "first" });
    loseReply(site, "patch", "/posts/1");
    await post.save();
    post.comments()[0].text("corrected");
    const row = post.comments()[0];
    await meanwhile?.(posts);
    await post.$form.load();
    return { post, row, stored: async () => textsOf((await posts.find()).comments).sort() };
  }

  test.each([
    ["nothing else has changed", undefined],
    ["a colleague has saved since", (posts) => posts.update(1, { stars: 5 })],
  ])("is stored once when %s", async (_when, meanwhile) => {
    const { post, stored } = await loaded(meanwhile);
    expect([await post.save(), await stored(), post.comments().length]).toEqual([true, ["corrected"], 1]);
  });

  test("keeps what was typed into both of its copies", async () => {
    const { post, row, stored } = await loaded();
    post
      .comments()
      .find((each) => each !== row)
      .text("second");
    expect([await post.save(), await stored()]).toEqual([true, ["corrected", "second"]]);
  });
});

const Setting = defineModel("setting", { name: field.string(), value: field.string() });
const Boat = defineModel("boat", {
  name: field.string(),
  papers: field.list(field.file()),
  flag: field.file(),
  settings: hasMany(Setting, { allowDestroy: true }),
});

/** A store that knows a submission again only by `form.submission()`. */
function keepingDigests({ find, list, delete: remove, save }) {
  const saved = new Map();
  return {
    find,
    list,
    delete: remove,
    hasSaved: async (submission) => saved.has(submission),
    async save(form, options) {
      const submission = await form.submission();
      if (!saved.has(submission)) saved.set(submission, (await save(form, options)).id);
      return find(saved.get(submission));
    },
  };
}

onEachDatabase(({ open }) => {
  async function boats({ receipts = true } = {}) {
    const { db, run, count } = await open(`create table boats ($id, name text, papers text, flag text);
      create table settings (boat_id integer, name text, value text, primary key (boat_id, name))`);
    if (receipts) await createSubmissionsTable(db);
    const files = { save: async ({ name, type, size }) => ({ name, type, size, url: `/files/${name}` }) };
    const store = kyselyStore(db, Boat, { files, models: { setting: { columns: { id: "name" } } } });
    const site = await startSite();
    site.routes.use(resource(Boat, { store: receipts ? store : keepingDigests(store) }));
    const boat = await record(site.url("/boats"), { name: "Tern" });
    const settings = async () =>
      (await run("select name, value from settings order by name")).map(({ name, value }) => `${name}=${value}`);
    return { site, store, boat, count, settings };
  }

  describe("a row whose id is its name, after the reply to its renaming was lost", () => {
    async function renamed(first, second = "rig") {
      const made = await boats();
      const { site, boat } = made;
      boat.settings.add({ name: "hull", value: "oak" });
      boat.settings.add({ name: "rig", value: "gaff" });
      await boat.save();
      const [row, other] = boat.settings();
      row.name(first);
      other.name(second);
      boat.settings.add({ name: "sail", value: "tan" });
      loseReply(site, "patch", "/boats/1");
      await boat.save();
      return { ...made, row };
    }

    test.each([
      ["at once", () => {}],
      ["after a load", (boat) => boat.$form.load()],
    ])("takes a further change %s", async (_when, meanwhile) => {
      const { boat, row, settings } = await renamed("deck");
      row.value("teak");
      await meanwhile(boat);
      expect([await boat.save(), await settings()]).toEqual([true, ["deck=teak", "rig=gaff", "sail=tan"]]);
    });

    test("keeps a further change to itself when it swapped names with another", async () => {
      const { boat, row, settings } = await renamed("rig", "hull");
      row.value("teak");
      expect([await boat.save(), await settings()]).toEqual([true, ["hull=gaff", "rig=teak", "sail=tan"]]);
    });

    test("can be removed", async () => {
      const { boat, row, settings } = await renamed("deck");
      boat.settings.remove(row);
      await boat.$form.load();
      expect([await boat.save(), await settings()]).toEqual([true, ["rig=gaff", "sail=tan"]]);
    });
  });

  test("a chosen file is still there after a switch to another record and back", async () => {
    const { site, store, boat } = await boats();
    await boat.save();
    await (await record(site.url("/boats"), { name: "Petrel" })).save();
    boat.papers([new File(["text"], "deed.txt")]);
    await boat.$form.load(2);
    expect(boat.papers()).toEqual([]);
    await boat.$form.load(1);
    expect([await boat.save(), (await store.find(1)).papers]).toMatchObject([true, [{ name: "deed.txt" }]]);
  });

  describe("a file that is taken out after its upload lost its reply", () => {
    const file = (name) => new File([name], name);

    test.each([
      ["with receipts", true, () => {}],
      ["with digests", false, () => {}],
      ["after a load", true, (boat) => boat.$form.load()],
    ])("is removed, and no other, %s", async (_name, receipts, meanwhile) => {
      const { site, store, boat } = await boats({ receipts });
      boat.papers([file("old")]);
      await boat.save();
      boat.papers.push(file("wrong"), file("right"));
      boat.flag(file("flag"));
      loseReply(site, "patch", "/boats/1");
      await boat.save();
      boat.papers.splice(1, 1);
      boat.flag(null);
      await meanwhile(boat);
      expect(await boat.save()).toBe(true);
      expect(await store.find(1)).toMatchObject({ papers: [{ name: "old" }, { name: "right" }], flag: null });
    });

    test.each([
      ["replaced", (boat) => boat.flag(file("new")), { flag: { name: "new" }, papers: [{ name: "deed" }] }],
      ["removed", (boat) => boat.papers([]), { flag: { name: "old" }, papers: [] }],
    ])("stops the next save with a message if a file that it %s was wanted back", async (_name, change, now) => {
      const { site, boat } = await boats();
      boat.flag(file("old"));
      boat.papers([file("deed")]);
      await boat.save();
      change(boat);
      loseReply(site, "patch", "/boats/1");
      await boat.save();
      boat.$form.revert();
      expect(await boat.save()).toBe(false);
      expect(boat.$form.messages()).toEqual([expect.stringMatching(/^An earlier save went through/)]);
      expect(boat.$form.toJSON()).toMatchObject(now);
    });
  });

  describe("a store that keeps only digests makes one record", () => {
    test("when a proxy answers a stored create with its 503 page", async () => {
      const { site, store, boat, count } = await boats({ receipts: false });
      intercept(site, "post", "/boats", (_req, res, next) => {
        res.json = () => res.status(503).send("<h1>Unavailable</h1>");
        next();
      });
      await boat.save();
      boat.name("Petrel");
      expect([await boat.save(), await count("boats"), (await store.find(1)).name]).toEqual([true, 1, "Petrel"]);
    });

    test("when an upload and its repeat both get no answer", async () => {
      const { site, boat, count } = await boats({ receipts: false });
      boat.papers([new File(["text"], "deed.txt")]);
      for (const name of ["Tern", "Petrel"]) {
        boat.name(name);
        loseReply(site, "post", "/boats");
        expect(await boat.save()).toBe(false);
      }
      expect([await boat.save(), await count("boats")]).toEqual([true, 1]);
    });
  });
});
