import type { Script } from "node:vm";
import { type DOMWindow, JSDOM, VirtualConsole } from "jsdom";
import { onLocationChange } from "../../../helpers/testing/browser/location.js";
import { watchNavigation } from "../../../helpers/testing/browser/navigation.js";
import type { Outgoing } from "../server/loopback.js";
import { narrowSearches } from "./selectors.js";

/** Whoever has a frame hears where its document leads, and what it throws. */
export interface Tenant {
  follow(to: Promise<Outgoing | undefined>): void;
  failed(error: unknown): void;
}

const spare: Frame[] = [];

/** Adds what scripts expect of any browser and jsdom lacks. */
function completeWindow(window: DOMWindow): void {
  const matchMedia = () => ({ matches: false });
  Object.assign(window, { TextDecoder, TextEncoder, structuredClone, matchMedia });
  window.Element.prototype.scrollIntoView = () => undefined;
}

/**
 * A jsdom window that is emptied after a run and used again in a later one. A new window for each page would take most
 * of a run's time, because its code starts unoptimised and its memory is freed late.
 */
export class Frame {
  readonly window: DOMWindow;
  private readonly dom: JSDOM;
  private readonly undo: (() => void)[] = [];
  private readonly programs = new Map<Script, () => void>();
  private tenant?: Tenant;

  private constructor() {
    const virtualConsole = new VirtualConsole().on("jsdomError", (error) => {
      // jsdom says of each native submit that it cannot make one. The tab makes it.
      if (!error.message.includes("requestSubmit()")) this.tenant?.failed(error.cause ?? error);
    });
    this.dom = new JSDOM("<!doctype html>", { url: "http://127.0.0.1/", runScripts: "outside-only", virtualConsole });
    this.window = this.dom.window;
    completeWindow(this.window);
    narrowSearches(this.window);
    watchNavigation(this.window, (to) => this.tenant?.follow(to));
    onLocationChange(this.window, (url) => this.tenant?.follow(Promise.resolve({ url })));
    this.noteListeners();
  }

  /** A frame that holds nothing. jsdom has sent its own `load` event by then. */
  static async take(): Promise<Frame> {
    if (spare.length) return spare.pop();
    const frame = new Frame();
    await new Promise((resolve) => frame.window.addEventListener("load", () => setImmediate(resolve)));
    return frame;
  }

  fill(tenant: Tenant, url: URL, markup: string): void {
    const { document } = this.window;
    this.tenant = tenant;
    for (const object of [this.window, document]) {
      const own = new Set(Reflect.ownKeys(object));
      this.undo.push(() => Reflect.ownKeys(object).map((key) => own.has(key) || delete object[key]));
    }
    this.dom.reconfigure({ url: url.href });
    document.documentElement.replaceWith(Object.assign(document.createElement("html"), { lang: "en" }));
    document.documentElement.innerHTML = markup;
  }

  run(script: Script): void {
    if (!this.programs.has(script)) this.programs.set(script, script.runInContext(this.dom.getInternalVMContext()));
    this.programs.get(script).call(this.window);
  }

  giveBack(): void {
    for (const undo of this.undo.splice(0)) undo();
    this.tenant = undefined;
    spare.push(this);
  }

  /** Listeners on the window and the document, and observers, would outlive the markup. */
  private noteListeners(): void {
    const { window, undo } = this;
    for (const target of [window, window.document] as EventTarget[]) {
      const add = target.addEventListener.bind(target);
      target.addEventListener = (...given: Parameters<typeof add>) => {
        add(...given);
        undo.push(() => target.removeEventListener(...given));
      };
    }
    window.MutationObserver = class extends window.MutationObserver {
      constructor(callback: MutationCallback) {
        super(callback);
        undo.push(() => this.disconnect());
      }
    };
  }
}
