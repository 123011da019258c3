import type { DOMWindow } from "jsdom";
import type { Activity } from "./activity.js";
import { installEventSource } from "./event-source.js";
import type { Outgoing, Reply } from "./network.js";
import type { Streams } from "./streams.js";
import { multipart } from "./submission.js";

export type Send = (outgoing: Outgoing) => Promise<Reply>;

/** Sends what a script or an element asked for. */
export async function answer(
  request: Request,
  send: Send,
  streams: Streams,
  signal?: AbortSignal | null,
): Promise<Response> {
  const { url, method, body } = request;
  const { host: _, cookie: __, ...given } = Object.fromEntries(request.headers);
  const bytes = body ? Buffer.from(await request.arrayBuffer()) : undefined;
  const anonymous = request.credentials === "omit";
  const reply = await send({ url: new URL(url), method, headers: given, body: bytes, anonymous });
  // The body has been unpacked already, and the cookies are in the jar, where a script may not see them all.
  const { "content-encoding": _packed, "content-length": _length, "set-cookie": _cookies, ...headers } = reply.headers;
  const whole = reply.body.length ? new Uint8Array(reply.body) : null;
  const content = reply.stream ? streams.read(reply.stream, signal) : whole;
  const response = new Response(content, { status: reply.status, headers });
  return Object.defineProperties(response, { url: { value: reply.url.href }, redirected: { value: reply.redirected } });
}

/** Node's `Request` does not know jsdom's bodies. */
async function requestOf(window: DOMWindow, input: unknown, init: RequestInit = {}): Promise<Request> {
  const headers = new Headers(init.headers ?? (input instanceof Request ? input.headers : undefined));
  let { body } = init;
  let type: string | undefined;
  if (body instanceof window.URLSearchParams) body = new URLSearchParams(String(body));
  else if (body instanceof window.Blob) [type, body] = [(body as Blob).type, await (body as Blob).arrayBuffer()];
  else if (body instanceof window.FormData) {
    const encoded = await multipart(body as FormData);
    [type, body] = [encoded.headers?.["content-type"], new Uint8Array(encoded.body as Buffer)];
  }
  if (type && !headers.has("content-type")) headers.set("content-type", type);
  const target = input instanceof Request ? input : new URL(String(input), window.document.baseURI);
  return new Request(target, { method: init.method, headers, body, credentials: init.credentials });
}

function installFetch(window: DOMWindow, activity: Activity, send: Send, streams: Streams): void {
  const fetch = async (input: unknown, init?: RequestInit): Promise<Response> => {
    const signal = init?.signal ?? (input instanceof Request ? input.signal : undefined);
    if (signal?.aborted) throw signal.reason;
    const response = await answer(await requestOf(window, input, init), send, streams, signal);
    if (signal?.aborted) throw signal.reason;
    // Knockout takes an array from outside the window for an object.
    return Object.assign(response, { json: async () => window.JSON.parse(await response.text()) });
  };
  window.fetch = (input: unknown, init?: RequestInit) => activity.track(fetch(input, init));
}

export function watchXhr(window: DOMWindow, activity: Activity): void {
  const { prototype } = window.XMLHttpRequest as typeof XMLHttpRequest;
  const { open, send } = prototype;
  prototype.open = function (this: XMLHttpRequest, ...given: unknown[]): void {
    // jsdom would send it from another process, to the real network.
    if (given.length > 2 && !given[2]) throw new Error("knockform/testing cannot send a synchronous XMLHttpRequest.");
    Reflect.apply(open, this, given);
  };
  prototype.send = function (this: XMLHttpRequest, body): void {
    send.call(this, body);
    activity.track(
      new Promise((resolve) => {
        this.addEventListener("loadend", resolve);
        window.addEventListener("pagehide", resolve);
      }),
    );
  };
}

/** Adds what a page's scripts expect of a browser and jsdom lacks. */
export function installScriptApis(window: DOMWindow, activity: Activity, send: Send, streams: Streams): void {
  /** A connection would outlive the test, so it stays "connecting" for good. */
  class Unconnected extends (window.EventTarget as typeof EventTarget) {
    readyState = 0;
    close(): void {}
  }
  installFetch(window, activity, send, streams);
  installEventSource(window);
  Object.assign(window, { Headers, Request, Response, WebSocket: Unconnected });
  for (const [name, api] of Object.entries({ ReadableStream, TextDecoder, TextEncoder })) window[name] ??= api;
  window.structuredClone ??= structuredClone;
  window.matchMedia ??= (media: string) => Object.assign(new window.EventTarget(), { media, matches: false }) as never;
  window.Element.prototype.scrollIntoView ??= () => undefined;
}
