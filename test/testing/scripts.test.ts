import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { visit } from "knockform/testing";
import { expect, test } from "vitest";
import { echoApp } from "./survey.js";

/** A page whose one button runs some code. */
async function withButton(code) {
  const { app, requests } = echoApp(`<form action="/echo/form"></form><button>Go</button><p></p>
    <script>const say = (text) => document.querySelector("p").append(text);
    document.querySelector("button").onclick = () => { ${code} };</script>`);
  return { page: await visit(app, "/", { javascript: true }), requests };
}

test.each([
  ['location.assign("/echo/a")', "/echo/a"],
  ['location.href = "echo/b"', "/echo/b"],
  ['setTimeout(() => { window.location = "/echo/c"; }, 20)', "/echo/c"],
  ["document.forms[0].submit()", "/echo/form"],
  ['location.assign("#part")', "/"],
  ['location.pathname = "/echo/d"', "/echo/d"],
  ['location.search = "a=1"', "/?a=1"],
])("%s leads to %s", async (code, path) => {
  const { page } = await withButton(code);
  await page.press("Go");
  expect(page.path).toBe(path);
});

test("an action waits for a chain of fetches, whose JSON belongs to the page", async () => {
  const { page, requests } = await withButton(`
    fetch("/echo", { method: "PUT", headers: { "Content-Type": "application/json" }, body: '{"a":1}' })
      .then(() => fetch("/echo")).then((reply) => reply.json()).then(({ list }) => say(list instanceof Array));`);
  await page.press("Go");
  expect(page.text).toBe("Go true");
  expect(requests[0]).toMatchObject({ method: "PUT", body: '{"a":1}', headers: { origin: "http://localhost" } });
});

test("a question is accepted unless the test declines it", async () => {
  const { page } = await withButton('say(confirm("Sure?"))');
  await page.press("Go", { confirm: false });
  await page.press("Go");
  expect(page.text).toBe("Go falsetrue");
});

test("storage outlives a reload", async () => {
  const { page } = await withButton(
    'if (sessionStorage.a) say(sessionStorage.a); else { sessionStorage.a = "kept"; location.reload(); }',
  );
  await page.press("Go");
  await page.press("Go");
  expect(page.text).toBe("Go kept");
});

test.each([
  ['throw new Error("broken")', "broken"],
  ['setTimeout(() => { throw new Error("later"); })', "later"],
  ['new XMLHttpRequest().open("GET", "/echo", false)', "synchronous"],
])("an error in a script fails the action: %s", async (code, message) => {
  await expect((await withButton(code)).page.press("Go")).rejects.toThrow(message);
});

test.each([
  ['<script src="/missing.js"></script>', "missing.js"],
  ['<script type="module">import "./missing.js";</script>', "missing.js: status 404"],
  ['<script type="module">throw new Error("in a module");</script>', "in a module"],
])("a script that cannot run fails the visit: %s", async (markup, message) => {
  await expect(visit(echoApp(markup).app, "/", { javascript: true })).rejects.toThrow(message);
});

test("modules run with their imports, in order, after the page is parsed and before it is ready", async () => {
  const { app } = echoApp(`<script type="module" src="/js/main.js"></script>
    <script type="module">say("<inline>");</script><p></p>
    <script>var say = (text) => document.querySelector("p").append(text + " ");
    say("classic"); document.addEventListener("DOMContentLoaded", () => say("ready"));</script>`);
  app.get("/js/main.js", (_req, res) => res.send('import { word } from "./word.js"; say(word);'));
  app.get("/js/word.js", (_req, res) => res.send('export const word = "größe";'));
  expect((await visit(app, "/", { javascript: true })).text).toBe("classic größe <inline> ready");
});

test("a page that is left open, with its timers running, lets the process end", async () => {
  const script = `import { visit } from "knockform/testing";
    const markup = "<p>done</p><script>setInterval(() => {}, 5); setTimeout(() => {}, 1e9); (function go() { requestAnimationFrame(go); })()</script>";
    const app = (req, res) => res.setHeader("Content-Type", "text/html").end(markup);
    console.log((await visit(app, "/", { javascript: true })).text);`;
  const options = ["--import", "tsx", "--input-type=module", "--eval", script];
  expect((await promisify(execFile)(process.execPath, options, { timeout: 55_000 })).stdout).toBe("done\n");
});
