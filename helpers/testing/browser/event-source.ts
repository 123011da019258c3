import type { DOMWindow } from "jsdom";

/** Makes properties such as `onerror` work. */
export function callHandlers(target: EventTarget, types: readonly string[]): void {
  for (const type of types) {
    const name: string = `on${type}`;
    target.addEventListener(type, (event) => Reflect.get(target, name)?.call(target, event));
  }
}

/** An `EventSource` on the page's `fetch`. */
export function installEventSource(window: DOMWindow): void {
  const { fetch, setTimeout } = window;
  window.EventSource = class EventSource extends (window.EventTarget as typeof EventTarget) {
    static readonly CONNECTING = 0;
    static readonly OPEN = 1;
    static readonly CLOSED = 2;
    readonly url: string;
    readyState = 0;
    readonly #stop = new AbortController();
    #lastId = "";
    #retry = 3000;

    constructor(url: string) {
      super();
      this.url = new URL(url, window.document.baseURI).href;
      callHandlers(this, ["open", "message", "error"]);
      void this.#connect();
    }

    close(): void {
      this.readyState = 2;
      this.#stop.abort();
    }

    #become(state: number, type: string): void {
      if (this.readyState === 2) return;
      this.readyState = state;
      this.dispatchEvent(new window.Event(type));
    }

    #take(block: string): void {
      const data: string[] = [];
      let type = "";
      for (const [, name, value = ""] of block.matchAll(/^(\w+)(?:: ?(.*))?$/gm)) {
        if (name === "data") data.push(value);
        if (name === "event") type = value;
        if (name === "id") this.#lastId = value;
        if (name === "retry" && /^\d+$/.test(value)) this.#retry = Number(value);
      }
      if (!data.length || this.readyState === 2) return;
      const about = { data: data.join("\n"), lastEventId: this.#lastId, origin: new URL(this.url).origin };
      this.dispatchEvent(new window.MessageEvent(type || "message", about));
    }

    async #connect(): Promise<void> {
      if (this.readyState === 2) return;
      try {
        const headers = { accept: "text/event-stream", ...(this.#lastId && { "last-event-id": this.#lastId }) };
        const { status, headers: given, body } = await fetch(this.url, { headers, signal: this.#stop.signal });
        if (status !== 200 || !given.get("content-type")?.startsWith(headers.accept)) return this.#become(2, "error");
        this.#become(1, "open");
        let rest = "";
        for await (const text of body?.pipeThrough(new TextDecoderStream()) ?? []) {
          const blocks = (rest + text).split(/\r?\n\r?\n/);
          rest = blocks.pop() as string;
          for (const block of blocks) this.#take(block);
        }
      } catch {
        // However it ended, it connects again.
      }
      this.#become(0, "error");
      setTimeout(() => this.#connect(), this.#retry);
    }
  };
}
