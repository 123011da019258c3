import { once } from "node:events";
import express from "express";
import { visit } from "knockform/testing";
import supertest from "supertest";
import { expect, onTestFinished, test, vi } from "vitest";
import { inChromium } from "../support/browser.js";

/** Any path sets the cookies in `set`, runs `run`, redirects to `to`, and shows the cookies that it got. */
function cookieApp() {
  return express().use((req, res) => {
    const query = new URL(req.url, "http://localhost").searchParams;
    if (query.has("set")) res.set("Set-Cookie", query.getAll("set"));
    if (query.has("to")) return res.redirect(query.get("to"));
    res.send(`<p>${req.headers.cookie ?? "none"}</p><script>${query.get("run") ?? ""}</script>`);
  });
}

const setting = (...cookies) => `?${new URLSearchParams(cookies.map((each) => ["set", each]))}`;
const running = (code) => `run=${encodeURIComponent(code)}`;
const names = (header) => header.split("; ").sort().join(" ");

inChromium("beside Chromium", (newPage) => {
  test.each(["127.0.0.1", "localhost"])("the same cookies are kept and sent at %s", async (host) => {
    const app = cookieApp();
    const server = app.listen(0, "127.0.0.1");
    await once(server, "listening");
    onTestFinished(() => server.close().closeAllConnections());
    const origin = `http://${host}:${server.address().port}`;
    const first = setting(
      ...["plain=1; Path=/", "near=1", "secure=1; Secure; Path=/", "secret=1; HttpOnly; Path=/", "deep=1; Path=/a/b"],
      ...[`own=1; Domain=${host}; Path=/`, "parent=1; Domain=shop.localhost; Path=/", "foreign=1; Domain=other.test"],
      ...[
        "twice=top; Path=/",
        "twice=low; Path=/a",
        "old=1; Expires=Thu, 01 Jan 1970 00:00:01 GMT",
        "zero=1; Max-Age=0",
      ],
      ...[
        "later=1; Max-Age=600; Expires=Thu, 01 Jan 1970 00:00:01 GMT",
        "dated=1; Expires=Fri, 01 Jan 2100 00:00:00 GMT",
      ],
      ...["__Host-good=1; Secure; Path=/", "__Host-bad=1; Path=/", "__Secure-bad=1", "loose=1; SameSite=None"],
      ...["strict=1; SameSite=Strict", `large=${"x".repeat(4096)}`, "cleared=1; Path=/", "dropped=1; Path=/"],
    );
    const script = `document.cookie = "script=1; path=/"; document.cookie = "secret=2; path=/";
      document.cookie = "dropped=; max-age=0; path=/"; document.cookie = "sly=1; HttpOnly";`;
    const paths = [
      `/a/start${first}&to=/a/next`,
      `/${setting("cleared=; Max-Age=0; Path=/")}&${running(script)}`,
      ...["/", "/a", "/ab", "/a/b/c"],
    ];
    const real = await newPage();
    const page = await visit(app, origin, { javascript: true });
    for (const path of paths) {
      await real.goto(origin + path);
      await page.visit(path);
      const theirs = [await real.locator("p").textContent(), await real.evaluate("document.cookie")];
      expect([page.text, page.document.cookie].map(names)).toEqual(theirs.map(names));
    }
    expect(page.text).toMatch(/^deep=1; .*twice=low; .*secure=1; secret=1; .*twice=top; .*script=1$/);
  });
});

test.each([
  ["https://shop.test", "domain=1; secure=1"],
  ["http://shop.test", "domain=1"],
])("away from loopback, a Secure cookie needs https: %s", async (origin, sent) => {
  const page = await visit(cookieApp(), `${origin}/${setting("domain=1; Domain=shop.test", "secure=1; Secure")}&to=/`);
  expect(page.text).toBe(sent);
});

test("only a cookie with a Domain goes to another host of the same visitor", async () => {
  const agent = supertest.agent(cookieApp());
  await visit(agent, `http://www.shop.test/${setting("wide=1; Domain=shop.test", "narrow=1")}`);
  expect((await visit(agent, "http://admin.shop.test/")).text).toBe("wide=1");
  expect((await visit(agent, "http://www.shop.test/")).text).toBe("wide=1; narrow=1");
});

test("Max-Age counts from when the cookie was set, however often it is used", async () => {
  vi.useFakeTimers({ toFake: ["Date"] });
  onTestFinished(() => vi.useRealTimers());
  const page = await visit(cookieApp(), `/${setting("a=1; Max-Age=60")}`);
  const seen = [];
  for (const _ of [1, 2]) {
    vi.setSystemTime(Date.now() + 40_000);
    await page.visit("/");
    seen.push(page.text);
  }
  expect(seen).toEqual(["a=1", "none"]);
});

test("fetch and XMLHttpRequest send and keep cookies, unless told to omit them, and never show Set-Cookie", async () => {
  const script = `(async () => {
    const sent = async (reply) => /<p>(.*?)</.exec(await reply.text())[1];
    const first = await fetch("/${setting("a=1; HttpOnly", "b=1")}");
    const omitted = await fetch("/${setting("c=1")}", { credentials: "omit" });
    const request = new XMLHttpRequest();
    request.open("GET", "/${setting("d=1; Expires=Fri, 01 Jan 2100 00:00:00 GMT", "e=1; HttpOnly")}");
    await new Promise((resolve) => { request.onload = resolve; request.send(); });
    const said = [first.headers.has("set-cookie"), await sent(omitted), await sent(await fetch("/")), document.cookie];
    document.querySelector("p").textContent = said.join(" | ");
  })()`;
  const page = await visit(cookieApp(), `/?${running(script)}`, { javascript: true });
  expect(page.text).toBe("false | none | a=1; b=1; d=1; e=1 | b=1; d=1");
});

test("an agent's own requests and its pages are one visitor", async () => {
  const agent = supertest.agent(cookieApp());
  const agentSends = async () => /<p>(.*?)</.exec((await agent.get("/")).text)[1];
  await agent.get(`/${setting("session=1; Secure; HttpOnly", "admin=1; Path=/admin", "theme=dark")}`);
  const script = 'document.cookie = "script=1"; document.cookie = "theme=; max-age=0"';
  const page = await visit(agent, `/${setting("page=1; Secure")}&${running(script)}`, { javascript: true });
  expect([page.text, page.document.cookie]).toEqual(["session=1; theme=dark", "page=1; script=1"]);
  expect(await agentSends()).toBe("page=1; script=1");

  await agent.get(`/${setting("session=; Expires=Thu, 01 Jan 1970 00:00:00 GMT", "page=2")}`);
  await page.visit("/admin");
  expect(names(page.text)).toBe("admin=1 page=2 script=1");
});

test("a Cookie header that the test gives is sent beside the jar's", async () => {
  const page = await visit(cookieApp(), `/${setting("b=2")}&to=/`, { headers: { Cookie: "a=1; b=1" } });
  expect(page.text).toBe("a=1; b=2");
});
