import type * as Jsdom from "jsdom";
import { Activity } from "./activity.js";
import type { VisitOptions } from "./api.js";
import { bundleModule, MODULE_CODE, withoutModules } from "./modules.js";
import { watchNavigation } from "./navigation.js";
import { agentFor, Network, type Outgoing, type Reply } from "./network.js";
import { peer } from "./peers.js";
import { answer, lendScriptApis, type Send } from "./script-apis.js";

const STORAGES = ["localStorage", "sessionStorage"] as const;

/** Anything but HTML is shown as text, as a browser shows it. */
function markupOf({ headers, body }: Reply): string | Buffer {
  if (headers["content-type"]?.includes("html")) return body;
  return `<pre>${String(body).replaceAll("&", "&amp;").replaceAll("<", "&lt;")}</pre>`;
}

/** Loads pages into jsdom, one after another. */
export class Tab {
  readonly activity = new Activity();
  reply!: Reply;
  status = 0;
  /** The answer to the page's `confirm`. */
  confirms = true;
  private current?: Jsdom.DOMWindow;
  private stopTimers?: () => void;
  private navigations = 0;

  private constructor(
    private readonly jsdom: typeof Jsdom,
    private readonly network: Network,
    private readonly cookieJar: Jsdom.CookieJar,
    readonly javascript: boolean,
  ) {}

  static async open(app: unknown, origin: string, { javascript = false, headers = {} }: VisitOptions): Promise<Tab> {
    const agent = await agentFor(app);
    const jsdom = await peer<typeof Jsdom>("jsdom");
    if (javascript && !jsdom.requestInterceptor) {
      throw new Error("Running scripts needs jsdom 29 or later. Run: npm install --save-dev jsdom@29");
    }
    // The agent sends the cookies. This copy is for `document.cookie`.
    const jar = new jsdom.CookieJar();
    const keep = (cookie: string, url: string): unknown => jar.setCookieSync(cookie, url, { ignoreError: true });
    return new Tab(jsdom, new Network(agent, origin, headers, keep), jar, javascript);
  }

  get window(): Jsdom.DOMWindow {
    if (!this.current) throw new Error("This page has been closed.");
    return this.current;
  }

  visit(path: string): Promise<void> {
    this.navigate(Promise.resolve({ url: new URL(path, this.network.origin) }));
    return this.activity.settled();
  }

  close(): void {
    this.navigations++;
    this.current?.dispatchEvent(new this.current.PageTransitionEvent("pagehide"));
    this.stopTimers?.();
    // Not `window.close()`, which empties the document under scripts that still await a reply.
    this.current = undefined;
  }

  private navigate(to: Promise<Outgoing | undefined>, from?: Reply): void {
    const load = async (): Promise<void> => {
      const outgoing = await to;
      if (!outgoing) return;
      const number = ++this.navigations;
      const headers = { accept: "text/html,application/xhtml+xml,*/*;q=0.8", ...outgoing.headers };
      const reply = await this.network.send({ ...outgoing, headers, from });
      if (number !== this.navigations) return;
      this.status = reply.status;
      if (reply.status !== 204 || !this.current) await this.show(reply);
    };
    this.activity.track(load().catch((error) => this.activity.fail(error)));
  }

  private sender(from: Reply): Send {
    return async (outgoing) => {
      // A page that was left hears no more.
      if (from !== this.reply || !this.current) throw new TypeError("The page has been left.");
      const reply = await this.network.send({ ...outgoing, from });
      const isCheck = outgoing.body?.subarray(0, 14).toString() === "_intent=check&";
      if (from === this.reply && outgoing.method !== "GET" && !isCheck) this.status = reply.status;
      return reply;
    };
  }

  /** Only scripts and their requests are loaded, and only from the application. */
  private resources(send: Send): Jsdom.ConstructorOptions["resources"] {
    const intercept = this.jsdom.requestInterceptor(async (request, { element }) => {
      const isOwnScript = element?.localName === "script" && new URL(request.url).origin === this.network.origin;
      if (element && !isOwnScript) return new Response("");
      const module = element?.getAttribute(MODULE_CODE);
      if (module == null) return this.activity.track(answer(request, send));
      const code = await bundleModule(module, request.url, send).catch((error) => this.activity.fail(error));
      return new Response(code ?? "");
    });
    return { interceptors: [intercept] };
  }

  private console(): Jsdom.VirtualConsole {
    return new this.jsdom.VirtualConsole().forwardTo(console, { jsdomErrors: "none" }).on("jsdomError", (error) => {
      const { type, cause } = error as Error & { type: string };
      if (type === "resource-loading") this.activity.fail(error);
      if (type === "unhandled-exception") this.activity.fail(cause);
    });
  }

  private show(reply: Reply): Promise<unknown> {
    const previous = this.current;
    const send = this.sender(reply);
    this.close();
    this.reply = reply;
    const beforeParse = (window: Jsdom.DOMWindow): void => {
      this.current = window;
      watchNavigation(window, (to) => this.current === window && this.navigate(to, reply));
      if (!this.javascript) return;
      this.stopTimers = this.activity.lendTimers(window);
      lendScriptApis(window, this.activity, send);
      window.confirm = () => this.confirms;
      for (const name of STORAGES) Object.assign(window[name], { ...previous?.[name] });
    };
    const markup = this.javascript ? withoutModules(this.jsdom, markupOf(reply), reply.url) : markupOf(reply);
    const { window } = new this.jsdom.JSDOM(markup, {
      url: reply.url.href,
      contentType: `text/html;${reply.headers["content-type"]?.match(/charset=[\w-]+/)?.[0] ?? "charset=utf-8"}`,
      cookieJar: this.cookieJar,
      virtualConsole: this.console(),
      beforeParse,
      ...(this.javascript && { runScripts: "dangerously", pretendToBeVisual: true, resources: this.resources(send) }),
    });
    return new Promise((resolve) => window.addEventListener("load", resolve));
  }
}
