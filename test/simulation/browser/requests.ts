import type { DOMWindow } from "jsdom";
import { multipart } from "../../../helpers/testing/browser/submission.js";
import type { Outgoing } from "../server/loopback.js";
import type { Answer, Tab } from "./tab.js";

async function encode(window: DOMWindow, body: unknown): Promise<Pick<Outgoing, "headers" | "body">> {
  if (body == null) return {};
  if (body instanceof window.FormData) return multipart(body as FormData);
  const type = body instanceof window.URLSearchParams ? "application/x-www-form-urlencoded" : "text/plain";
  return { headers: { "content-type": type }, body: Buffer.from(String(body)) };
}

/** A page's `fetch` and `XMLHttpRequest`. */
export class Requests {
  /** What event streams have received and the page has not been given yet. Calling one hands it over. */
  readonly news: (() => void)[] = [];
  /** For each open request, what makes it fail. */
  private readonly open = new Set<() => void>();
  private visit = new AbortController();

  constructor(
    private readonly window: DOMWindow,
    private readonly tab: Tab,
  ) {}

  get isWaiting(): boolean {
    return this.open.size > 0;
  }

  get globals() {
    const { window } = this;
    const send = this.send.bind(this);
    const fetch = async (url: string, init: RequestInit = {}) => {
      if (new Headers(init.headers).get("accept") === "text/event-stream") return this.stream(url, init);
      const answer = await send(url, init);
      if (!answer) throw new window.TypeError("Failed to fetch");
      const { status, headers, text, redirected } = answer;
      const body = { text: async () => text, json: async () => window.JSON.parse(text) };
      return { status, ok: status < 300, url: answer.url.href, redirected, headers: new Headers(headers), ...body };
    };
    class XMLHttpRequest {
      readonly upload = {};
      private readonly init = { url: "", method: "", headers: {} };
      onloadend?: () => void;
      open = (method: string, url: string) => Object.assign(this.init, { method, url });
      setRequestHeader = (name: string, value: string) => Object.assign(this.init.headers, { [name]: value });
      async send(body: BodyInit) {
        const { status = 0, text = "", url = "" } = (await send(this.init.url, { ...this.init, body })) ?? {};
        Object.assign(this, { status, responseText: text, responseURL: String(url) }).onloadend?.();
      }
    }
    return { fetch, XMLHttpRequest, Headers };
  }

  /** The page is left. What it has sent may still reach the server, but it hears no reply. */
  cutOff(): void {
    this.visit.abort();
    this.news.length = 0;
  }

  /** The page is back from the page cache, and learns that its requests have failed. */
  resume(): void {
    this.visit = new AbortController();
    for (const fail of [...this.open]) fail();
  }

  private async outgoing(address: string, { method = "GET", headers, body }: RequestInit): Promise<Outgoing> {
    const url = new URL(address, this.window.document.baseURI);
    const encoded = await encode(this.window, body);
    const all = { ...encoded.headers, ...Object.fromEntries(new Headers(headers)) };
    return { url, method: method.toUpperCase(), headers: all, body: encoded.body };
  }

  private send(url: string, init: RequestInit): Promise<Answer | undefined> {
    const { signal } = this.visit;
    if (signal.aborted && !init.keepalive) return new Promise((resolve) => this.open.add(() => resolve(undefined)));
    return new Promise((resolve) => {
      const end = (answer?: Answer) => this.open.delete(end) && resolve(answer);
      this.open.add(end);
      const { watcher } = this.tab;
      const asks = init.body instanceof this.window.URLSearchParams && init.body.get("_intent") === "check";
      const watch = asks ? watcher.asking() : watcher.sending((init.method ?? "GET").toUpperCase() !== "GET");
      const options = { watch, signal: init.keepalive ? undefined : signal };
      this.tab.request(this.outgoing(url, init), options).then((answer) => signal.aborted || end(answer));
    });
  }

  private async stream(url: string, init: RequestInit) {
    const { signal } = this.visit;
    const response = await this.tab.network.stream(this.tab.withHeaders(await this.outgoing(url, init)));
    const body = new ReadableStream({
      start: (controller) => {
        let isOpen = true;
        const fail = () => {
          isOpen = false;
          controller.error(new TypeError("The connection was closed."));
          response.destroy();
        };
        response.on("data", (text: string) => {
          this.tab.watcher.received(text);
          if (!signal.aborted) this.news.push(() => isOpen && controller.enqueue(Buffer.from(text)));
        });
        init.signal?.addEventListener("abort", fail);
        this.window.addEventListener("pageshow", ({ persisted }) => persisted && fail());
        signal.addEventListener("abort", () => response.destroy());
        if (init.signal?.aborted || signal.aborted) fail();
      },
    });
    const status = response.statusCode as number;
    return { status, ok: status < 300, headers: new Headers(response.headers), body };
  }
}
