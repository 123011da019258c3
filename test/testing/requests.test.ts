import { createServer } from "node:http";
import express from "express";
import { visit } from "knockform/testing";
import supertest from "supertest";
import { expect, test } from "vitest";
import { inChromium } from "../support/browser.js";
import { echoApp } from "./survey.js";

const CONTROLS = `
  <input type="hidden" name="twin" value="0"><label><input type="checkbox" name="twin" value="1"> Twin</label>
  <label>Notes * <textarea name='no"tes'></textarea></label>
  <input name="off" value="x" disabled><fieldset disabled><input name="inside" value="x"></fieldset>
  <select name="prompt"><option disabled selected value="">Choose<option>A</select>
  <select name="first"><option>A<option>B</select>
  <select name="several" multiple aria-label="Several"><option>A<option value="b">B<option>C</select>
  <input type="file" name="none"><input type="file" name="files" multiple aria-label="Files">
  <input type="checkbox" name="bare" checked><input type="radio" name="unpicked"><input value="nameless">
  <button name="do" value="save">Save</button><button name="do" value="draft" formaction="/echo/draft">Draft</button>
  <input name="last" value="é &+">`;

inChromium("beside Chromium", (newPage) => {
  test.each([
    ["urlencoded", 'method="post"'],
    ["multipart", 'method="post" enctype="multipart/form-data"'],
    ["by GET", ""],
  ])("a form that is sent %s makes the same request", async (_name, attributes) => {
    const { app, requests } = echoApp(
      `<form id="f" action="/echo" ${attributes}>${CONTROLS}</form><input form="f" name="outside" value="1">`,
    );
    const server = app.listen(0, "127.0.0.1");
    await new Promise((resolve) => server.on("listening", resolve));
    const url = `http://127.0.0.1:${server.address().port}/`;
    const real = await newPage();
    await real.goto(url);
    await real.getByLabel("Twin").check();
    await real.getByLabel("Notes").fill("one\ntwo");
    await real.getByLabel("Several").selectOption(["A", "b"]);
    await real
      .getByLabel("Files")
      .setInputFiles({ name: 'ä "b".txt', mimeType: "text/plain", buffer: Buffer.from("a\nb") });
    await real.getByText("Draft").click();
    await real.waitForURL(/draft/);
    server.close().closeAllConnections();

    const page = await visit(app, url);
    await page.fill({ Twin: true, Notes: "one\ntwo", Several: ["A", "B"] });
    await page.attach("Files", new File(["a\nb"], 'ä "b".txt', { type: "text/plain" }));
    await page.press("Draft");
    const [theirs, ours] = requests.map(({ method, url, body, headers }) => {
      const [type, boundary = "none"] = headers["content-type"]?.split("; boundary=") ?? [];
      const { host, origin, referer, "sec-fetch-site": site } = headers;
      return { method, url, type, host, origin, referer, site, body: body.split(`--${boundary}`) };
    });
    expect(ours).toEqual(theirs);
    expect(ours.url + ours.body).toContain("outside");
  });
});

function cookieApp() {
  return express()
    .get("/in", (_req, res) => res.cookie("who", "me").redirect("/who?from=in"))
    .get("/who", (req, res) => res.send(`<p>${req.headers.cookie} ${req.headers["accept-language"]}</p>`));
}

test("cookies last across redirects and visits, and belong to one visitor or agent", async () => {
  const page = await visit(cookieApp(), "/in", { headers: { "Accept-Language": "de" } });
  expect([page.path, page.text, page.document.cookie]).toEqual(["/who?from=in", "who=me de", "who=me"]);
  await page.visit("/who");
  expect(page.text).toBe("who=me de");
  expect((await visit(createServer(cookieApp()), "/who")).text).toBe("undefined undefined");
  const agent = supertest.agent(cookieApp());
  await agent.get("/in");
  expect((await visit(agent, "/who")).text).toBe("who=me undefined");
});

test.each([
  [302, "GET", ""],
  [303, "GET", ""],
  [307, "POST", "a=1"],
])("a %i after a post leads to a %s", async (status, method, body) => {
  const { app, requests } = echoApp('<form method="post" action="/go"><input name="a" value="1"></form>');
  app.post("/go", (_req, res) => res.redirect(status, "/echo"));
  await (await visit(app, "/")).submit();
  expect(requests).toMatchObject([{ method, body }]);
});

test("nothing is asked of another site", async () => {
  const other = echoApp("");
  const server = other.app.listen(0, "127.0.0.1");
  await new Promise((resolve) => server.on("listening", resolve));
  const away = `http://127.0.0.1:${server.address().port}/echo`;
  const { app } = echoApp(`<a href="${away}">Away</a><a href="/out">Out</a><form action="${away}"></form>
    <script src="${away}"></script><link rel="stylesheet" href="${away}"><iframe src="${away}"></iframe><p></p>
    <script>new WebSocket("${away.replace("http", "ws")}"); new EventSource("${away}");
      const request = new XMLHttpRequest(); request.open("GET", "${away}"); request.send();
      fetch("${away}").catch(() => document.querySelector("p").append("refused"))</script>`);
  app.get("/out", (_req, res) => res.redirect(away));
  const page = await visit(app, "/", { javascript: true });
  expect(page.text).toContain("refused");
  await expect(page.follow("Away")).rejects.toThrow("outside the application under test");
  await expect(page.submit()).rejects.toThrow("outside the application under test");
  await page.follow("Out");
  server.close();
  expect([page.status, page.headers.location, other.requests]).toEqual([302, away, []]);
});

test("endless redirects fail", async () => {
  const app = express().use((_req, res) => res.redirect("/again"));
  await expect(visit(app, "/")).rejects.toThrow("redirects without end");
});

test("the browser's own checks stop a form, unless the button waives them", async () => {
  const { app, requests } = echoApp(
    '<form action="/echo"><input name="a" required><button>Save</button><button formnovalidate>Skip</button></form>',
  );
  const page = await visit(app, "/");
  await expect(page.press("Save")).rejects.toThrow("A browser would not send this form. a:");
  await page.press("Skip");
  expect([requests.map(({ url }) => url), page.text]).toEqual([["/echo?a="], '{"list":[1]}']);
});
