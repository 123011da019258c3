import { once } from "node:events";
import { Script } from "node:vm";
import { type DOMWindow, JSDOM, VirtualConsole } from "jsdom";
import { chooseFiles } from "../../../helpers/testing/jsdom-internals.js";
import { watchNavigation } from "../../../helpers/testing/navigation.js";
import { Requests } from "./requests.js";
import type { Answer, Tab } from "./tab.js";
import { Timers } from "./timers.js";

export type NavigationType = "navigate" | "reload" | "back_forward";

/** The scripts that the application has served, compiled once for all runs. */
const scripts = new Map<string, Script>();

/** Fetches the scripts that some markup names, in order. */
export async function scriptsOf({ text, url }: Answer, { network }: Tab): Promise<Script[]> {
  const paths = [...text.matchAll(/<script src="([^"]+)"/g)].map(([, path]) => path);
  for (const path of paths.filter((each) => !scripts.has(each))) {
    const reply = await network.send({ url: new URL(path, url) });
    scripts.set(path, new Script(reply.text, { filename: path }));
  }
  return paths.map((path) => scripts.get(path));
}

function dataTransferOf({ document }: DOMWindow) {
  return class DataTransfer {
    private readonly input = Object.assign(document.createElement("input"), { type: "file" });
    readonly files = this.input.files as FileList;
    readonly items = { add: (file: File) => chooseFiles(this.input, [...this.files, file]) };
  };
}

/** One loaded document with its scripts. It can be left, and shown again from the page cache. */
export class Page {
  readonly window: DOMWindow;
  readonly requests: Requests;
  readonly timers: Timers;
  readonly loaded: Promise<unknown>;
  private visible = true;

  constructor(tab: Tab, { text, url }: Answer, code: readonly Script[], type: NavigationType, state: unknown) {
    const virtualConsole = new VirtualConsole().on("jsdomError", (error) => {
      // jsdom says of each native submit that it cannot make one. The tab makes it.
      if (!error.message.includes("requestSubmit()")) tab.watcher.failed(error.cause ?? error);
    });
    const dom = new JSDOM(text, { url: url.href, runScripts: "outside-only", cookieJar: tab.cookies, virtualConsole });
    const { window } = dom;
    this.window = window;
    this.requests = new Requests(window, tab);
    this.timers = new Timers(tab.now);
    this.loaded = once(window, "load");

    Object.assign(window, this.requests.globals, this.timers.globals, { TextDecoder, TextEncoder, structuredClone });
    window.DataTransfer = dataTransferOf(window);
    window.Date.now = tab.now;
    window.performance.getEntriesByType = (kind) => (kind === "navigation" ? [{ type }] : []);
    window.matchMedia = () => ({ matches: false });
    window.Element.prototype.scrollIntoView = () => undefined;
    for (const [name, value] of Object.entries(tab.storages)) Object.defineProperty(window, name, { value });
    Object.defineProperties(window.document, {
      hidden: { get: () => !this.visible },
      visibilityState: { get: () => (this.visible ? "visible" : "hidden") },
    });
    if (state != null) window.history.replaceState(window.JSON.parse(JSON.stringify(state)), "");
    watchNavigation(window, (to) => this.visible && tab.follow(to));
    window.document.addEventListener("knockform:saved", () => tab.watcher.saidSaved());
    for (const script of code) script.runInContext(dom.getInternalVMContext());
  }

  hide(persisted: boolean): void {
    this.requests.cutOff();
    this.window.dispatchEvent(new this.window.PageTransitionEvent("pagehide", { persisted }));
    this.setVisible(false);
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
