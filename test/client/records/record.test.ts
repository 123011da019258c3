import { defineModel, field } from "knockform";
import { record } from "knockform/client/records";
import { describe, expect, test } from "vitest";
import { startSite } from "../../support/site.js";
import { holdReply, intercept, loseReply, Post, postSite, textsOf } from "./support.js";

async function stored(values, options = {}) {
  const world = await postSite([], options);
  const post = record(Post, await world.posts.create(values), { url: world.url });
  return { ...world, post };
}

describe("a viewmodel with no form", () => {
  test("is made at once with no DOM, and has the model's defaults, types and rules", () => {
    expect(globalThis.document).toBeUndefined();
    const post = record(Post, { comments: [{ text: "Hi" }] });
    expect([post.stars(), post.comments()[0].text(), post.cover()]).toEqual([3, "Hi", null]);
    expect([post.isValid(), post.$form.persisted(), post.errors.title()]).toEqual([false, false, null]);
    post.title("");
    post.stars("12");
    expect([post.errors.title(), post.stars()]).toEqual(["can't be blank", 12]);
    post.title("Home");
    expect([post.isValid(), post.errors.title()]).toEqual([true, null]);
  });

  test("is an instance of the given class, and its defaults get the context", () => {
    const Task = defineModel("task", { owner: field.string({ default: (context) => context.user }) });
    class Shouting {
      shout() {
        return this.owner().toUpperCase();
      }
    }
    expect(record(Task, {}, { class: Shouting, context: { user: "me" } }).shout()).toBe("ME");
  });

  test("is made from a resource's address too", async () => {
    const { url, posts } = await postSite();
    const post = await record(url, { title: "Hello" });
    expect([post.stars(), await post.save()]).toEqual([3, true]);
    expect(await posts.find()).toMatchObject({ title: "Hello", stars: 3 });
    await expect(record(`${url}/1/nothing`)).rejects.toThrow(/did not describe its model.*404/);
  });

  test("names the fix for a mistake", () => {
    expect(() => record({})).toThrow(/needs a model/);
    expect(() => record(Post, 7)).toThrow(/\$form\.load\(7\)/);
    expect(() => record(Post, {}, { header: {} })).toThrow(/Did you mean "headers"/);
    expect(() => record(Post, {}, { url: () => "" })).toThrow(/urlFor/);
    expect(() => record(Post).$form.load()).toThrow(/needs an id/);
    expect(() => record(Post, { id: 1, cover: {} }).cover().$form.destroy()).toThrow(/\$form\.remove\(\)/);
  });
});

