import { defineModel, defineType, field, hasMany, html } from "knockform";
import { expect, it } from "vitest";
import { inChromium } from "../../support/browser.js";
import { inForm, startSite, whenBound } from "../../support/site.js";
import { openForm, press, reloading, save, saveInPage, submit, summaryOf } from "../core/support.js";

const remote = { options: { remote: true } };
const LEFT_OUT = "does not apply to your other answers, and is left out if you go on";
const label = (page, text) => page.getByLabel(text, { exact: true });
const clashes = (page) =>
  inForm(page, ({ $form }) =>
    $form.clashes().map(({ message, yours, theirs }) => [message.split(" was")[0], yours, theirs]),
  );

const count = defineType("countInWords", {
  parse: (text) => ({ none: null, two: 2 })[text] ?? (Number(text) || null),
  format: String,
});

inChromium("a condition that the page and the server could judge differently", (newPage) => {
  it.each([true, false])("reads a new record's field that has no control (script: %s)", async (javaScriptEnabled) => {
    const Part = defineModel("part", { sort: field.string(), size: field.integer({ when: { sort: "bolt" } }) });
    const Client = defineModel("client", {
      kind: field.string({ default: "person" }),
      vat: field.string({ when: { kind: "firm" } }),
      name: field.string({ presence: true, validate: (name) => name !== "Taken" }),
      parts: hasMany(Part),
    });
    const site = await startSite();
    const form = (f) => [f.input("name"), f.input("vat"), f.fieldsFor("parts", (p) => p.input("size")), f.submit()];
    site.page("/firm", (it) => it.formFor(Client.form({ kind: "firm", parts: [{ sort: "bolt" }] }), form));
    const records = await site.resource(Client, { form });
    const page = await newPage({ javaScriptEnabled });
    await page.goto(site.url("/firm"));
    for (const [name, text] of Object.entries({ Name: "Taken", Vat: "V1", Size: "4" }))
      await page.getByLabel(name).fill(text);
    await Promise.all([page.waitForEvent("load"), submit(page)]);
    await page.getByLabel("Name").fill("Free");
    await save(page);
    expect(await records.find()).toMatchObject({ kind: "firm", vat: "V1", parts: [{ sort: "bolt", size: 4 }] });
  });

  it.each([true, false])("says once that shown input does not count (remote: %s)", async (remote) => {
    const Party = defineModel("party", {
      guests: count(),
      names: field.string({ presence: true, when: { guests: true } }),
    });
    const { page, records } = await openForm(newPage, Party, { options: { remote } });
    await page.getByLabel("Guests").fill("none");
    await page.getByLabel("Names").fill("Ann");
    await (remote ? saveInPage(page) : reloading(page, () => submit(page)));
    expect([await summaryOf(page), await records.count()]).toEqual([[`Names ${LEFT_OUT}`], 0]);
    expect(await page.locator("#party_names:visible").inputValue()).toBe("Ann");
    await (remote ? saveInPage(page) : save(page));
    expect(await records.find()).toMatchObject({ guests: null, names: null });
  });

  async function openFirm(kind, attributes) {
    const Client = defineModel("client", { kind, vat: field.string({ when: { kind: ["firm", "trust"] } }) });
    const block = (f) => [f.errorSummary(), f.input("kind", attributes), f.input("vat"), f.submit()];
    const main = (it) => it.formFor(Client.form({ kind: "firm" }), { remote: true }, block);
    const opened = await openForm(newPage, Client, { main });
    await opened.page.getByLabel("Vat").fill("V1");
    return opened;
  }

  it.each(["firm", "trust"])("saves a new record's field whose control began disabled, as %s", async (kind) => {
    const { page, records } = await openFirm(field.string(), { disabled: true });
    if (kind !== "firm") {
      await page.locator("[type=text]#client_kind").evaluate((input) => input.removeAttribute("disabled"));
      await page.locator("[type=text]#client_kind").fill(kind);
    }
    expect(await saveInPage(page)).toBe("saved");
    expect(await records.find()).toMatchObject({ kind, vat: "V1" });
  });

  it("says once that input does not count where a new record's read-only field is not posted", async () => {
    const { page } = await openFirm(field.string({ readOnly: true }), {});
    expect([await saveInPage(page), await summaryOf(page)]).toEqual(["failed", [`Vat ${LEFT_OUT}`]]);
    expect(await saveInPage(page)).toBe("saved");
  });

  it("shows the rows, and sends the file, that only the server knows to be required", async () => {
    const Guest = defineModel("guest", {
      name: field.string({ presence: true }),
      card: field.file({ presence: true }),
    });
    const Party = defineModel("party", {
      size: count(),
      guests: hasMany(Guest, { when: { size: 2 } }),
    });
    const { page, records } = await openForm(newPage, Party, remote);
    await page.getByLabel("Size").fill("2");
    await press(page, "Add guest");
    await page.getByLabel("Size").fill("two");
    expect([await page.getByLabel("Name").isVisible(), await saveInPage(page)]).toEqual([false, "failed"]);
    await page.getByLabel("Name").fill("Ann");
    await page.getByLabel("Card").setInputFiles({ name: "a.txt", mimeType: "text/plain", buffer: Buffer.from("a") });
    expect(await saveInPage(page)).toBe("saved");
    expect((await records.find()).guests).toMatchObject([{ name: "Ann", card: { name: "a.txt" } }]);
  });

  it.each([true, false])("opens a step that the page had skipped (remote: %s)", async (remote) => {
    const Party = defineModel(
      "party",
      { size: count(), names: field.string({ presence: true, when: { size: 2 } }) },
      { steps: { first: ["size"], second: ["names"], review: [] } },
    );
    const { page, records } = await openForm(newPage, Party, { options: { remote } });
    await page.getByLabel("Size").fill("two");
    await press(page, "Next");
    await page.locator("[data-step=review]").waitFor();
    await (remote ? saveInPage(page) : reloading(page, () => submit(page)));
    await page.getByRole("textbox", { name: "Names" }).fill("Ann");
    await press(page, "Next");
    await page.locator("[data-step=review]").waitFor();
    await (remote ? saveInPage(page) : save(page));
    expect(await records.find()).toMatchObject({ names: "Ann" });
  });

  it("reads a hidden boolean as false, and leaves a row blank in which only that differs from its default", async () => {
    const Part = defineModel("part", {
      name: field.string({ presence: true }),
      spare: field.boolean({ default: true, when: { "../open": true } }),
    });
    const Kit = defineModel("kit", {
      open: field.boolean(),
      rush: field.boolean({ when: { open: true } }),
      day: field.string({ presence: true, when: { rush: [false] } }),
      parts: hasMany(Part, { rejectIf: "allBlank" }),
    });
    const { page, records } = await openForm(newPage, Kit);
    await press(page, "Add part");
    await page.getByLabel("Day").fill("Monday");
    expect(await inForm(page, (kit) => kit.$form.toJSON().rush)).toBe(false);
    await save(page);
    expect(await records.find()).toMatchObject({ day: "Monday", parts: [] });
  });

  it("reads numbers as the page's language writes them", async () => {
    const Offer = defineModel("offer", { rate: field.decimal(), why: field.string({ when: { rate: 1000.5 } }) });
    const { page, records } = await openForm(newPage, Offer, { options: { remote: true, locale: "de" } });
    await page.getByLabel("Rate").fill("1.000,50");
    await page.getByLabel("Why").fill("Sale");
    expect([await saveInPage(page), (await records.find()).why]).toEqual(["saved", "Sale"]);
  });

  it("follows a normalized field and a computed one", async () => {
    const Order = defineModel("order", {
      code: field.string({ normalize: (code) => code.toUpperCase() }),
      sponsor: field.string({ presence: true, when: { code: "VIP" } }),
      amount: field.integer(),
      large: field.boolean({ virtual: true, compute: ({ amount }) => amount > 100 }),
      approver: field.string({ presence: true, when: { large: true } }),
    });
    const { page, records } = await openForm(newPage, Order);
    await page.getByLabel("Code").fill("vip");
    await page.getByLabel("Amount").fill("500");
    await page.getByLabel("Sponsor").fill("Ann");
    await page.getByLabel("Approver").fill("Bo");
    await save(page);
    expect(await records.find()).toMatchObject({ code: "VIP", sponsor: "Ann", approver: "Bo" });
  });

  it("does not ask for a hidden file again when a draft is restored", async () => {
    const Note = defineModel("note", {
      title: field.string(),
      hasScan: field.boolean(),
      scan: field.file({ when: { hasScan: true } }),
    });
    const { page } = await openForm(newPage, Note, { options: { draft: { user: 1 } } });
    await page.getByRole("checkbox").check();
    await page.setInputFiles("#note_scan", { name: "a.txt", mimeType: "text/plain", buffer: Buffer.from("a") });
    await page.getByRole("checkbox").uncheck();
    await page.getByLabel("Title").fill("Draft");
    await page.reload();
    await page.locator("[data-draft]").waitFor();
    await page.locator("[data-when-hidden] #note_scan").waitFor({ state: "attached" });
    expect(await inForm(page, (note) => note.scan.error())).toBe(null);
  });

  it("does not send a hidden file, and still has it after a failed save", async () => {
    const Note = defineModel("note", {
      title: field.string({ validate: (title) => title !== "Taken" }),
      hasScan: field.boolean(),
      scan: field.file({ when: { hasScan: true } }),
    });
    const { site, page, records } = await openForm(newPage, Note);
    await page.getByRole("checkbox").check();
    await page.setInputFiles("#note_scan", { name: "a.txt", mimeType: "text/plain", buffer: Buffer.from("a") });
    await page.getByRole("checkbox").uncheck();
    await page.getByLabel("Title").fill("Taken");
    expect(await saveInPage(page)).toBe("failed");
    expect(site.requests.filter((req) => req.is("multipart"))).toEqual([]);
    await page.getByLabel("Title").fill("Free");
    await page.getByRole("checkbox").check();
    await save(page);
    expect((await records.find()).scan).toMatchObject({ name: "a.txt" });
  });
});

