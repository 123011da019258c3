import { crc32, deflateSync } from "node:zlib";
import { defineModel, field, hasMany } from "knockform";
import { formSaved, forms, readForm, renderForm } from "knockform/express";
import { expect, it } from "vitest";
import { folderOf } from "../express/support.js";
import { inChromium, navigateBy } from "../support/browser.js";
import { inForm, startSite, whenBound } from "../support/site.js";
import { answerOnce, messagesOf, openForm, press, reloading, save, saveInPage, submit } from "./core/support.js";

const Album = defineModel("album", {
  title: field.string({ validate: (title) => title !== "no" }),
  front: field.file({ presence: true }),
  scans: field.list(field.file()),
  tracks: hasMany(defineModel("track", { notes: field.file() }), { allowDestroy: true }),
});
const file = (name, text = name) => ({ name, mimeType: "text/plain", buffer: Buffer.from(text) });
const sized = (name, size) => file(name, "x".repeat(size));
const namesOf = ({ front, scans, tracks }) =>
  [front, ...scans, ...tracks.map(({ notes }) => notes)].map((each) => each?.name);
const listed = async (page) =>
  (await page.locator("[data-files] label").allTextContents()).map((text) => text.slice(8));
const previews = (page) => page.getByRole("img").evaluateAll((all) => all.map((each) => each.ariaLabel));

function redImage(name, width = 400, height = 200) {
  const chunk = (type, data) => {
    const [body, ends] = [Buffer.concat([Buffer.from(type), data]), Buffer.alloc(8)];
    ends.writeUInt32BE(data.length);
    ends.writeUInt32BE(crc32(body), 4);
    return Buffer.concat([ends.subarray(0, 4), body, ends.subarray(4)]);
  };
  const header = Buffer.from([0, 0, width >> 8, width, 0, 0, height >> 8, height, 8, 2, 0, 0, 0]);
  const line = [0, ...Array(width).fill([255, 0, 0]).flat()];
  const pixels = deflateSync(Buffer.from(Array(height).fill(line).flat()));
  const parts = [chunk("IHDR", header), chunk("IDAT", pixels), chunk("IEND", Buffer.alloc(0))];
  return { name, mimeType: "image/png", buffer: Buffer.concat([Buffer.from("\x89PNG\r\n\x1a\n", "latin1"), ...parts]) };
}

