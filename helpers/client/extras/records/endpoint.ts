import type { Data, Id } from "../../../model/shape.js";
import { isUpload } from "../../../model/types/files.js";
import { core, type Outgoing, type Reply } from "../../core/for-extras.js";
import { flatten } from "./flatten.js";
import { type Action, type Call, pageHooks, type RemoteOptions } from "./hooks.js";

const METHODS: Partial<Record<Action, string>> = { create: "POST", update: "PATCH", destroy: "DELETE" };

/** A collection's address, unless the `url` option gives another. */
export interface Home {
  readonly url: string;
  /** It is one record's address, with no id in it. */
  readonly singular?: boolean;
  readonly csrfToken?: string;
}

export function withQuery(url: string, query: object | undefined): string {
  const entries = query && Symbol.iterator in query ? query : flatten(query);
  const text = String(new URLSearchParams(entries as string[][]));
  return text ? `${url}${url.includes("?") ? "&" : "?"}${text}` : url;
}

/** Rails puts its token in the page's head. It goes to no other site. */
function tokenInPage(url: string): string | undefined {
  if (typeof document === "undefined" || new URL(url, document.baseURI).origin !== window.location.origin) return;
  return document.querySelector<HTMLMetaElement>("meta[name=csrf-token]")?.content;
}

/** JSON cannot hold a file. */
function encode(body: object | undefined): Outgoing["body"] {
  if (!body || Symbol.iterator in body) return body as FormData | undefined;
  const entries = flatten(body);
  if (!entries.some(([, value]) => isUpload(value))) return body as Data;
  const data = new FormData();
  for (const [name, value] of entries) data.append(name, value);
  return data;
}

/** A REST resource, with the hooks that adapt it. */
export class Endpoint {
  constructor(
    public own: RemoteOptions,
    readonly home: () => Home,
    private readonly usualHeaders?: () => Outgoing["headers"],
  ) {}

  private get hooks(): RemoteOptions {
    return { ...pageHooks, ...this.own };
  }

  call(action: Action, id?: Id | null, viewmodel?: object): Call {
    const { url, singular } = this.own.url === undefined ? this.home() : { url: this.own.url, singular: false };
    const segment = action === "new" || action === "events" ? action : singular ? null : id;
    const tail = segment == null ? "$&" : `/${encodeURIComponent(segment)}`;
    const method = METHODS[action] ?? "GET";
    return { action, method, url: url.replace(/\/?(?=\?|$)/, tail), id: id ?? undefined, viewmodel } as Call;
  }

  /** `native` is what a form would send by itself, which stands unless a hook says where else to go. */
  request(call: Call, given?: object, native?: Outgoing): Outgoing {
    const { hooks } = this;
    const [chosenUrl, chosenMethod] = [hooks.urlFor?.(call), hooks.methodFor?.(call)?.toUpperCase()];
    const route = native && !chosenUrl && !chosenMethod ? native : call;
    const [url, method] = [chosenUrl || route.url, chosenMethod || route.method];
    if (native && (chosenMethod || method !== native.method)) (given as FormData | undefined)?.delete("_method");
    const token = method === "GET" ? undefined : (this.home().csrfToken ?? tokenInPage(url));
    const added = [pageHooks, this.own].map(({ headers }) => (typeof headers === "function" ? headers(call) : headers));
    const headers = Object.assign(
      token ? { "X-CSRF-Token": token } : {},
      this.usualHeaders?.(),
      native?.headers,
      ...added,
    );
    const body = (given && (hooks.request?.(given as Data, call) ?? given)) as object | undefined;
    if (method === "GET") return { url: withQuery(url, body), method, headers };
    return { url, method, headers, body: encode(body) };
  }

  reshape(reply: Reply, call: Call): Reply {
    const { body, status } = reply;
    if (body) reply.body = (this.hooks.reply?.(body, { ...call, status }) ?? body) as Data;
    return reply;
  }

  async send(call: Call, body?: object): Promise<Reply> {
    // A list sends its deletions as the page is left, and the browser would cancel them.
    const keepalive = call.action === "destroy";
    return this.reshape(await core.send({ ...this.request(call, body), keepalive }), call);
  }
}
