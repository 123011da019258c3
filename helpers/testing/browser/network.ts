import type { IncomingMessage } from "node:http";
import type { CookieJar } from "jsdom";
import { type Agent, exchange } from "./agent.js";
import { cookieHeader } from "./cookies.js";

export interface Outgoing {
  readonly url: URL;
  readonly method?: string;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: Buffer;
  /** Neither sends nor keeps cookies. */
  readonly anonymous?: boolean;
  /** The page that asks. There is none for an address that was typed. */
  readonly from?: Reply;
}

export interface Reply {
  readonly url: URL;
  readonly status: number;
  readonly headers: Record<string, string>;
  readonly body: Buffer;
  /** The body of an event stream. Whoever gets it must read it or destroy it. */
  readonly stream?: IncomingMessage;
  readonly redirected: boolean;
}

const MOST_REDIRECTS = 20;

function contextHeaders({ method = "GET", from }: Outgoing): Record<string, string> {
  if (!from) return { "sec-fetch-site": "none" };
  const secret = from.headers["referrer-policy"] === "no-referrer";
  return {
    "sec-fetch-site": "same-origin",
    ...(!secret && { referer: from.url.href.replace(/#.*/, "") }),
    ...(!["GET", "HEAD"].includes(method) && { origin: from.url.origin }),
  };
}

/** A tab's only way out. Every request goes to the application under test, whatever its address says. */
export class Network {
  constructor(
    private readonly agent: Agent,
    readonly origin: string,
    private readonly headers: Readonly<Record<string, string>>,
    readonly cookies: CookieJar,
  ) {}

  private async once(outgoing: Outgoing, redirected: boolean): Promise<Reply> {
    const { url, method = "GET", body, anonymous } = outgoing;
    const received = await exchange(this.agent, method, url.pathname + url.search, (request) => {
      request.set({ host: request.get("host") ?? url.host, ...contextHeaders(outgoing), ...outgoing.headers });
      request.set(this.headers);
      const stored = anonymous ? "" : this.cookies.getCookieStringSync(url.href);
      if (stored) request.set({ cookie: cookieHeader(String(request.get("cookie") ?? ""), stored) });
      if (body) request.serialize((bytes) => bytes).send(body);
    });
    for (const cookie of (!anonymous && received.headers["set-cookie"]) || []) {
      this.cookies.setCookieSync(cookie, url.href);
    }
    const headers = Object.entries(received.headers).map(([name, value]) => [name, [value].flat().join(", ")]);
    return { ...received, url, headers: Object.fromEntries(headers), redirected };
  }

  /** Follows redirects within the application. One that leads elsewhere is itself the reply. */
  async send(first: Outgoing): Promise<Reply> {
    if (first.url.origin !== this.origin) {
      throw new Error(`${first.url} is outside the application under test, which is at ${this.origin}.`);
    }
    let outgoing = first;
    for (let count = 0; count <= MOST_REDIRECTS; count++) {
      const reply = await this.once(outgoing, count > 0);
      const { status, headers } = reply;
      const url =
        [301, 302, 303, 307, 308].includes(status) && headers.location && new URL(headers.location, reply.url);
      if (!url || url.origin !== this.origin) return reply;
      const { "content-type": _, ...kept } = outgoing.headers ?? {};
      const becomesGet = status === 303 || (status < 303 && outgoing.method === "POST");
      outgoing = becomesGet
        ? { ...outgoing, url, method: "GET", headers: kept, body: undefined }
        : { ...outgoing, url };
    }
    throw new Error(`${first.url.pathname} redirects without end.`);
  }
}
