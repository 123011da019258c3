import { Script } from "node:vm";
import type { DOMWindow } from "jsdom";
import type { Frame } from "./frame.js";
import { Requests } from "./requests.js";
import type { Answer, Tab } from "./tab.js";
import { Timers } from "./timers.js";

export type NavigationType = "navigate" | "reload" | "back_forward";

/** The scripts that the application has served, compiled once for all runs. Each gives a function that runs it. */
const scripts = new Map<string, Script>();

/** Fetches the scripts that some markup names, in order. */
export async function scriptsOf({ text, url }: Answer, { network }: Tab): Promise<Script[]> {
  const paths = [...text.matchAll(/<script src="([^"]+)"/g)].map(([, path]) => path);
  for (const path of paths.filter((each) => !scripts.has(each))) {
    const reply = await network.send({ url: new URL(path, url) });
    scripts.set(path, new Script(`(function () {${reply.text}\n})`, { filename: path }));
  }
  return paths.map((path) => scripts.get(path));
}

/** One loaded document with its scripts. It can be left, and shown again from the page cache. */
export class Page {
  readonly window: DOMWindow;
  readonly requests: Requests;
  readonly timers: Timers;
  private visible = true;
  private readyState = "loading";

  constructor(
    tab: Tab,
    private readonly frame: Frame,
    { text, url }: Answer,
    type: NavigationType,
    state: unknown,
  ) {
    const { window } = frame;
    this.window = window;
    this.requests = new Requests(window, tab);
    this.timers = new Timers(tab.now);
    frame.fill(
      { follow: (to) => this.visible && tab.follow(to), failed: (error) => tab.watcher.failed(error) },
      url,
      text,
    );

    Object.assign(window, this.requests.globals, this.timers.globals);
    window.Date.now = tab.now;
    window.performance.getEntriesByType = (kind) => (kind === "navigation" ? [{ type }] : []);
    const define = (object: object, name: string, get: () => unknown, set?: (value: string) => void) =>
      Object.defineProperty(object, name, { get, set, configurable: true });
    for (const [name, storage] of Object.entries(tab.storages)) define(window, name, () => storage);
    const { document } = window;
    define(document, "readyState", () => this.readyState);
    define(document, "hidden", () => !this.visible);
    define(document, "visibilityState", () => (this.visible ? "visible" : "hidden"));
    define(
      document,
      "cookie",
      () => tab.cookies.getCookieStringSync(url.href, { http: false }),
      (cookie) => tab.cookies.setCookieSync(cookie, url.href, { http: false, ignoreError: true }),
    );
    window.history.replaceState(window.JSON.parse(JSON.stringify(state ?? null)), "");
    window.history.pushState = (next) => {
      tab.pushStep(window.history.state);
      window.history.replaceState(next, "");
    };
    window.history.back = () => void window.setTimeout(() => tab.traverse(-1, "the page cache"));
    window.addEventListener(
      "click",
      ({ target }) => (target as Element).getAttribute("data-does") === "save" && tab.watcher.pressedSave(),
      true,
    );
    document.addEventListener("knockform:saved", () => tab.watcher.saidSaved());
  }

  /** Runs the scripts, and sends the events of a page that has loaded. Each `await` lets microtasks run between. */
  async start(code: readonly Script[]): Promise<void> {
    const { window } = this;
    for (const script of code) await this.frame.run(script);
    this.readyState = "interactive";
    await window.document.dispatchEvent(new window.Event("DOMContentLoaded", { bubbles: true }));
    this.readyState = "complete";
    await window.dispatchEvent(new window.Event("load"));
    window.dispatchEvent(new window.PageTransitionEvent("pageshow"));
  }

  hide(persisted: boolean): void {
    this.requests.cutOff();
    this.window.dispatchEvent(new this.window.PageTransitionEvent("pagehide", { persisted }));
    this.setVisible(false);
  }

  /** Back or Forward has come to another entry of this same document. */
  pop(state: unknown): void {
    this.window.history.replaceState(state, "");
    this.window.dispatchEvent(new this.window.PopStateEvent("popstate", { state }));
  }

  showAgain(): void {
    this.requests.resume();
    this.setVisible(true);
    this.window.dispatchEvent(new this.window.PageTransitionEvent("pageshow", { persisted: true }));
  }

  private setVisible(visible: boolean): void {
    this.visible = visible;
    this.window.document.dispatchEvent(new this.window.Event("visibilitychange", { bubbles: true }));
  }
}
