/** jsdom 26 and 27 have no `requestInterceptor`. They load scripts another way, and their XHR would use the real network. */
import type * as Jsdom from "jsdom";
import { callHandlers } from "./event-source.js";

export type Load = (request: Request, element: Element | null) => Promise<Response>;

export function resourceLoader(jsdom: typeof Jsdom, load: Load): Jsdom.ConstructorOptions["resources"] {
  const fetch = async (url: string, element: Element | null): Promise<Buffer> => {
    const response = await load(new Request(url), element);
    if (!response.ok) throw new Error(`Status ${response.status}`);
    // jsdom decodes the bytes as the page says, unless they start with this mark.
    return Buffer.from(`\uFEFF${await response.text()}`);
  };
  return Object.assign(new (Reflect.get(jsdom, "ResourceLoader"))(), {
    fetch: (url: string, { element = null }) => Object.assign(fetch(url, element), { abort: () => undefined }),
  });
}

const EVENTS = ["readystatechange", "loadstart", "load", "error", "abort", "loadend"];

/** An `XMLHttpRequest` on the page's `fetch`. */
export function installXhr(window: Jsdom.DOMWindow): void {
  const { fetch } = window;
  window.XMLHttpRequest = class XMLHttpRequest extends (window.EventTarget as typeof EventTarget) {
    static readonly DONE = 4;
    readonly upload = new window.EventTarget();
    readyState = 0;
    status = 0;
    statusText = "";
    withCredentials = false;
    responseType = "";
    responseURL = "";
    responseText = "";
    response: unknown = "";
    #request = { method: "GET", url: "", headers: new Headers() };
    #reply = new Headers();
    #stop = new AbortController();

    constructor() {
      super();
      callHandlers(this, EVENTS);
    }

    #emit(...types: string[]): void {
      for (const type of types) this.dispatchEvent(new window.ProgressEvent(type));
    }

    open(method: string, url: string): void {
      this.#request = { method: method.toUpperCase(), url, headers: new Headers() };
      this.#stop = new AbortController();
      this.readyState = 1;
      this.#emit("readystatechange");
    }

    setRequestHeader(name: string, value: string): void {
      this.#request.headers.append(name, value);
    }

    overrideMimeType(): void {}

    getResponseHeader(name: string): string | null {
      return this.#reply.get(name);
    }

    getAllResponseHeaders(): string {
      return [...this.#reply].map(([name, value]) => `${name}: ${value}\r\n`).join("");
    }

    abort(): void {
      this.#stop.abort();
    }

    async #take(reply: Response): Promise<void> {
      const bytes = await reply.arrayBuffer();
      const text = Buffer.from(bytes).toString();
      const readers: Record<string, () => unknown> = {
        arraybuffer: () => bytes,
        blob: () => new window.Blob([new Uint8Array(bytes)], { type: reply.headers.get("content-type") ?? "" }),
        document: () => new window.DOMParser().parseFromString(text, "text/html"),
        json: () => window.JSON.parse(text),
      };
      this.#reply = reply.headers;
      Object.assign(this, { status: reply.status, responseURL: reply.url.replace(/#.*/, ""), responseText: text });
      this.response = await Promise.resolve()
        .then(readers[this.responseType] ?? (() => text))
        .catch(() => null);
    }

    send(body?: BodyInit | null): void {
      const { method, url, headers } = this.#request;
      const { signal } = this.#stop;
      const end = (outcome: string): void => {
        this.readyState = 4;
        this.#emit("readystatechange", outcome, "loadend");
      };
      this.#emit("loadstart");
      fetch(url, { method, headers, signal, body: ["GET", "HEAD"].includes(method) ? null : body })
        .then((reply) => this.#take(reply))
        .then(
          () => end("load"),
          () => end(signal.aborted ? "abort" : "error"),
        );
    }
  } as never;
}