inChromium("uploads in a page", (newPage) => {
  const start = (given = {}) =>
    openForm(newPage, Album, { ...given, settings: { uploads: { directory: folderOf({}) }, ...given.settings } });
  const submitNatively = (page) => reloading(page, () => navigateBy(page, "document.forms[0].submit()"));

  /** The page that answers a refused native submit with three files. */
  async function withKeptFiles(given) {
    const opened = await start(given);
    const { page } = opened;
    await page.setInputFiles("#album_front", file("a.txt"));
    await page.setInputFiles("#album_scans", file("b.txt"));
    await press(page, "Add track");
    await page.getByLabel("Notes").setInputFiles(file("c.txt"));
    await page.fill("#album_title", "no");
    await submitNatively(page);
    await page.fill("#album_title", "yes");
    return opened;
  }

  it("a browser without JavaScript keeps a file through a row button and an error", async () => {
    const site = await startSite({ uploads: { directory: folderOf({}) } });
    const records = await site.resource(Album);
    const page = await newPage({ javaScriptEnabled: false });
    await page.goto(site.url("/albums/new"));
    await page.setInputFiles("#album_front", file("a.txt"));
    await press(page, "Add track");
    await page.getByLabel("Notes").setInputFiles(file("b.txt"));
    await page.fill("#album_title", "no");
    await submit(page);
    await page.getByLabel("Remove b.txt").waitFor();
    await page.fill("#album_title", "yes");
    await save(page);
    expect(namesOf(await records.find())).toEqual(["a.txt", "b.txt"]);
  });

  it("kept files count as chosen, and are saved once though the visitor goes Back and saves again", async () => {
    const { site, page, records } = await withKeptFiles();
    expect([await listed(page), await inForm(page, (album) => album.front().name)]).toEqual([
      ["a.txt", "b.txt", "c.txt"],
      "a.txt",
    ]);
    await save(page);
    expect(namesOf(await records.find())).toEqual(["a.txt", "b.txt", "c.txt"]);
    await page.goBack();
    await whenBound(page);
    await save(page);
    expect([await records.count(), site.files.size]).toEqual([1, 3]);
  });

  it("a kept file can be removed, taken back and replaced", async () => {
    const { page, records } = await withKeptFiles();
    await page.getByLabel("Remove a.txt").check();
    await submit(page);
    expect(await messagesOf(page)).toEqual(["can't be blank"]);
    await page.getByLabel("Remove a.txt").uncheck();
    await page.getByLabel("Remove b.txt").check();
    await page.setInputFiles("#album_scans", file("d.txt"));
    await page.getByLabel("Notes").setInputFiles(file("e.txt"));
    expect(await page.getByLabel("Remove c.txt").isChecked()).toBe(true);
    await save(page);
    expect(namesOf(await records.find())).toEqual(["a.txt", "d.txt", "e.txt"]);
  });

  it("a remote save stores kept files once, through a lost reply, and then lists them as stored", async () => {
    const { site, page, records } = await withKeptFiles({ options: { remote: true } });
    await page.route("**/albums", async (route) => {
      if (route.request().postData()?.includes("_check")) return route.continue();
      await route.fetch();
      await route.abort();
    });
    expect(await saveInPage(page)).toBe("failed");
    await page.unroute("**/albums");
    for (const title of ["one", "two"]) {
      await page.fill("#album_title", title);
      expect(await saveInPage(page)).toBe("saved");
    }
    expect([namesOf(await records.find()), await listed(page)]).toEqual(Array(2).fill(["a.txt", "b.txt", "c.txt"]));
    expect([site.files.size, await page.locator("[name*=_kept], .kf-note").count()]).toEqual([3, 0]);
    expect(await inForm(page, (album) => album.$form.dirty())).toBe(false);
  });

  it("a draft brings kept files back", async () => {
    const { site, page, records } = await withKeptFiles({ options: { draft: { user: 1 } } });
    await site.open(page, "/albums/new");
    await expect.poll(() => listed(page)).toEqual(["a.txt", "b.txt", "c.txt"]);
    await save(page);
    expect(namesOf(await records.find())).toEqual(["a.txt", "b.txt", "c.txt"]);
  });

  it("the page that answers a stale native submit merges its kept files with the other person's", async () => {
    const stored = (name) => new File([name], name);
    const { page, records } = await start({ record: { front: stored("old.txt") } });
    await records.update(1, { scans: [stored("theirs.txt")] });
    await page.setInputFiles("#album_front", file("a.txt"));
    await page.setInputFiles("#album_scans", file("b.txt"));
    await submitNatively(page);
    expect(await messagesOf(page)).not.toContain("must be chosen again");
    await save(page);
    expect(namesOf(await records.find())).toEqual(["a.txt", "theirs.txt", "b.txt"]);
  });

  it("a file, a total or a count over the request's limits is refused on its field, and no file is sent", async () => {
    const limits = { fileBytes: 100, totalFileBytes: 150, files: 3 };
    const { site, page, records } = await start({ settings: { limits } });
    await page.setInputFiles("#album_front", sized("a.txt", 101));
    await expect.poll(() => messagesOf(page)).toEqual(["is too large (maximum is 100 bytes)"]);
    await submit(page);
    await page.setInputFiles("#album_front", sized("a.txt", 100));
    await page.setInputFiles("#album_scans", sized("b.txt", 51));
    await expect.poll(() => messagesOf(page)).toEqual([expect.stringContaining("maximum is 150 bytes in all")]);
    await page.setInputFiles("#album_scans", [sized("b.txt", 25), sized("c.txt", 25)]);
    await press(page, "Add track");
    await page.getByLabel("Notes").setInputFiles(sized("d.txt", 0));
    await submit(page);
    expect(await messagesOf(page)).toEqual([expect.stringContaining("(maximum is 3)")]);
    expect(site.requests.map((req) => req.is("multipart"))).toEqual([false]);
    await page.setInputFiles("#album_scans", sized("b.txt", 50));
    await save(page);
    expect(namesOf(await records.find())).toEqual(["a.txt", "b.txt", "d.txt"]);
  });

  it.each([
    [1000, "saved"],
    [10, "failed"],
  ])(
    "a route with its own limit of %i bytes is asked, and a save that is waiting is then %s",
    async (fileBytes, outcome) => {
      const site = await startSite({ limits: { fileBytes: 100 } });
      site.page("/own", (it) =>
        it.formFor(Album.form(), { url: "/own", remote: true }, (f) => [f.inputs(), f.submit()]),
      );
      site.routes.post("/own", async (req, res) => {
        const form = await readForm(req, Album, { limits: { fileBytes } });
        return form.ok ? formSaved(res, form, { id: 1 }, "/own/1") : renderForm(res, "/own", form);
      });
      const answer = {};
      answerOnce(site, (_req, _res, next) => Object.assign(answer, { go: next }));
      const page = await site.open(await newPage(), "/own");
      await page.setInputFiles("#album_front", sized("a.txt", 500));
      await expect.poll(() => answer.go).toBeDefined();
      expect(await saveInPage(page, () => submit(page).then(() => answer.go()))).toBe(outcome);
      const expected = outcome === "saved" ? [[], 2] : [["is too large (maximum is 10 bytes)"], 1];
      expect([await messagesOf(page), site.requests.length]).toEqual(expected);
    },
  );

  it("a resource's page takes a file that only the route of its POST allows", async () => {
    const prepare = (site) => site.before.post("/albums", forms({ limits: { fileBytes: 11 * 1024 * 1024 } }));
    const { page, records } = await start({ prepare });
    await page.setInputFiles("#album_front", sized("a.txt", 10 * 1024 * 1024 + 1));
    await save(page);
    expect((await records.find()).front.size).toBe(10 * 1024 * 1024 + 1);
  });

  it("a file that is too large does not stop a save while its field is hidden", async () => {
    const Note = defineModel("note", { hasScan: field.boolean(), scan: field.file({ when: { hasScan: true } }) });
    const { page, records } = await openForm(newPage, Note, { settings: { limits: { fileBytes: 10 } } });
    await page.getByRole("checkbox").check();
    await page.setInputFiles("#note_scan", sized("a.txt", 11));
    await expect.poll(() => messagesOf(page)).toEqual(["is too large (maximum is 10 bytes)"]);
    await page.getByRole("checkbox").uncheck();
    await save(page);
    expect(await records.find()).toMatchObject({ hasScan: false, scan: null });
  });

  it("chosen images are shown under a strict policy, until they are replaced or saved", async () => {
    const { page } = await start({ options: { remote: true } });
    const complaints = [];
    page.on("console", (message) => complaints.push(message.text()));
    await page.setInputFiles("#album_front", redImage("a.png"));
    const broken = { ...file("broken.png"), mimeType: "image/png" };
    await page.setInputFiles("#album_scans", [broken, file("b.txt"), redImage("c.png")]);
    await press(page, "Add track");
    await page.getByLabel("Notes").setInputFiles(redImage("d.png"));
    await expect.poll(() => previews(page)).toEqual(["a.png", "c.png", "d.png"]);
    const drawn = (canvas) => [
      canvas.clientWidth,
      canvas.clientHeight,
      ...canvas.getContext("2d").getImageData(9, 9, 1, 1).data,
    ];
    expect(await page.getByRole("img", { name: "a.png" }).evaluate(drawn)).toEqual([96, 48, 255, 0, 0, 255]);
    await page.setInputFiles("#album_front", file("a.txt"));
    await press(page, "Remove (Track 1)");
    await expect.poll(() => previews(page)).toEqual(["c.png"]);
    await inForm(page, (album) => album.$form.undo());
    await expect.poll(() => previews(page)).toEqual(["c.png", "d.png"]);
    expect(await saveInPage(page)).toBe("saved");
    expect([await previews(page), complaints]).toEqual([[], []]);
  });

  it("files that are dropped on a field are chosen, join a list, and are not taken two for one", async () => {
    const { page, records } = await start();
    const folder = folderOf({ "a.txt": "a", "b.txt": "b", "c.txt": "c" });
    const browser = await page.context().newCDPSession(page);
    const drag = async (types, label, ...names) => {
      const { x, y } = await page.locator("label", { hasText: label }).boundingBox();
      const data = { items: [], files: names.map((name) => `${folder}/${name}`), dragOperationsMask: 1 };
      for (const type of types) await browser.send("Input.dispatchDragEvent", { type, x: x + 5, y: y + 5, data });
    };
    const drop = (...given) => drag(["dragEnter", "dragOver", "drop"], ...given);
    await drag(["dragEnter", "dragOver"], "Front", "a.txt");
    expect(await page.locator("[data-dropping]").getAttribute("data-field")).toBe("front");
    await drag(["drop"], "Front", "a.txt");
    await drop("Front", "b.txt", "c.txt");
    await drop("Scans", "b.txt");
    await drop("Scans", "c.txt");
    await expect.poll(() => inForm(page, (album) => album.scans().length)).toBe(2);
    expect(await page.locator("[data-dropping]").count()).toBe(0);
    await save(page);
    expect(namesOf(await records.find())).toEqual(["a.txt", "b.txt", "c.txt"]);
  });

  it("the extra is loaded only by a form with a file control, and kept files are saved without it", async () => {
    const prepare = (site) =>
      site.before.use((req, res, next) => (/uploads.*js/.test(req.path) ? res.sendStatus(404) : next()));
    const { site, page, records } = await withKeptFiles({ prepare });
    expect(await page.locator("script[src*=uploads]").count()).toBeGreaterThan(0);
    await save(page);
    expect(namesOf(await records.find())).toEqual(["a.txt", "b.txt", "c.txt"]);
    site.page("/title", (it) => it.formFor(Album.form(), (f) => f.input("title")));
    await site.open(page, "/title");
    expect(await page.locator("script[src*=uploads]").count()).toBe(0);
  });
});
