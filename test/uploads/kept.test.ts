import { chmodSync, mkdirSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { defineModel, field } from "knockform";
import { forms, readForm, renderForm } from "knockform/express";
import { visit } from "knockform/testing";
import supertest from "supertest";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { diskStorage } from "../../helpers/express/uploads/kept/disk-storage.js";
import { folderOf } from "../express/support.js";
import { Album, file, MEGABYTE, open, uploadSite } from "./support.js";

const EXPIRED = "must be chosen again, because the server could not keep it";
const A = { album_front: file("a.txt") };
const decoded = (token) => String(Buffer.from(token.slice(5), "base64url"));
const TITLE = { album_title: "Tides" };

async function albums(settings, model = Album, options) {
  const made = await uploadSite(settings);
  const records = await made.site.resource(model, options);
  const contents = (files) => [files].flat().map(({ url }) => made.site.files.get(url));
  return { ...made, records, contents, blank: await open(made.site.url("/albums/new")) };
}

function hoursPass(hours) {
  vi.setSystemTime(Date.now() + hours * 3_600_000);
  onTestFinished(() => vi.useRealTimers());
}

describe("without JavaScript, a chosen file", () => {
  it("is listed after each failed submit, is not required again, and is saved at last", async () => {
    const { blank, records, contents, left } = await albums();
    const large = "0123456789".repeat(MEGABYTE / 4);
    const first = await blank.submit({ album_front: file('é <b>"1".txt', large), album_scans: file("empty.txt", "") });
    const second = await first.submit({ album_title: "no" });
    expect([second.status, second.errors, second.listed]).toEqual([
      422,
      ["Title is invalid"],
      ['é <b>"1".txt', "empty.txt"],
    ]);
    expect([second.document.getElementById("album_front").required, left().length]).toEqual([false, 2]);
    expect((await second.submit(TITLE)).status).toBe(303);
    const { front, scans } = await records.find();
    expect(front).toMatchObject({ name: 'é <b>"1".txt', type: "text/plain", size: large.length });
    expect([contents(front)[0] === large, contents(scans)]).toEqual([true, [""]]);
    await expect.poll(left).toEqual([]);
  });

  it("stays with its row at any depth while rows are added and removed", async () => {
    const { blank, records, contents, left } = await albums();
    let page = await blank.submit({ ...A, ...TITLE }, { press: "add:tracks" });
    page = await page.submit({ album_tracks_attributes_0_notes: file("gone.txt") }, { press: "add:tracks" });
    page = await page.submit({}, { press: "add:tracks[1].takes" });
    const sound = { album_tracks_attributes_1_takes_attributes_0_sound: file("deep.txt") };
    page = await page.submit(sound, { press: "remove:tracks[0]" });
    expect([page.status, page.listed]).toEqual([200, ["a.txt", "deep.txt"]]);
    await expect.poll(() => left().length).toBe(2);
    await page.submit();
    const { tracks } = await records.find();
    expect([tracks.length, tracks[0].notes, contents(tracks[0].takes[0].sound)]).toEqual([
      1,
      null,
      ["text of deep.txt"],
    ]);
  });

  it("is replaced by a new choice, and in a list only by one of its name", async () => {
    const { blank, records, contents, left } = await albums();
    let page = await blank.submit({ ...A, album_scans: ["b.txt", "c.txt", "d.txt"].map((name) => file(name)) });
    const chosen = { album_front: file("new.txt"), album_scans: [file("c.txt", "again"), file("e.txt")] };
    page = await page.submit(chosen, { remove: ["b.txt"] });
    expect(page.listed).toEqual(["new.txt", "d.txt", "c.txt", "e.txt"]);
    await expect.poll(() => left().length).toBe(4);
    await page.submit(TITLE);
    expect(contents((await records.find()).scans)).toEqual(["text of d.txt", "again", "text of e.txt"]);
  });

  it("leaves the stored one in place when it is removed, and is missed where it was required", async () => {
    const { site, blank, records } = await albums();
    const page = await blank.submit(A);
    expect((await page.submit(TITLE, { remove: ["a.txt"] })).errors).toEqual(["Front can't be blank"]);
    await blank.submit({ ...A, ...TITLE });
    const edit = await (await open(site.url("/albums/1/edit"))).submit({ album_title: "", album_front: file("b.txt") });
    expect(edit.listed).toEqual(["a.txt", "b.txt"]);
    expect((await edit.submit(TITLE, { remove: ["b.txt"] })).status).toBe(303);
    expect((await records.find()).front.name).toBe("a.txt");
  });

  it("survives a conflict and a database that is away", async () => {
    let isAway = true;
    const set = (req) => (req.method === "PATCH" && isAway ? Promise.reject({ status: 503 }) : {});
    const { site, blank, records, contents } = await albums({}, Album, { set });
    await blank.submit({ ...A, ...TITLE });
    const edit = await open(site.url("/albums/1/edit"));
    await records.update(1, { title: "Theirs" });
    const stale = await edit.submit({ album_scans: file("b.txt") });
    const away = await stale.submit({ album_scans: file("c.txt") });
    isAway = false;
    expect([stale.status, away.status, (await away.submit()).status]).toEqual([409, 503, 303]);
    expect(contents((await records.find()).scans)).toEqual(["text of b.txt", "text of c.txt"]);
  });

  it("goes through the steps of a form, and opens its own step if it has expired by the last", async () => {
    const fields = { front: field.file(), title: field.string(), year: field.integer() };
    const model = defineModel("album", fields, { steps: { art: ["front"], name: ["title"], date: ["year"] } });
    const { blank, records } = await albums({}, model);
    const second = await blank.submit(A, { press: "next" });
    const stepOf = ({ document }) => document.querySelector("[name=_step]").value;
    const last = await second.submit(TITLE, { press: "next" });
    expect([stepOf(last), (await last.submit()).status, (await records.find()).front.name]).toEqual([
      "date",
      303,
      "a.txt",
    ]);
    const again = await (await second.submit(TITLE, { press: "next" })).submit();
    expect([again.location, await records.count()]).toEqual(["/albums/1", 1]);
    const slow = await blank.submit({ album_front: file("b.txt") }, { press: "next" });
    hoursPass(7);
    const late = await (await slow.submit(TITLE, { press: "next" })).submit();
    expect([stepOf(late), late.errors]).toEqual(["art", [`Front ${EXPIRED}`]]);
  });

  it("is kept while its condition does not hold", async () => {
    const model = defineModel("album", {
      title: field.string({ presence: true }),
      kind: field.string(),
      front: field.file({ when: { kind: "vinyl" } }),
    });
    const { blank, records } = await albums({}, model);
    const page = await blank.submit({ ...A, album_kind: "tape" });
    await page.submit({ ...TITLE, album_kind: "vinyl" });
    expect((await records.find()).front.name).toBe("a.txt");
  });

  it("is not kept when its own rule refuses it, and is checked when a row button has kept it", async () => {
    const { blank, left } = await albums();
    const wrong = { ...TITLE, album_front: file("a.exe") };
    const refused = await blank.submit(wrong);
    expect([refused.listed, left()]).toEqual([[], []]);
    const page = await blank.submit(wrong, { press: "add:tracks" });
    expect([page.listed, (await page.submit()).errors]).toEqual([["a.exe"], ["Front must be a file of type .txt"]]);
    await expect.poll(left).toEqual([]);
  });

  it("counts towards the limits of the request that uses it, and stays listed", async () => {
    const { blank, records } = await albums({ limits: { files: 2, totalFileBytes: 100 } });
    const page = await blank.submit({ ...A, album_scans: file("b.txt") });
    const many = await page.submit({ ...TITLE, album_scans: file("c.txt") });
    expect([many.status, many.errors]).toEqual([413, ["The form has too many files: the limit is 2."]]);
    expect(many.listed).toEqual(["a.txt", "b.txt", "c.txt"]);
    const large = await many.submit({ album_scans: file("d.txt", "x".repeat(95)) }, { remove: ["b.txt", "c.txt"] });
    expect(large.errors).toEqual(["The files are too large: together they are over the limit of 100 bytes."]);
    await large.submit({}, { remove: ["d.txt"] });
    expect(await records.find()).toMatchObject({ front: { name: "a.txt" }, scans: [] });
  });

  it("is listed and saved by the testing tools too", async () => {
    const { site, records } = await albums();
    const page = await visit(supertest.agent(site.url()), "/albums/new");
    await page.attach("Front", file("a.txt"));
    await page.fill("Title", "no");
    await page.submit();
    await page.fill("Title", "Tides");
    await page.submit();
    expect((await records.find()).front.name).toBe("a.txt");
  });
});

describe("a submission with a kept file is stored once", () => {
  it("when it is sent twice at once, and again after its file has gone", async () => {
    const { site, blank, records, left } = await albums();
    const page = await blank.submit({ ...A, album_scans: file("b.txt") });
    const replies = await Promise.all([page.submit(TITLE), page.submit(TITLE)]);
    await expect.poll(left).toEqual([]);
    replies.push(await page.submit(TITLE));
    expect(replies.map(({ location }) => location)).toEqual(Array(3).fill("/albums/1"));
    expect([await records.count(), site.files.size]).toEqual([1, 2]);
  });

  it("when the server failed after it had saved the upload itself", async () => {
    const { site, records } = await albums();
    let fails = true;
    site.page("/own", (it) => it.formFor(it.form ?? Album.form(), { url: "/own" }, (f) => f.inputs()));
    site.routes.post("/own", async (req, res) => {
      const form = await readForm(req, Album, { store: records.store });
      const saved = form.ok && (await records.store.save(form));
      if (fails) form.fail(503, "unavailable");
      fails = false;
      return form.ok ? res.redirect(303, `/albums/${saved.id}`) : renderForm(res, "/own", form);
    });
    const page = await (await open(site.url("/own"))).submit({ ...A, ...TITLE, album_scans: file("b.txt") });
    expect([page.status, page.listed, (await page.submit()).location]).toEqual([503, ["a.txt", "b.txt"], "/albums/1"]);
    expect([await records.count(), site.files.size]).toEqual([1, 2]);
  });

  it("when Back leads to the page of an update, which is then changed", async () => {
    const { site, blank, records, left } = await albums();
    await blank.submit({ ...A, ...TITLE });
    const chosen = { album_title: "", album_front: file("b.txt"), album_scans: file("c.txt") };
    const page = await (await open(site.url("/albums/1/edit"))).submit(chosen);
    await page.submit(TITLE);
    await expect.poll(left).toEqual([]);
    const again = await page.submit({ album_title: "Later" });
    expect([again.status, again.errors.length, (await again.submit()).status]).toEqual([409, 1, 303]);
    expect(await records.find()).toMatchObject({
      title: "Later",
      front: { name: "b.txt" },
      scans: [{ name: "c.txt" }],
    });
  });
});

describe("a file that the server does not have", () => {
  it("has expired, is named on its field, and stops the save until it is replaced or removed", async () => {
    const { blank, records, left } = await albums();
    let page = await blank.submit({ ...A, album_scans: file("old.txt") });
    hoursPass(4);
    page = await page.submit({ album_scans: file("young.txt") });
    hoursPass(4);
    page = await page.submit(TITLE, { press: "add:tracks" });
    expect(page.notes).toContain("Choose old.txt again: the server could not keep it.");
    page = await page.submit();
    expect([page.status, page.errors]).toEqual([422, [`Front ${EXPIRED}`, `Scans ${EXPIRED}`]]);
    await page.submit(A, { remove: ["old.txt"] });
    expect(await records.find()).toMatchObject({ front: { name: "a.txt" }, scans: [{ name: "young.txt" }] });
    await expect.poll(left).toEqual([]);
  });

  it("is removed from the disk once it has expired, though no request comes", async () => {
    const { blank, left } = await albums({ uploads: { expiresIn: 0.2 } });
    expect((await blank.submit(A)).listed).toEqual(["a.txt"]);
    await expect.poll(left).toEqual([]);
  });

  it("did not fit under the cap, and no other visitor's file made way for it", async () => {
    const { blank, errors, left } = await albums({ uploads: { totalBytes: 20 } });
    const first = await blank.submit(A);
    const second = await blank.submit({ album_front: file("b.txt") });
    expect([second.notes, left().length]).toEqual([["Choose b.txt again: the server could not keep it."], 1]);
    expect(errors[0].message).toContain("uploads.totalBytes");
    expect([(await second.submit(TITLE)).errors, (await first.submit(TITLE)).status]).toEqual([
      [`Front ${EXPIRED}`],
      303,
    ]);
  });

  it("did not fit under the cap in an early step, and goes with the last submit", async () => {
    const fields = { front: field.file({ presence: true }), scans: field.list(field.file()), title: field.string() };
    const InSteps = defineModel("album", fields, { steps: { files: ["front", "scans"], words: ["title"] } });
    const { blank, records, contents } = await albums({ uploads: { totalBytes: 20 } }, InSteps);
    const chosen = { album_front: file("a.txt", "x".repeat(21)), album_scans: [file("b.txt"), file("c.txt")] };
    const page = await blank.submit(chosen, { press: "next" });
    const shown = [...page.document.querySelectorAll("[type=file]")].filter((each) => !each.closest("[hidden]"));
    await page.submit({ ...TITLE, [shown[0].id]: chosen.album_front, [shown[1].id]: file("c.txt") });
    const { front, scans } = await records.find();
    expect(contents([front, ...scans])).toEqual(["x".repeat(21), "text of b.txt", "text of c.txt"]);
  });

  it("was saved from another tab, and is asked for again with what was typed in this one", async () => {
    const { blank, records, left } = await albums();
    const page = await blank.submit(A);
    await page.submit(TITLE);
    await expect.poll(left).toEqual([]);
    const other = await page.submit({ album_title: "Other" });
    expect([other.errors, other.document.getElementById("album_title").value]).toEqual([[`Front ${EXPIRED}`], "Other"]);
    expect([await records.count(), (await records.find()).title]).toEqual([1, "Tides"]);
  });

  it("is asked for again where keeping is switched off", async () => {
    const { blank, left, errors } = await albums({ uploads: { totalBytes: 0 } });
    const page = await blank.submit({ album_scans: file("b.txt") });
    expect([page.notes, left(), errors]).toEqual([[expect.stringContaining("Choose b.txt again")], [], []]);
    expect((await page.submit({ ...A, ...TITLE })).errors).toEqual([`Scans ${EXPIRED}`]);
  });

  it("has changed on the disk", async () => {
    const { blank, folder, left } = await albums();
    const page = await blank.submit(A);
    writeFileSync(join(folder, left()[0]), "TEXT OF A.TXT");
    expect((await page.submit(TITLE)).errors).toEqual([`Front ${EXPIRED}`]);
  });

  it.each([
    ["cut short", (token) => token.slice(0, -9)],
    ["not a token", () => "a.txt"],
    [
      "given another name",
      (token) => `kept:${Buffer.from(decoded(token).replace("a.txt", "b.txt")).toString("base64url")}`,
    ],
  ])("has a token that is %s", async (_, alter) => {
    const { blank } = await albums();
    const change = (body) => body.set("album[_kept][front]", alter(body.get("album[_kept][front]")));
    expect((await (await blank.submit(A)).submit(TITLE, { change })).errors).toEqual([`Front ${EXPIRED}`]);
  });

  it("was kept for another user, while one from before signing in is there", async () => {
    const { blank } = await albums({ user: (req) => req.get("x-user") });
    const as = (user) => ({ headers: { "x-user": user } });
    const [own, early] = [await blank.submit(A, as("1")), await blank.submit(A)];
    expect((await own.submit(TITLE, as("2"))).errors).toEqual([`Front ${EXPIRED}`]);
    expect([(await own.submit(TITLE, as("1"))).status, (await early.submit(TITLE, as("1"))).status]).toEqual([
      303, 303,
    ]);
  });

  it("is there again when its storage is back", async () => {
    const disk = diskStorage(join(folderOf({}), "kept"));
    let isAway = true;
    const read = (upload) => {
      if (isAway) throw new Error("away");
      return disk.read(upload);
    };
    const { blank } = await albums({ uploads: { storage: { ...disk, read } } });
    const page = await (await blank.submit(A)).submit(TITLE);
    isAway = false;
    expect([page.status, page.listed, (await page.submit()).status]).toEqual([503, ["a.txt"], 303]);
  });
});

describe("nothing is kept", () => {
  it("for a request from another site, one without its token, or one that is answered with JSON", async () => {
    const csrf = { token: () => "right", verify: (_req, token) => token === "right" };
    const { blank, left } = await albums({ csrf });
    const replies = [
      await blank.submit(A, { headers: { "sec-fetch-site": "cross-site" } }),
      await blank.submit(A, { change: (body) => body.set("_csrf", "wrong") }),
      await blank.submit(A, { headers: { accept: "application/json" } }),
    ];
    expect([replies.map(({ status }) => status), left()]).toEqual([[403, 403, 422], []]);
  });

  it("when the route answers with something other than the form", async () => {
    const { site, blank, left } = await albums();
    site.routes.post("/own", async (req, res) => res.sendStatus((await readForm(req, Album)).status));
    expect((await blank.submit(A, { to: site.url("/own") })).status).toBe(422);
    await expect.poll(left).toEqual([]);
  });
});

it.each(["its rules", "the route"])(
  "res.render lists a file that is there by then, after %s refused the form",
  async (by) => {
    const disk = diskStorage(join(folderOf({}), "kept"));
    const put = async (...given) => (await setTimeout(200)) ?? disk.put(...given);
    const { site } = await uploadSite({ uploads: { storage: { ...disk, put } } });
    site.page("/own", (it) => it.formFor(it.form ?? Album.form(), { url: "/own" }, (f) => f.inputs()));
    site.routes.post("/own", async (req, res) => {
      const form = await readForm(req, Album);
      if (form.values.title === "taken") form.errors.add("title", "taken");
      if (form.ok) return res.send(await form.values.front.text());
      res.status(form.status).render("/own", { form });
    });
    const page = await (await open(site.url("/own"))).submit({ ...A, album_title: by === "the route" ? "taken" : "" });
    expect([page.status, page.listed, (await page.submit(TITLE)).text]).toEqual([422, ["a.txt"], "text of a.txt"]);
  },
);

it("a page that fails half-way leaves the files of the page before it", async () => {
  let fails = false;
  const form = (f) => [f.input("title"), f.input("front"), f.input(fails ? "nothing" : "scans")];
  const { site, blank } = await albums({}, Album, { form });
  site.app.use((_error, _req, res, _next) => res.sendStatus(500));
  const page = await blank.submit({ ...A, album_scans: file("b.txt") });
  fails = true;
  expect((await page.submit()).status).toBe(500);
  fails = false;
  expect((await page.submit(TITLE)).status).toBe(303);
});

it("a check sees a kept file, and leaves it for the save", async () => {
  const { blank } = await albums();
  const page = await blank.submit(A);
  const check = { headers: { accept: "application/json" }, change: (body) => body.set("_intent", "check") };
  expect(JSON.parse((await page.submit(TITLE, check)).text).errors).toEqual({});
  expect((await page.submit(TITLE)).status).toBe(303);
});

describe("the folder", () => {
  it("and its files are private", async () => {
    const { blank, folder, left } = await albums();
    await blank.submit(A);
    expect([folder, join(folder, left()[0])].map((path) => statSync(path).mode & 0o777)).toEqual([0o700, 0o600]);
  });

  it.each([
    ["others can open", (folder) => [mkdirSync(folder), chmodSync(folder, 0o777)]],
    ["is a link", (folder) => symlinkSync(folderOf({}), folder)],
  ])("is not used if it %s", async (_, make) => {
    const { blank, folder, errors, left } = await albums();
    make(folder);
    expect([(await blank.submit(A)).notes, left()]).toEqual([[expect.stringContaining("could not keep it")], []]);
    expect(errors[0].message).toContain("only this user can open");
  });
});

it.each([
  [{ directory: 1 }, "uploads.directory"],
  [{ storage: {} }, "uploads.storage"],
  [{ expiresIn: 0 }, "uploads.expiresIn"],
  [{ totalBytes: "1 GB" }, "uploads.totalBytes"],
  [{ folder: "x" }, "folder"],
])("forms refuses the uploads option %j", (uploads, named) => {
  expect(() => forms({ uploads })).toThrow(named);
});