const tripWith = (needsVisa) =>
  defineModel("trip", {
    note: field.string({ when: { needsVisa: true } }),
    name: field.string(),
    needsVisa,
    papers: hasMany(defineModel("paper", { title: field.string() }), { when: { needsVisa: true } }),
  });
const [Trip, VirtualTrip] = [{}, { virtual: true }].map((options) => tripWith(field.boolean(options)));
const box = (page) => page.getByRole("checkbox", { name: "Needs visa" });

inChromium("a condition beside someone else's save", (newPage) => {
  it("shows what was typed when a field that cannot be changed hides it", async () => {
    const Locked = Trip.extend({ needsVisa: field.boolean({ createOnly: true }) });
    const { page, records } = await openForm(newPage, Locked, { record: { needsVisa: true }, ...remote });
    await records.db.updateTable("trips").set({ needsVisa: 0, lock_version: 5 }).execute();
    await label(page, "Note").fill("Mine");
    expect([await saveInPage(page), await clashes(page)]).toEqual(["failed", [["Note", "Mine", "(empty)"]]]);
  });

  it.each([
    ["stored", Trip],
    ["virtual", VirtualTrip],
  ])("follows live updates of a %s field, and clears nothing of theirs", async (_name, model) => {
    const form = (f) => [html`<!-- ko live --><!-- /ko -->`, f.inputs(), f.submit()];
    const layout = { form, live: true, scripts: { extras: ["live"] }, ...remote };
    const { site, page, records } = await openForm(newPage, model, { record: { name: "Peru" }, ...layout });
    const theirs = await site.open(await newPage(), "/trips/1/edit");
    await box(theirs).check();
    await label(theirs, "Note").fill("Theirs");
    await saveInPage(theirs);
    await label(page, "Note").waitFor();
    await label(page, "Name").fill("Chile");
    expect(await saveInPage(page)).toBe("saved");
    expect(await records.find()).toMatchObject({ name: "Chile", note: "Theirs" });
  });

  it.each([{}, { initial: ({ note }) => note !== null }])(
    "leaves a virtual box ticked after a save",
    async (options) => {
      const model = tripWith(field.boolean({ virtual: true, ...options }));
      const { page } = await openForm(newPage, model, { record: { name: "Peru" }, ...remote });
      await box(page).check();
      expect([await saveInPage(page), await label(page, "Note").isVisible()]).toEqual(["saved", true]);
    },
  );
});

inChromium("a condition after Back", (newPage) => {
  it.each([true, false])("is as it was left, with what was typed (ticked: %s)", async (ticked) => {
    const form = (f) => [f.inputs(), f.submit(), html`<a href="/trips">Away</a>`];
    const { page, records } = await openForm(newPage, Trip, { form });
    await box(page).check();
    await label(page, "Note").fill("Mine");
    await press(page, "Add paper");
    await label(page, "Title").fill("Visa");
    await box(page).setChecked(ticked);
    await label(page, "Name").fill("Peru");
    await page.getByText("Away").click();
    await page.waitForURL(/trips$/);
    await page.goBack();
    await whenBound(page);
    await expect.poll(() => label(page, "Name").inputValue()).toBe("Peru");
    expect([await label(page, "Note").isVisible(), await label(page, "Title").isVisible()]).toEqual([ticked, ticked]);
    await box(page).check();
    await save(page);
    expect(await records.find()).toMatchObject({ note: "Mine", papers: [{ title: "Visa" }] });
  });
});
