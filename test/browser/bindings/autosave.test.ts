import { defineModel, field, hasMany, html } from "knockform";
import { expect, it } from "vitest";
import { inChromium } from "../../support/browser.js";
import { inForm } from "../../support/site.js";
import { axeFindings, hasFocus, holdNextWrite, openForm } from "./support.js";

const Item = defineModel("item", { name: field.string({ presence: true }) });
const Note = defineModel("note", {
  title: field.string({ presence: true }),
  body: field.string(),
  locked: field.boolean(),
  secret: field.password(),
  items: hasMany(Item, { allowDestroy: true }),
});

inChromium("autosave", (newPage) => {
  async function open(binding = "{ delay: 20 }", { remote = true, clock = false, ...given } = {}) {
    const page = await newPage();
    if (clock) await page.clock.install();
    const options = { remote, html: { "data-bind": `autosave: ${binding}` } };
    const opened = await openForm(page, Note, { values: { title: "Old", body: "Text" }, options, ...given });
    if (clock) await page.clock.pauseAt(Date.now() + 600_000);
    const status = page.locator("[data-autosave]");
    const reaches = (state) => page.locator(`[data-autosave=${state}]`).waitFor({ state: "attached" });
    return {
      ...opened,
      page,
      status,
      reaches,
      title: page.getByLabel("Title", { exact: true }),
      body: page.getByLabel("Body"),
    };
  }

  it("saves a burst of typing once, and says each state in a live region", async () => {
    const { page, site, records, status, title, reaches } = await open("true", { clock: true });
    await title.fill("");
    for (const letter of "New") {
      await title.press(letter);
      await page.clock.runFor(700);
    }
    expect([await status.textContent(), site.requests.length]).toEqual(["Unsaved changes", 0]);
    await page.clock.runFor(100);
    await reaches("saved");
    await page.clock.runFor(5000);
    expect([(await records.find()).title, site.requests.length]).toEqual(["New", 1]);
    expect(await page.getByRole("status").filter({ hasText: "Saved" }).count()).toBe(1);
    await page.clock.resume();
    expect(await axeFindings(page)).toEqual([]);
  });

  it("sends nothing while a rule fails, and leaves the focus alone", async () => {
    const { page, site, records, title, reaches } = await open();
    await title.fill("");
    await reaches("invalid");
    expect([site.requests.length, await hasFocus(title)]).toEqual([0, true]);
    expect(await page.locator("[data-summary]").isHidden()).toBe(true);
    await title.fill("Right");
    await reaches("saved");
    expect((await records.find()).title).toBe("Right");
  });

  it("keeps what is typed during a save, and sends it after that save", async () => {
    const { page, site, records, title, reaches } = await open(undefined, { clock: true });
    const release = holdNextWrite(site);
    await title.fill("One");
    await page.clock.runFor(20);
    await expect.poll(() => site.requests.length).toBe(1);
    await title.pressSequentially(" two");
    await page.clock.runFor(5000);
    await reaches("saving");
    expect(site.requests.length).toBe(1);
    release();
    await page.clock.resume();
    await reaches("saved");
    expect([await title.inputValue(), (await records.find()).title]).toEqual(["One two", "One two"]);
    expect([site.requests.length, await hasFocus(title)]).toEqual([2, true]);
  });

  it("creates a record once, then updates it and its added rows", async () => {
    const { page, records, title, reaches } = await open(undefined, { values: undefined });
    await title.fill("First");
    await reaches("saved");
    await page.getByRole("button", { name: "Add item" }).click();
    await reaches("invalid");
    for (const name of ["a", "ab"]) {
      await page.getByLabel("Name").fill(name);
      await expect.poll(async () => (await records.find()).items.map((item) => item.name)).toEqual([name]);
    }
    expect(await records.count()).toBe(1);
  });

  it.each(["unless: locked", "when: !locked()"])("waits with { %s }, then saves what was held", async (option) => {
    const { page, site, records, title, reaches } = await open(`{ ${option} }`, { clock: true });
    await page.getByLabel("Locked").check();
    await title.fill("Held");
    await page.clock.runFor(5000);
    await reaches("unsaved");
    expect(site.requests).toEqual([]);
    await page.getByLabel("Locked").uncheck();
    await page.clock.runFor(800);
    await reaches("saved");
    expect((await records.find()).title).toBe("Held");
  });

  it("never stores half a password", async () => {
    const { page, site, reaches } = await open("true", { clock: true });
    await page.getByLabel("Secret").fill("hal");
    await page.clock.runFor(5000);
    await reaches("unsaved");
    expect([site.requests, await page.getByLabel("Secret").inputValue()]).toEqual([[], "hal"]);
  });

  it("tries again after a dropped network", async () => {
    const { page, site, records, title, reaches } = await open();
    let down = true;
    site.before.use((req, _res, next) => (down ? req.socket.destroy() : next()));
    await title.fill("Patient");
    await reaches("retrying");
    down = false;
    await reaches("saved");
    expect([(await records.find()).title, await hasFocus(title)]).toEqual(["Patient", true]);
    expect(await page.locator("[data-summary]").isHidden()).toBe(true);
  });

  it.each([
    [401, "failed"],
    [422, "invalid"],
  ])("does not repeat a save that got a %i until something changes", async (code, state) => {
    const { page, site, title, reaches } = await open("true", { clock: true });
    site.before.use((_req, res) => res.status(code).json({ errors: { title: ["is no good"] } }));
    await title.fill("Refused");
    await page.clock.runFor(800);
    await reaches(state);
    await page.clock.runFor(100_000);
    expect([site.requests.length, await hasFocus(title)]).toEqual([1, true]);
    await title.fill("Again");
    await page.clock.runFor(800);
    await expect.poll(() => site.requests.length).toBe(2);
  });

  it("saves again after a clean merge", async () => {
    const { page, records, title, body, reaches } = await open();
    await records.update(1, { body: "Theirs" });
    await title.fill("Mine");
    await reaches("saved");
    expect(await records.find()).toMatchObject({ title: "Mine", body: "Theirs" });
    expect([await body.inputValue(), await page.locator("[data-summary]").isHidden()]).toEqual(["Theirs", true]);
  });

  it("waits for the answer to a clash without taking the focus", async () => {
    const { page, records, title, reaches } = await open();
    await records.update(1, { title: "Theirs" });
    await title.fill("Mine");
    await page.getByRole("button", { name: /Keep yours/ }).waitFor();
    expect([(await records.find()).title, await hasFocus(title)]).toEqual(["Theirs", true]);
    await page.getByRole("button", { name: /Keep yours/ }).click();
    await reaches("saved");
    expect((await records.find()).title).toBe("Mine");
  });

  it("saves at once when the page is left", async () => {
    const { page, site, records, title } = await open("{ delay: 600000 }");
    await title.fill("Last words");
    await page.goto(site.url("/notes"));
    await expect.poll(async () => (await records.find()).title).toBe("Last words");
  });

  it("leaves the save to a native submit", async () => {
    const { page, site, records, title } = await open("{ delay: 600000 }", { remote: false });
    await title.fill("Pressed");
    await title.press("Enter");
    await page.waitForURL("**/notes/1");
    expect([(await records.find()).title, site.requests.length]).toEqual(["Pressed", 1]);
  });

  it("does not swallow a press of Save during its own request", async () => {
    const { page, site, title, reaches } = await open(undefined, { remote: false });
    const release = holdNextWrite(site);
    await title.fill("Both");
    await reaches("saving");
    await page.getByRole("button", { name: "Update Note" }).click();
    release();
    await page.waitForURL("**/notes/1");
    expect(await page.getByText("Both").count()).toBeGreaterThan(0);
  });

  it("uses the template's own element, and stops with its form", async () => {
    const form = (f) => [f.input("title"), html`<b data-autosave></b>`];
    const { page, site, title, status } = await open("true", { form, clock: true });
    await page.evaluate(() => ko.form.dispose(document.forms[0]));
    await title.fill("Unbound");
    await page.clock.runFor(5000);
    expect(site.requests).toEqual([]);
    await inForm(page, (note) => note.title("Bound"));
    expect(await status.evaluateAll((all) => all.map((each) => [each.tagName, each.textContent]))).toEqual([
      ["B", "Unsaved changes"],
    ]);
  });
});
