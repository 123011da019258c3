import { readFileSync } from "node:fs";
import { html } from "knockform";
import { expect, test } from "vitest";
import { Post } from "../client/records/support.js";
import { inChromium } from "../support/browser.js";
import { inForm, startSite } from "../support/site.js";

const RXJS = readFileSync(new URL("../../node_modules/rxjs/dist/bundles/rxjs.umd.min.js", import.meta.url), "utf8");

const SCRIPT = `
  window.heard = [];
  ko.form.register("post", class {
    subject = new rxjs.Subject();
    constructor() { this.subject.subscribe({ next: (each) => heard.push(each?.type ?? each), complete: () => heard.push("done") }); }
  });`;

inChromium("streams in a page", (newPage) => {
  async function open(markup) {
    const site = await startSite();
    const form = (f) => [f.input("title"), markup];
    await site.resource(Post, { form, head: site.script(RXJS), script: SCRIPT, scripts: { extras: ["streams"] } });
    return site.open(await newPage(), "/posts/new");
  }
  const heard = (page) => page.evaluate("heard");

  test("RxJS hears what is typed, until the form is unbound", async () => {
    const page = await open("");
    await inForm(page, (post) => void rxjs.from(post.title).subscribe(post.subject));
    await page.getByLabel("Title").pressSequentially("ab");
    await page.evaluate(() => document.querySelector("form").remove());
    await expect.poll(() => heard(page)).toEqual([null, "a", "ab", "done"]);
  });

  test("the binding sends values and events, and completes when its element goes", async () => {
    const page = await open(html`
      <input id="search" value="a" data-bind="stream: { observer: subject, event: 'input', first: true }">
      <input id="box" type="checkbox" data-bind="stream: subject">
      <b title="Hint" data-bind="stream: { observer: subject, attr: 'title', event: 'dblclick' }">Bold</b>
      <button type="button" data-bind="stream: { observer: subject, completeOnDisposal: true }">More</button>`);
    await page.fill("#search", "ab");
    await page.check("#box");
    await page.dblclick("b");
    await page.getByText("More").click();
    await page.evaluate(() => ko.removeNode(document.querySelector("button[data-bind]")));
    expect(await heard(page)).toEqual(["a", "ab", true, "Hint", "click", "done"]);
  });

  test("the binding sends what an element shows when a tracked field changes", async () => {
    const page = await open(
      html`<p data-bind="stream: { observer: subject, track: title, prop: 'textContent' }, text: title"></p>`,
    );
    await page.getByLabel("Title").pressSequentially("ab");
    await expect.poll(() => heard(page)).toEqual(["a", "ab"]);
  });

  test("the browser's own Observable drives an observable until that is disposed of", async () => {
    const page = await open("");
    const types = await page.evaluate(() => {
      const target = new EventTarget();
      const latest = ko.form.fromStream(target.when("ping").map(({ detail }) => detail));
      target.dispatchEvent(new CustomEvent("ping", { detail: 1 }));
      latest.dispose();
      target.dispatchEvent(new CustomEvent("ping", { detail: 2 }));
      return latest();
    });
    expect(types).toBe(1);
  });
});
