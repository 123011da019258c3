import type * as Jsdom from "jsdom";
import type { VisitOptions } from "../api.js";
import { peer } from "../peers.js";
import { Activity } from "./activity.js";
import { agentFor, cookiesOf } from "./agent.js";
import { cookieJarFor } from "./cookies.js";
import { onLocationChange } from "./location.js";
import { bundleModule, MODULE_CODE, withoutModules } from "./modules.js";
import { watchNavigation } from "./navigation.js";
import { Network, type Outgoing, type Reply } from "./network.js";
import { installXhr, type Load, resourceLoader } from "./older-jsdom.js";
import { answer, installScriptApis, type Send, watchXhr } from "./script-apis.js";
import { Streams } from "./streams.js";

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
  private streams?: Streams;
  private navigations = 0;

  private constructor(
    private readonly jsdom: typeof Jsdom,
    private readonly network: Network,
    readonly javascript: boolean,
  ) {}

  static async open(app: unknown, origin: string, { javascript = false, headers = {} }: VisitOptions): Promise<Tab> {
    const agent = await agentFor(app);
    const jsdom = await peer<typeof Jsdom>("jsdom");
    const cookies = cookieJarFor(jsdom, cookiesOf(agent));
    return new Tab(jsdom, new Network(agent, origin, headers, cookies), javascript);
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
    this.streams?.close();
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
      reply.stream?.destroy();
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
  private resources(send: Send, streams: Streams): Jsdom.ConstructorOptions["resources"] {
    const load: Load = async (request, element) => {
      const isOwnScript = element?.localName === "script" && new URL(request.url).origin === this.network.origin;
      if (element && !isOwnScript) return new Response("");
      const module = element?.getAttribute(MODULE_CODE);
      if (module == null) return this.activity.track(answer(request, send, streams));
      const code = await bundleModule(module, request.url, send).catch((error) => this.activity.fail(error));
      return new Response(code ?? "");
    };
    if (!this.jsdom.requestInterceptor) return resourceLoader(this.jsdom, load);
    return { interceptors: [this.jsdom.requestInterceptor((request, { element }) => load(request, element))] };
  }

  private console(): Jsdom.VirtualConsole {
    const virtual = new this.jsdom.VirtualConsole();
    for (const name of Object.keys(console) as "log"[]) virtual.on(name, (...given) => console[name](...given));
    return virtual.on("jsdomError", (error) => {
      // jsdom 26 has spaces in a type, and `detail` for `cause`.
      const { type = "", cause, detail } = error as Error & { type?: string; detail?: unknown };
      if (/^resource.loading$/.test(type)) this.activity.fail(error);
      if (/^unhandled.exception$/.test(type)) this.activity.fail(cause ?? detail);
    });
  }

  private show(reply: Reply): Promise<unknown> {
    const previous = this.current;
    const send = this.sender(reply);
    this.close();
    this.reply = reply;
    const streams = new Streams(this.activity);
    this.streams = streams;
    const beforeParse = (window: Jsdom.DOMWindow): void => {
      this.current = window;
      const leave = (to: Promise<Outgoing | undefined>): unknown => this.current === window && this.navigate(to, reply);
      watchNavigation(window, leave);
      if (!this.javascript) return;
      onLocationChange(window, (url) => leave(Promise.resolve({ url })));
      this.stopTimers = this.activity.installTimers(window);
      installScriptApis(window, this.activity, send, streams);
      if (!this.jsdom.requestInterceptor) installXhr(window);
      watchXhr(window, this.activity);
      window.confirm = () => this.confirms;
      for (const name of STORAGES) Object.assign(window[name], { ...previous?.[name] });
    };
    const markup = this.javascript ? withoutModules(this.jsdom, markupOf(reply), reply.url) : markupOf(reply);
    const { window } = new this.jsdom.JSDOM(markup, {
      url: reply.url.href,
      contentType: `text/html;${reply.headers["content-type"]?.match(/charset=[\w-]+/)?.[0] ?? "charset=utf-8"}`,
      cookieJar: this.network.cookies,
      virtualConsole: this.console(),
      beforeParse,
      ...(this.javascript && {
        runScripts: "dangerously",
        pretendToBeVisual: true,
        resources: this.resources(send, streams),
      }),
    });
    return new Promise((resolve) => window.addEventListener("load", resolve));
  }
}