describe("saving", () => {
  test("creates, and then updates without inserting a row again", async () => {
    const { url, posts, writes } = await postSite();
    const post = record(Post, { title: "A", comments: [{ text: "x", notes: [{ text: "n" }] }] }, { url });
    const saved = post.save();
    expect(post.$form.saving()).toBe(true);
    expect([await saved, post.$form.saving(), post.$form.persisted(), post.$form.dirty()]).toEqual([
      true,
      false,
      true,
      false,
    ]);
    post.comments()[0].notes()[0].text("m");
    expect(await post.save()).toBe(true);
    expect(writes()).toEqual(["POST /posts", "PATCH /posts/1"]);
    expect((await posts.find()).comments).toMatchObject([{ id: 1, notes: [{ id: 1, text: "m" }] }]);
  });

  test("sends nothing while a rule fails", async () => {
    const { url, writes } = await postSite();
    const post = record(Post, {}, { url });
    expect([await post.save(), post.errors.title(), writes()]).toEqual([false, "can't be blank", []]);
  });

  test("keeps the order of rows and removes the removed", async () => {
    const { post, posts } = await stored({ title: "A", comments: ["a", "b", "c"].map((text) => ({ text })) });
    post.comments()[1].$form.remove();
    post.comments.reverse();
    post.comments.splice(1, 0, { text: "new" });
    expect(await post.save()).toBe(true);
    expect(textsOf((await posts.find()).comments)).toEqual(["c", "new", "a"]);
    expect(post.comments().map((each) => each.id())).toEqual([3, 4, 1]);
  });

  test("puts each of the server's errors on its own field and row, after a move too", async () => {
    const { post, posts } = await stored({ title: "A", comments: [{ text: "a" }, { text: "b" }] });
    await posts.create({ title: "Taken" });
    post.title("Taken");
    post.comments.unshift({ text: "spam" });
    expect(await post.save()).toBe(false);
    expect(post.errors.title()).toBe("has already been taken");
    expect(post.comments().map((each) => each.text.error())).toEqual(["is not welcome", null, null]);
  });

  test("replaces and removes a hasOne", async () => {
    const { post, posts } = await stored({ title: "A", cover: { caption: "old" } });
    post.cover({ caption: "new" });
    await post.save();
    expect([(await posts.find()).cover, post.cover().id()]).toMatchObject([{ id: 2, caption: "new" }, 2]);
    post.cover(null);
    await post.save();
    expect((await posts.find()).cover).toBeNull();
  });

  test("merges a stale save, and asks about what both changed", async () => {
    const { post, posts } = await stored({ title: "A" });
    await posts.update(1, { title: "Theirs", stars: 5 });
    post.title("Mine");
    expect([await post.save(), post.title(), post.stars()]).toEqual([false, "Mine", 5]);
    post.$form.clashes()[0].keepYours();
    expect(await post.save()).toBe(true);
    expect(await posts.find()).toMatchObject({ title: "Mine", stars: 5 });
  });

  test("creates once when the first answer is lost, with what was typed since", async () => {
    const { site, url, posts } = await postSite();
    loseReply(site, "post", "/posts");
    const post = record(Post, { title: "A", comments: [{ text: "x" }] }, { url });
    expect([await post.save(), post.errors.base()]).toEqual([false, expect.stringMatching(/could not be reached/)]);
    post.title("B");
    expect([await post.save(), await posts.count()]).toEqual([true, 1]);
    expect(await posts.find()).toMatchObject({ title: "B", comments: [{ text: "x" }] });
  });

  test("sends a field that was changed back after its save got no answer", async () => {
    const { site, url, posts } = await postSite(["A"]);
    const post = record(Post, { id: 1, title: "A" }, { url });
    loseReply(site, "patch", "/posts/1");
    post.title("B");
    await post.save();
    post.title("A");
    expect([await post.save(), post.title(), (await posts.find()).title]).toEqual([true, "A", "A"]);
  });

  test("blanks nothing of a record that it holds only in part", async () => {
    const { url, posts } = await postSite();
    await posts.create({ title: "A", stars: 5, published: true, comments: [{ text: "x" }] });
    const post = record(Post, { id: 1, title: "A" }, { url });
    post.title("B");
    await post.save();
    expect(await posts.find()).toMatchObject({ title: "B", stars: 5, published: true, comments: [{ text: "x" }] });
  });

  test("uploads files beside typed values, and removes stored ones", async () => {
    const Album = defineModel("album", {
      price: field.decimal(),
      takenAt: field.datetime({ timeZone: "Europe/Berlin" }),
      tags: field.list(field.integer()),
      shared: field.boolean(),
      photo: field.file(),
      scans: field.list(field.file()),
    });
    const site = await startSite({ locale: "de" });
    const albums = await site.resource(Album);
    const file = (name) => new File([`in ${name}`], name);
    const values = { price: "1.234", takenAt: "2030-10-27T01:30:15.000Z", tags: [1000, 2], shared: false };
    const album = await record(site.url("/albums"), { ...values, photo: file("a"), scans: [file("b"), file("c")] });
    expect(await album.save()).toBe(true);
    expect(await albums.find()).toMatchObject({
      ...values,
      photo: { name: "a" },
      scans: [{ name: "b" }, { name: "c" }],
    });
    expect(site.files.get(album.photo().url)).toBe("in a");
    album.photo(null);
    album.tags([]);
    album.scans([album.scans()[1], file("d")]);
    expect([await album.save(), album.$form.dirty()]).toEqual([true, false]);
    expect(await albums.find()).toMatchObject({ photo: null, tags: [], scans: [{ name: "c" }, { name: "d" }] });
  });
});

