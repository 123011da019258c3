import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { html } from "knockform";
import { createSubmissionsTable } from "knockform/kysely";
import { expect, onTestFinished, test } from "vitest";
import { Post, postSite } from "../client/records/support.js";
import { folderOf } from "../express/support.js";
import { inChromium } from "../support/browser.js";
import { onPostgres } from "../support/databases.js";
import { lastingPort } from "../support/ports.js";
import { inForm, whenBound } from "../support/site.js";
import { saveInPage } from "./core/support.js";

const SERVER = fileURLToPath(new URL("../client/live/server.ts", import.meta.url));
const LIVE = html`<!-- ko live --><!-- /ko -->`;

const TABLES = `
  create table posts ($id, title text, stars integer, published boolean, lock_version integer not null default 0);
  create table covers ($id, post_id integer references posts, caption text);
  create table comments ($id, post_id integer references posts, text text, position integer);
  create table notes ($id, comment_id integer references comments, text text, position integer);
  insert into posts (title, stars) values ('First', 3)`;

const VIEW = `<!doctype html><title>Post</title>
<%= it.formFor(it.form, { remote: true }, (f) => { %>
  <!-- ko live --><!-- /ko -->
  <%= f.errorSummary() %> <%= f.inputs() %> <%= f.submit("Save") %>
<% }) %>
<%= it.formScripts({ extras: ["live"] }) %>`;

const valueIn = (page, label) => () => page.getByLabel(label, { exact: true }).inputValue();

inChromium("live updates in a page", (newPage) => {
  async function open(more = {}, path = "/posts/1/edit") {
    const form = (f) => [LIVE, f.errorSummary(), f.inputs(), f.submit()];
    const world = await postSite(["First", "Second"], {
      form,
      options: { remote: true },
      scripts: { extras: ["live"] },
      ...more,
    });
    const streams = new Set();
    world.site.before.get("/posts/events", (_req, res, next) => {
      streams.add(res.on("close", () => streams.delete(res)));
      next();
    });
    return { ...world, streams, page: await world.site.open(await newPage(), path) };
  }

  test("a change leaves the typing, the focus and the caret alone", async () => {
    const { page, other } = await open();
    await other("PATCH", "/1", { comments: [{ text: "ac" }] });
    await page.getByLabel("Text").click();
    await page.keyboard.type("d");
    for (const _ of "cd") await page.keyboard.press("ArrowLeft");
    await other("PATCH", "/1", { title: "Theirs", comments: [{ text: "above" }, { id: 1 }] });
    await expect.poll(valueIn(page, "Title")).toBe("Theirs");
    await page.keyboard.type("b");
    expect(await page.getByLabel("Text").evaluateAll((all) => all.map(({ value }) => value))).toEqual([
      "above",
      "abcd",
    ]);
  });

  test("a deletion is told in the summary, and takes neither the typing nor the focus", async () => {
    const { page, other } = await open();
    await page.getByLabel("Title").fill("Typed");
    await other("DELETE", "/1");
    await page.getByText("Someone else deleted this").waitFor();
    await page.keyboard.type("!");
    expect(await valueIn(page, "Title")()).toBe("Typed!");
  });

  test("a new form follows its record from the first save", async () => {
    const { page, other } = await open({}, "/posts/new");
    await page.getByLabel("Title").fill("Third");
    await inForm(page, (post) => post.save());
    await other("PATCH", "/3", { stars: 5 });
    await expect.poll(valueIn(page, "Stars")).toBe("5");
  });

  test("two forms share a connection, which closes when they are gone", async () => {
    const main = (it) =>
      [1, 2].map((id) =>
        it.formFor(Post.form({ id }), { namespace: `n${id}`, html: { "data-bind": "live" } }, (f) => f.input("title")),
      );
    const { page, streams, log } = await open({ main });
    await expect.poll(() => page.inputValue("#n2_post_title")).toBe("Second");
    expect(log.filter((line) => line.includes("events"))).toEqual(["GET /posts/events?ids=1,2"]);
    await page.evaluate(() => document.querySelector("main").replaceChildren());
    await expect.poll(() => streams.size).toBe(0);
  });

  test("the binding switches with its id, and says when it is connected", async () => {
    const form = (f) => [f.input("title"), html`<p data-bind="live: { id: shown, connected: isOn }, text: isOn"></p>`];
    const script = 'ko.form.register("post", class { shown = ko.observable(); isOn = ko.observable(false); })';
    const { page, other } = await open({ form, script });
    await page.getByText("true").waitFor();
    await inForm(page, (post) => void post.shown(2));
    await expect.poll(valueIn(page, "Title")).toBe("Second");
    await other("PATCH", "/2", { title: "Changed" });
    await expect.poll(valueIn(page, "Title")).toBe("Changed");
  });

  test("a hidden tab lets go of its connection, and catches up when it is shown", async () => {
    const { page, streams, other } = await open();
    const turn = (value) =>
      page.evaluate((state) => {
        Object.defineProperty(document, "visibilityState", { value: state, configurable: true });
        document.dispatchEvent(new Event("visibilitychange"));
      }, value);
    await expect.poll(() => streams.size).toBe(1);
    await turn("hidden");
    await expect.poll(() => streams.size).toBe(0);
    await other("PATCH", "/1", { title: "Missed" });
    await turn("visible");
    await expect.poll(valueIn(page, "Title")).toBe("Missed");
  });

  onPostgres((engine) => {
    test("two pages on two processes stay in step, through a restart of one", { timeout: 180_000 }, async () => {
      const { url, db, run } = await engine.open(TABLES);
      await createSubmissionsTable(db);
      const views = folderOf({ "posts/form.eta": VIEW });
      const serve = async (wanted) => {
        const child = spawn(process.execPath, ["--import", "tsx", SERVER, url, views, wanted], {
          stdio: ["ignore", "pipe", "inherit"],
        });
        onTestFinished(() => void child.kill("SIGKILL"));
        return { child, port: Number(String(await once(child.stdout, "data"))) };
      };
      const servers = await Promise.all([serve(0), serve(await lastingPort())]);
      const [a, b] = [await newPage(), await newPage()];
      for (const [at, page] of [a, b].entries()) {
        await page.goto(`http://127.0.0.1:${servers[at].port}/posts/1/edit`);
        await whenBound(page);
      }
      const save = (page) => saveInPage(page, () => page.getByRole("button", { name: "Save" }).click());

      await b.getByLabel("Stars").fill("5");
      await a.getByLabel("Title").fill("From A");
      await a.getByRole("button", { name: "Add comment" }).click();
      await a.getByLabel("Text").fill("A row");
      await save(a);
      await expect.poll(valueIn(b, "Text")).toBe("A row");
      expect([await valueIn(b, "Title")(), await valueIn(b, "Stars")()]).toEqual(["From A", "5"]);
      await save(b);
      await expect.poll(valueIn(a, "Stars")).toBe("5");

      servers[1].child.kill("SIGKILL");
      await b.getByLabel("Title").fill("From B");
      await a.getByLabel("Title").fill("Again from A");
      await save(a);
      await serve(servers[1].port);
      await b.getByRole("button", { name: "Keep yours" }).click({ timeout: 60_000 });
      await save(b);
      await expect.poll(valueIn(a, "Title")).toBe("From B");
      expect(await run("select title, stars, text from posts, comments")).toEqual([
        { title: "From B", stars: 5, text: "A row" },
      ]);
    });
  });
});
