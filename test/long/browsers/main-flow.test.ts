import { describe, expect, it } from "vitest";
import { inEachBrowser } from "../../support/each-browser.js";
import {
  AUTOSAVE,
  addTask,
  DAYS,
  DRAFT,
  expectAutosaved,
  openPlan,
  pressRowButton,
  REARRANGED,
  rearrange,
  SAVE,
  START,
  SUMMARY,
  save,
  saveInPage,
  shown,
  stored,
  TASK,
  TITLE,
} from "./support.js";

const MESSAGE = "[data-error]";

inEachBrowser("a form", (newPage) => {
  it("is bound both ways to its viewmodel", async () => {
    const { page } = await openPlan(newPage);
    const state = () =>
      page.evaluate(() => {
        const plan = ko.form(document.forms[0]);
        return [plan.$form.dirty(), plan.days(), plan.tasks()[1].text()];
      });
    expect(await state()).toEqual([false, null, "two"]);
    await page.fill(DAYS, "12");
    await page.fill(TASK, "zwölf", 1);
    expect(await state()).toEqual([true, 12, "zwölf"]);
    await page.evaluate(() => void ko.form(document.forms[0]).tasks()[2].done(true));
    expect(await shown(page)).toEqual(["Plan", "one", "zwölf", "three ✓"]);
  });

  it("shows the browser's errors and then the server's, and saves once they are put right", async () => {
    const { site, page, plans } = await openPlan(newPage, { isNew: true });
    await page.fill(DAYS, "x");
    await page.press("Tab");
    await expect.poll(() => page.texts(MESSAGE)).toEqual([expect.stringMatching(/is not a number/)]);
    await addTask(page, "one");
    await page.click(SAVE);
    await expect.poll(() => page.texts(SUMMARY)).toEqual(["Title can't be blank", "Days is not a number"]);
    expect(await page.evaluate(() => document.activeElement.matches("[data-summary]"))).toBe(true);
    expect(site.requests).toEqual([]);

    await page.fill(DAYS, "3");
    await page.fill(TITLE, "Taken");
    await page.press("Tab");
    await expect.poll(() => page.texts(MESSAGE)).toEqual([expect.stringMatching(/is invalid/)]);
    await page.fill(TITLE, "Free");
    await page.navigating(() => page.press("Enter"));
    expect([await stored(plans), (await plans.find()).days]).toEqual([["Free", "one"], 3]);
  });

  it("adds, moves, removes and brings back rows, and stores them as shown", async () => {
    const { page, plans } = await openPlan(newPage);
    await rearrange(page);
    await pressRowButton(page, "remove", 1);
    expect(await shown(page)).toEqual(["Plan", "three", "four"]);
    await page.click("#undo");
    expect(await shown(page)).toEqual(REARRANGED);
    await pressRowButton(page, "up", 2);
    await save(page);
    expect(await stored(plans)).toEqual(["Plan", "three", "four", "ONE ✓"]);
    expect((await plans.find()).tasks.map(({ id }) => id)).toEqual([3, 4, 1]);
  });

  it("creates a record in the page, and then updates it", async () => {
    const { page, plans } = await openPlan(newPage, { isNew: true, options: { remote: true } });
    await page.fill(TITLE, "Plan");
    await addTask(page, "one");
    expect(await saveInPage(page)).toBe("saved");
    await addTask(page, "two");
    await pressRowButton(page, "up", 1);
    expect(await saveInPage(page)).toBe("saved");
    expect([await plans.count(), await stored(plans)]).toEqual([1, ["Plan", "two", "one"]]);
    expect(await page.path()).toBe("/plans/new");
  });

  describe.each([false, true])("(remote: %s)", (remote) => {
    const saved = async (page) => (remote ? expect(await saveInPage(page)).toBe("saved") : save(page));

    it("uploads a file with the other changes", async () => {
      const { site, page, plans } = await openPlan(newPage, { options: { remote } });
      await page.chooseFiles("#plan_sketch", { "sketch.txt": "A house" });
      await addTask(page, "four");
      await saved(page);
      const { name, url } = (await plans.find()).sketch;
      expect([name, site.files.get(url), await stored(plans)]).toEqual(["sketch.txt", "A house", [...START, "four"]]);
    });

    it("merges someone else's save, and asks about what both changed", async () => {
      const { page, plans } = await openPlan(newPage, { options: { remote } });
      await plans.update(1, { title: "Theirs", tasks: [{ id: 3, text: "THREE" }] });
      await page.fill(TITLE, "Mine");
      await pressRowButton(page, "remove", 1);
      await addTask(page, "four");
      await page.click(SAVE);
      await page.waitFor(() => document.querySelector("[data-clashes]") !== null);
      expect(await page.texts("[data-clashes] button")).toEqual(["Keep yours: Mine", "Use theirs: Theirs"]);
      expect(await stored(plans)).toEqual(["Theirs", "one", "two", "THREE"]);
      await page.click("[data-clashes] button", 1);
      const merged = ["Theirs", "one", "THREE", "four"];
      expect(await shown(page)).toEqual(merged);
      await saved(page);
      expect(await stored(plans)).toEqual(merged);
    });
  });

  it("saves by itself with autosave", async () => {
    const { page, plans } = await openPlan(newPage, { options: AUTOSAVE });
    await rearrange(page);
    await expectAutosaved(page, plans, REARRANGED);
    expect(await shown(page)).toEqual(REARRANGED);
  });

  it("offers its draft on the next visit, until that is saved", async () => {
    const { site, page, plans } = await openPlan(newPage, { options: DRAFT });
    const visit = async () => {
      await page.goto(site.url("/plans"));
      await page.goto(site.url("/plans/1/edit"));
      return [await shown(page), (await page.texts("[data-draft]")).length];
    };
    await rearrange(page);
    expect(await visit()).toEqual([REARRANGED, 1]);
    expect(await stored(plans)).toEqual(START);
    await save(page);
    expect(await stored(plans)).toEqual(REARRANGED);
    expect(await visit()).toEqual([REARRANGED, 0]);
  });

  it("does not hide an error in the page's own code", async () => {
    const { page } = await openPlan(newPage);
    await page.evaluate(() => {
      ko.form(document.forms[0]).days.subscribe(() => {
        throw new Error("Broken listener");
      });
    });
    await page.fill(DAYS, "1");
    expect(await page.values(DAYS)).toEqual(["1"]);
    await expect.poll(() => page.errors).toEqual([expect.stringContaining("Broken listener")]);
    page.errors.length = 0;
  });
});

inEachBrowser(
  "a form without JavaScript",
  (newPage) => {
    it("edits rows, shows errors and saves", async () => {
      const { page, plans } = await openPlan(newPage);
      const edit = (...button) => page.navigating(() => pressRowButton(page, ...button));
      await page.fill(TASK, "ONE");
      await edit("remove", 1);
      await edit("down");
      await edit("add");
      await page.navigating(() => page.click(SAVE));
      expect([await page.texts(SUMMARY), await stored(plans)]).toEqual([["Task 3: Text can't be blank"], START]);
      await page.fill(TASK, "four", 2);
      await save(page);
      expect(await stored(plans)).toEqual(["Plan", "three", "ONE", "four"]);
    });
  },
  { javaScript: false },
);
