import { describe, expect, it } from "vitest";
import { inEachBrowser } from "../../support/each-browser.js";
import {
  AUTOSAVE,
  addTask,
  DRAFT,
  expectAutosaved,
  goAway,
  openPlan,
  pressRowButton,
  REARRANGED,
  rearrange,
  SAVE,
  START,
  save,
  saveInPage,
  shown,
  stored,
  TASK,
  TITLE,
} from "./support.js";

const titled = (title, [, ...tasks]) => [title, ...tasks];

/** `cached` is whether Back finds the page in the page cache. Under `no-store` each browser decides that itself. */
function goingBack(newPage, { headers, cached = expect.any(Boolean) }) {
  const open = (given?) => openPlan(newPage, { headers, ...given });

  it("finds unsaved rows as they were left, after Forward too", async () => {
    const { page, plans } = await open();
    await rearrange(page);
    await goAway(page);
    expect(await page.back()).toEqual({ cached });
    expect(await shown(page)).toEqual(REARRANGED);
    await page.forward();
    await page.back();
    expect([await shown(page), await stored(plans)]).toEqual([REARRANGED, START]);
    await save(page);
    expect(await stored(plans)).toEqual(REARRANGED);
  });

  it("saves again after a native save, with no row twice and no talk of someone else", async () => {
    const { page, plans } = await open();
    await rearrange(page);
    await save(page);
    await page.back();
    expect(await shown(page)).toEqual(REARRANGED);
    await save(page);
    expect(await stored(plans)).toEqual(REARRANGED);
    await page.back();
    await page.fill(TASK, "FOUR", 2);
    await save(page);
    expect(await stored(plans)).toEqual(["Plan", "three", "ONE ✓", "FOUR"]);
    expect((await plans.find()).tasks.map(({ id }) => id)).toEqual([3, 1, 4]);
  });

  it("does not create a record twice", async () => {
    const { page, plans } = await open({ isNew: true });
    await page.fill(TITLE, "Plan");
    await addTask(page, "one");
    await save(page);
    await page.back();
    expect(await shown(page)).toEqual(["Plan", "one"]);
    await save(page);
    expect([await plans.count(), await stored(plans)]).toEqual([1, ["Plan", "one"]]);
  });

  it("stores X, then Y, then X again", async () => {
    const { page, plans } = await open();
    for (const title of ["X", "Y", "X"]) {
      await page.fill(TITLE, title);
      await save(page);
      expect(await stored(plans)).toEqual(titled(title, START));
      await page.back();
      expect(await shown(page)).toEqual(titled(title, START));
    }
  });

  it("finds rows that were saved in the page, and the changes made since", async () => {
    const { page, plans } = await open({ options: { remote: true } });
    await rearrange(page);
    expect(await saveInPage(page)).toBe("saved");
    await pressRowButton(page, "up", 2);
    await page.fill(TASK, "THREE");
    await goAway(page);
    await page.back();
    const changed = ["Plan", "THREE", "four", "ONE ✓"];
    expect(await shown(page)).toEqual(changed);
    expect([await saveInPage(page), await stored(plans)]).toEqual(["saved", changed]);
  });

  it("finds autosaved rows in their new places", async () => {
    const { page, plans } = await open({ options: AUTOSAVE });
    await rearrange(page);
    await expectAutosaved(page, plans, REARRANGED);
    await goAway(page);
    await page.back();
    expect(await shown(page)).toEqual(REARRANGED);
    await page.fill(TITLE, "Later");
    await expectAutosaved(page, plans, titled("Later", REARRANGED));
  });

  it("keeps what someone else saved while the visitor was away", async () => {
    const { page, plans } = await open({ options: { remote: true } });
    await page.fill(TASK, "TWO", 1);
    await goAway(page);
    await plans.update(1, { title: "Theirs", tasks: [{ id: 1, _destroy: true }] });
    await page.back();
    // A page from a cache learns of their save only when its own is refused.
    const [title] = await shown(page);
    if (title !== "Theirs") expect(await saveInPage(page)).toBe("failed");
    const merged = ["Theirs", "TWO", "three"];
    expect(await shown(page)).toEqual(merged);
    expect([await saveInPage(page), await stored(plans)]).toEqual(["saved", merged]);
  });

  it("stores a native save once, though its reply was an error", async () => {
    const { site, page, plans } = await open();
    site.before.post("/{*path}", (_req, res, next) => {
      // The first save is stored, but a gateway answers in place of the app.
      if (site.requests.length === 1) res.redirect = () => res.status(502).type("html").send("<p>Bad gateway</p>");
      next();
    });
    await rearrange(page);
    await page.navigating(() => page.click(SAVE));
    expect([await page.texts("p"), await stored(plans)]).toEqual([["Bad gateway"], REARRANGED]);
    await page.back();
    expect(await shown(page)).toEqual(REARRANGED);
    await save(page);
    expect(await stored(plans)).toEqual(REARRANGED);
  });
}

function reloading(newPage, headers?) {
  const open = (given?) => openPlan(newPage, { headers, ...given });

  it("starts afresh, with no unsaved text in another row", async () => {
    const { page, plans } = await open();
    await rearrange(page);
    await page.reload();
    expect(await shown(page)).toEqual(START);
    await save(page);
    expect(await stored(plans)).toEqual(START);
  });

  it("shows autosaved rows in their new places", async () => {
    const { page, plans } = await open({ options: AUTOSAVE });
    await page.fill(TASK, "ONE");
    await pressRowButton(page, "down");
    const moved = ["Plan", "two", "ONE", "three"];
    await expectAutosaved(page, plans, moved);
    await page.reload();
    expect(await shown(page)).toEqual(moved);
    await page.fill(TITLE, "Later");
    await expectAutosaved(page, plans, titled("Later", moved));
  });

  it("restores a draft over the rows that were saved before it", async () => {
    const { page, plans } = await open({ options: { ...DRAFT, remote: true } });
    await rearrange(page);
    expect(await saveInPage(page)).toBe("saved");
    await pressRowButton(page, "remove");
    await addTask(page, "five");
    await page.reload();
    const changed = ["Plan", "ONE ✓", "four", "five"];
    expect(await shown(page)).toEqual(changed);
    expect([await saveInPage(page), await stored(plans)]).toEqual(["saved", changed]);
  });
}

const NO_STORE = { "Cache-Control": "no-store" };

inEachBrowser("with the page cache", (newPage) => {
  describe("Back", () => goingBack(newPage, { cached: true }));
  describe("Back under no-store", () => goingBack(newPage, { headers: NO_STORE }));
  describe("a reload", () => reloading(newPage));
  describe("a reload under no-store", () => reloading(newPage, NO_STORE));
});

inEachBrowser("without the page cache", (newPage) => describe("Back", () => goingBack(newPage, { cached: false })), {
  pageCache: false,
});
