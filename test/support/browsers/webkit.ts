import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import path from "node:path";
import { createInterface } from "node:readline";
import { eventually, findProgram, startDeadEnd } from "./system.js";

/** The characters that stand for keys in WebDriver. */
const KEYS = {
  Backspace: "\uE003",
  Tab: "\uE004",
  Enter: "\uE007",
  Escape: "\uE00C",
  Space: " ",
  End: "\uE010",
  Home: "\uE011",
  ArrowLeft: "\uE012",
  ArrowUp: "\uE013",
  ArrowRight: "\uE014",
  ArrowDown: "\uE015",
  Delete: "\uE017",
};

/**
 * Starts a program in a process group of its own. A shell ends the group when its input closes, so nothing outlives
 * this process, however that ends.
 */
function startGroup(command, env) {
  const options = { detached: true, env, stdio: ["pipe", "pipe", "ignore"] };
  const child = spawn("sh", ["-c", '"$@" & read _; kill 0', "sh", ...command], options);
  const closed = once(child, "close");
  return { output: createInterface(child.stdout), stop: () => child.stdin.end() && closed };
}

async function freePort() {
  const { port, close } = await startDeadEnd();
  await close();
  return port;
}

async function request(url, method, body = method === "POST" ? {} : undefined) {
  const response = await fetch(url, { method, body: JSON.stringify(body), signal: AbortSignal.timeout(50_000) });
  const { value } = await response.json();
  if (!response.ok) throw new Error(`WebKit: ${value.error}. ${value.message}`);
  return value;
}

/** Starts a display, the driver and the browser. Each step adds to `undo` what ends it. */
async function startSession({ pageCache, javaScript, proxyPort }, undo) {
  const home = await mkdtemp(path.join(tmpdir(), "knockform-webkit-"));
  undo.push(() => rm(home, { recursive: true, force: true }));
  // Without -noreset, the display restarts whenever its last client leaves, and drops one that is just connecting.
  const screen = startGroup([
    "Xvfb",
    "-noreset",
    "-displayfd",
    "1",
    "-screen",
    "0",
    "1280x1024x24",
    "-nolisten",
    "tcp",
  ]);
  undo.push(screen.stop);
  const [display] = await once(screen.output, "line", { signal: AbortSignal.timeout(50_000) });
  const port = await freePort();
  const driver = startGroup(["WebKitWebDriver", "--host=127.0.0.1", `--port=${port}`], {
    PATH: process.env.PATH,
    HOME: home,
    LANG: "C.UTF-8",
    DISPLAY: `:${display}`,
    // There is no desktop and no graphics card.
    NO_AT_BRIDGE: "1",
    GSETTINGS_BACKEND: "memory",
    WEBKIT_DISABLE_COMPOSITING_MODE: "1",
  });
  undo.push(driver.stop);
  const base = `http://127.0.0.1:${port}`;
  await eventually(() => request(`${base}/status`, "GET"));
  const proxy = `127.0.0.1:${proxyPort}`;
  const args = [
    "--automation",
    `--enable-page-cache=${pageCache}`,
    // The driver needs JavaScript itself, so only the page's own is turned off.
    `--enable-javascript-markup=${javaScript}`,
  ];
  const alwaysMatch = {
    proxy: { proxyType: "manual", httpProxy: proxy, sslProxy: proxy, noProxy: ["127.0.0.1"] },
    "webkitgtk:browserOptions": { args },
  };
  const { sessionId } = await request(`${base}/session`, "POST", { capabilities: { alwaysMatch } });
  return (method, route, body?) => request(`${base}/session/${sessionId}${route}`, method, body);
}

/**
 * Runs in the page, and gives the errors since the last call. The driver reports none and cannot run a script first,
 * so those of a page that is still loading are missed. The window's name holds them, because it outlasts a page.
 */
function takeErrors() {
  const note = (error) => Reflect.set(window, "name", `${window.name}${error}\n`);
  window.onerror = (message) => void note(message);
  window.onunhandledrejection = ({ reason }) => void note(reason);
  const errors = window.name.split("\n").filter(Boolean);
  window.name = "";
  return errors;
}

/** WebKit has one set of cookies and one current window for a session, so a tab is a window that takes its turn. */
function tabsOf(send, first) {
  let current;
  return async () => {
    await send("POST", "/window", { handle: first });
    const { handle } = await send("POST", "/window/new", { type: "window" });
    const errors = [];
    current = undefined;
    const command = async (method, route, body?) => {
      if (current !== handle) await send("POST", "/window", { handle });
      current = handle;
      return send(method, route, body);
    };
    const execute = (expression) => command("POST", "/execute/sync", { script: `return ${expression}`, args: [] });
    const readErrors = async () => errors.push(...(await execute(`(${takeErrors})()`)));
    const perform = (source) => command("POST", "/actions", { actions: [source] });
    const strike = (keys) =>
      perform({
        type: "key",
        id: "keyboard",
        actions: keys.flatMap((value) => ["keyDown", "keyUp"].map((type) => ({ type, value }))),
      });
    return {
      errors,
      goto: (url) => command("POST", "/url", { url }),
      async evaluate(expression) {
        await readErrors();
        return execute(expression);
      },
      clickAt: (x, y) =>
        perform({
          type: "pointer",
          id: "mouse",
          actions: [
            { type: "pointerMove", x, y, duration: 0 },
            { type: "pointerDown", button: 0 },
            { type: "pointerUp", button: 0 },
          ],
        }),
      type: (text) => strike([...text]),
      press: (key) => strike([KEYS[key] ?? key]),
      async chooseFiles(selector, paths) {
        const [id] = Object.values(await command("POST", "/element", { using: "css selector", value: selector }));
        await command("POST", `/element/${id}/value`, { text: paths.join("\n") });
      },
      async close() {
        await readErrors();
        await command("DELETE", "/cookie");
        await command("DELETE", "/window");
      },
    };
  };
}

export const webkit = {
  name: "WebKit",
  missing: !(findProgram("WebKitWebDriver") && findProgram("Xvfb")) && "Install webkit2gtk-driver and xvfb.",
  async start(settings) {
    const undo = [];
    const close = async () => {
      for (const step of undo.toReversed()) await step();
    };
    try {
      const send = await startSession(settings, undo);
      return { openTab: tabsOf(send, await send("GET", "/window")), close };
    } catch (error) {
      await close();
      throw error;
    }
  },
};
