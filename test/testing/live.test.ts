import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { defineModel, field, html } from "knockform";
import { visit } from "knockform/testing";
import supertest from "supertest";
import { expect, onTestFinished, test } from "vitest";
import { startSite } from "../support/site.js";
import { echoApp } from "./survey.js";

const Post = defineModel("post", { title: field.string(), body: field.string() });

async function liveSite() {
  const site = await startSite();
  const streams = [];
  site.before.use("/posts/events", (_req, res, next) => streams.push(res) && next());
  const form = (f) => [html`<!-- ko live --><!-- /ko -->`, f.errorSummary(), f.inputs(), f.submit()];
  const posts = await site.resource(Post, {
    form,
    live: true,
    options: { remote: true },
    scripts: { extras: ["live"] },
  });
  await posts.create({ title: "Tide", body: "Low" });
  return { site, posts, streams };
}

async function open(app, path = "/posts/1/edit") {
  const page = await visit(app, path, { javascript: true });
  onTestFinished(() => page.close());
  return page;
}

test.each([
  ["an app", (site) => site.app],
  ["a listening server", (site) => site.server],
  ["an agent of an app", (site) => supertest.agent(site.app)],
  ["an agent of an address", (site) => supertest.agent(site.url())],
])("a live page of %s takes what another visitor saves, and keeps what was typed", async (_name, appOf) => {
  const { site, posts } = await liveSite();
  const app = appOf(site);
  const [mine, theirs] = [await open(app), await open(app)];
  await mine.fill("Body", "High");
  await theirs.fill("Title", "Wave");
  await theirs.submit();
  await expect.poll(() => mine.value("Title")).toBe("Wave");
  await mine.submit();
  expect(await posts.find()).toMatchObject({ title: "Wave", body: "High" });
});

test("an agent's own request ends while its page is live, and the page hears of it", async () => {
  const agent = supertest.agent((await liveSite()).site.app);
  const page = await open(agent);
  await agent
    .patch("/posts/1")
    .set("Accept", "application/json")
    .send({ post: { title: "Wave" } })
    .expect(200);
  await expect.poll(() => page.value("Title")).toBe("Wave");
});

test("a visit ends once the page has caught up with a save that came while it loaded", async () => {
  const { site, posts } = await liveSite();
  site.before.use("/posts/events", (_req, _res, next) => posts.update(1, { title: "Wave" }).then(() => next()));
  expect((await open(site.app)).value("Title")).toBe("Wave");
});

test("a page connects again when its stream is cut, and lets go when it is left or closed", async () => {
  const { site, posts, streams } = await liveSite();
  const page = await open(site.app);
  await posts.update(1, { title: "Wave" });
  streams[0].destroy();
  await expect.poll(() => page.value("Title")).toBe("Wave");
  await page.visit("/posts/1/edit");
  await expect.poll(() => streams.map(({ destroyed }) => destroyed)).toEqual([true, true, false]);
  page.close();
  await expect.poll(() => streams[2].destroyed).toBe(true);
});

test("an EventSource gets its events, and resumes after the last", async () => {
  const { app } = echoApp(`<p></p><script>const source = new EventSource("/news");
    const say = ({ type, data }) => document.querySelector("p").append(type + "=" + JSON.stringify(data) + " ");
    source.onmessage = say; source.addEventListener("last", (event) => { say(event); source.close(); });</script>`);
  app.get("/news", (req, res) => {
    const last = req.get("Last-Event-ID");
    res.type("text/event-stream");
    if (last) res.write(`event: last\ndata: after ${last}\n\n`);
    else res.end("retry: 1\n: a comment\n\nid: 7\ndata: größe\ndata: two\n\n");
  });
  const page = await open(app, "/");
  await expect.poll(() => page.text).toBe('message="größe\\ntwo" last="after 7"');
});

test("a page with an open stream lets the process end", async () => {
  const script = `import { visit } from "knockform/testing";
    const markup = '<p></p><script>new EventSource("/news").onopen = () => document.body.append("open")</script>';
    const app = (req, res) => req.url === "/" ? res.setHeader("Content-Type", "text/html").end(markup)
      : res.setHeader("Content-Type", "text/event-stream").write(":\\n\\n");
    console.log((await visit(app, "/", { javascript: true })).text);`;
  const options = ["--import", "tsx", "--input-type=module", "--eval", script];
  expect((await promisify(execFile)(process.execPath, options, { timeout: 100_000 })).stdout).toBe("open\n");
});