describe("loading", () => {
  test("fills the viewmodel, rows and version included", async () => {
    const { url, posts } = await postSite();
    await posts.create({ title: "A", comments: [{ text: "x" }] });
    const post = record(Post, { comments: [{ text: "never saved" }] }, { url });
    const loaded = post.$form.load(1);
    expect([post.$form.loading(), await loaded, post.$form.loading()]).toEqual([true, true, false]);
    expect(post.$form.toJSON()).toMatchObject({ id: 1, title: "A", comments: [{ id: 1, text: "x" }] });
    expect([post.$form.version(), post.$form.dirty()]).toEqual(["0", false]);
  });

  test("keeps unsaved changes", async () => {
    const { post, posts } = await stored({ title: "A" });
    await posts.update(1, { stars: 5 });
    post.title("Typed");
    await post.$form.load();
    expect([post.title(), post.stars()]).toEqual(["Typed", 5]);
  });

  test("asks once for a record that is not cached, and not at all for one that is", async () => {
    const { url, log } = await postSite(["A", "B"]);
    const { $form } = record(Post, {}, { url });
    await Promise.all([$form.loadIfNotCached(1), $form.loadIfNotCached("1")]);
    await $form.loadIfNotCached();
    await $form.loadIfNotCached(2);
    expect(log).toEqual(["GET /posts/1", "GET /posts/2"]);
  });

  test("shows the record that was asked for last, whichever answer comes last", async () => {
    const { site, url } = await postSite(["A", "B"]);
    const post = record(Post, {}, { url });
    const held = holdReply(site, "get", "/posts/1");
    const first = post.$form.load(1);
    const release = await held;
    await post.$form.load(2);
    release();
    await first;
    expect([post.id(), post.title()]).toEqual([2, "B"]);
  });

  test("does not undo a save that overtook it", async () => {
    const { site, post } = await stored({ title: "A" });
    post.$form.configure({ reply: ({ version: _, ...body }) => body });
    post.$form.version(undefined);
    const held = holdReply(site, "get", "/posts/1");
    const loaded = post.$form.load();
    const release = await held;
    post.title("B");
    await post.save();
    release();
    expect([await loaded, post.title()]).toEqual([true, "B"]);
  });

  test("sets unsaved changes aside on a switch, and has them again on return", async () => {
    const { post, posts } = await stored({ title: "A", comments: [{ text: "a" }] });
    await posts.create({ title: "B", comments: [{ text: "b" }] });
    post.title("Typed");
    post.comments.push({ text: "added" });
    await post.$form.load(2);
    expect(post.$form.toJSON()).toMatchObject({ id: 2, title: "B", comments: [{ text: "b" }] });
    await posts.update(1, { stars: 5 });
    await post.$form.load(1);
    expect(await post.save()).toBe(true);
    expect(await posts.find(1)).toMatchObject({
      title: "Typed",
      stars: 5,
      comments: [{ text: "a" }, { text: "added" }],
    });
    expect(await posts.find(2)).toMatchObject({ title: "B", comments: [{ text: "b" }] });
  });

  test("says why it failed, changes nothing, and clears that on success", async () => {
    const { site, post } = await stored({ title: "A" });
    expect([await post.$form.load(9), post.errors.base(), post.id()]).toEqual([false, "There is no such post.", 1]);
    intercept(site, "get", "/posts/1", (_req, res) => res.send("<h1>Sign in</h1>"));
    expect([await post.$form.load(), post.errors.base()]).toEqual([false, expect.stringMatching(/not be loaded/)]);
    expect([await post.$form.load(), post.errors.base()]).toEqual([true, null]);
  });
});

describe("deleting", () => {
  test("deletes once, and keeps the values", async () => {
    const { post, posts, writes } = await stored({ title: "A" });
    expect(await Promise.all([post.$form.destroy(), post.$form.destroy()])).toEqual([true, true]);
    expect([writes(), await posts.count()]).toEqual([["DELETE /posts/1"], 0]);
    expect([post.$form.destroyed(), post.$form.persisted(), post.title()]).toEqual([true, false, "A"]);
  });

  test("waits for the save that creates the record", async () => {
    const { url, writes } = await postSite();
    const post = record(Post, { title: "A" }, { url });
    await Promise.all([post.save(), post.$form.destroy()]);
    expect(writes()).toEqual(["POST /posts", "DELETE /posts/1"]);
  });

  test("says why it was refused, and takes no sign-in page or proxy's 404 for success", async () => {
    const { site, post } = await stored({ title: "A" }, { authorize: (_req, action) => action !== "destroy" });
    expect([await post.$form.destroy(), post.errors.base()]).toEqual([false, "You are not allowed to do this."]);
    for (const status of [200, 404]) {
      intercept(site, "delete", "/posts/1", (_req, res) => res.status(status).send("<h1>Hello</h1>"));
      expect([await post.$form.destroy(), post.$form.persisted()]).toEqual([false, true]);
    }
  });
});

describe("events", () => {
  test("tell of each step, and the first of a save or a deletion can cancel it", async () => {
    const { url, writes } = await postSite();
    const heard = [];
    let allowed = false;
    const names = ["before-save", "saved", "failed", "loaded", "before-destroy", "destroyed"];
    const on = Object.fromEntries(names.map((name) => [name, () => heard.push(name) && allowed]));
    const post = record(Post, {}, { url, on });
    await post.save();
    post.title("A");
    expect([await post.save(), await post.$form.destroy(), writes()]).toEqual([false, false, []]);
    allowed = true;
    await post.save();
    await post.$form.load();
    await post.$form.destroy();
    expect(heard.join(" ")).toBe("failed before-save before-destroy before-save saved loaded before-destroy destroyed");
  });

  test("a field that a listener fills in before a save is saved", async () => {
    const { post, posts } = await stored({ title: "Four" });
    post.$form.on("before-save", () => void post.stars(post.title().length));
    await post.save();
    expect((await posts.find()).stars).toBe(4);
  });

  test("of one's own let two viewmodels talk", () => {
    const [entry, post] = [record(Post), record(Post)];
    entry.$form.on("commented", ({ text }) => void post.comments.push({ text }));
    entry.$form.emit("commented", { text: "Hi" });
    expect(post.comments()[0].text()).toBe("Hi");
  });
});
