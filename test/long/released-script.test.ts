import { join } from "node:path";
import { html } from "knockform";
import { afterAll, beforeAll, expect, it } from "vitest";
import { ABC, addRow, save } from "../browser/core/support.js";
import { openWithFaults } from "../browser/saves/support.js";
import { inChromium } from "../support/browser.js";
import { checkOutRelease } from "../support/released.js";
import { whenBound } from "../support/site.js";

let release;
beforeAll(() => {
  release = checkOutRelease();
});
afterAll(() => release.remove());

inChromium("a page with the first release's script, which is open during a deploy", (newPage) => {
  /** That release's pages had a bare UUID as their token. */
  async function open(options, record?) {
    const main = (it) => {
      const form = it.formFor(it.form, options, (f) => [f.errorSummary(), f.inputs(), f.submit()]);
      return html`${it.raw(String(form).replace("kf-page-", ""))}`;
    };
    const withReleasedScripts = async (context) => {
      const page = await newPage(context);
      const scripts = join(release.folder, "dist/browser");
      await page.route(/(knockform|drafts)[^/]*\.js/, (route) => {
        const name = /(knockform|drafts)[^/]*\.js/.exec(route.request().url())[1];
        return route.fulfill({ path: join(scripts, `${name}.js`) });
      });
      return page;
    };
    const opened = await openWithFaults(withReleasedScripts, { main, record });
    await opened.page.fill("#quiz_title", "A");
    await addRow(opened.page, "Add question", "d");
    return opened;
  }

  it.each([
    ["a create", undefined, "B d"],
    ["an update", ABC, "B a b c d"],
  ])("stores %s once after a lost reply", async (_, record, stored) => {
    const { page, site, during, saveRemotely, expectStored } = await open({ remote: true }, record);
    await during("reply", saveRemotely);
    await page.fill("#quiz_title", "B");
    expect(await saveRemotely()).toBe(true);
    await expectStored(stored);
    expect(await page.locator("[name=_submission]").inputValue()).toMatch(/^\w+-\w+-\w+-\w+$/);
    expect(site.requests.every((req) => !req.is("json"))).toBe(true);
  });

  it("merges a colleague's save", async () => {
    const { records, saveRemotely, expectStored } = await open({ remote: true }, ABC);
    await records.update(1, { questions: [{ id: 1, text: "theirs" }] });
    expect([await saveRemotely(), await saveRemotely()]).toEqual([false, true]);
    await expectStored("A theirs b c d");
  });

  it("leaves a draft that today's script saves once, though its reply was lost", async () => {
    const { page, site, during, saveRemotely, expectStored } = await open({ draft: { user: "ann" } });
    await during("reply", saveRemotely);
    await page.goto(site.url("/quizzes"));
    await page.unrouteAll();
    await page.goto(site.url("/quizzes/new"));
    await whenBound(page);
    await save(page);
    await expectStored("A d");
  });
});
