import { peer } from "./peers.js";

export interface Outgoing {
  readonly url: URL;
  readonly method?: string;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: Buffer;
  /** The page that asks. There is none for an address that was typed. */
  readonly from?: Reply;
}

export interface Reply {
  readonly url: URL;
  readonly status: number;
  readonly headers: Record<string, string>;
  readonly body: Buffer;
  readonly redirected: boolean;
}

/** The little of supertest that is used, so that its types need not be installed. */
interface AgentRequest
  extends PromiseLike<{ status: number; headers: Record<string, string | string[]>; body: unknown }> {
  get(header: string): string | undefined;
  set(headers: Record<string, string>): this;
  send(body: Buffer): this;
  serialize(serializer: (body: Buffer) => Buffer): this;
  redirects(count: number): this;
  responseType(type: string): this;
}

type Agent = Record<string, (path: string) => AgentRequest>;

const MOST_REDIRECTS = 20;

export async function agentFor(app: unknown): Promise<Agent> {
  const given = Object(app);
  if (typeof app === "function" || typeof given.address === "function") {
    return (await peer<{ agent(app: unknown): Agent }>("supertest")).agent(app);
  }
  if (typeof given.get === "function" && typeof given.post === "function") return given;
  const fix = app instanceof Promise ? "Await it first." : 'For example: visit(app, "/posts/new").';
  throw new TypeError(`visit takes an Express app, an HTTP server or a supertest agent. ${fix}`);
}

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
    private readonly onCookie: (cookie: string, url: string) => void,
  ) {}

  private async once(outgoing: Outgoing, redirected: boolean): Promise<Reply> {
    const { url, method = "GET", body } = outgoing;
    const request = (this.agent[method.toLowerCase()] as Agent[string])(url.pathname + url.search);
    request.set({ host: request.get("host") ?? url.host, ...contextHeaders(outgoing), ...outgoing.headers });
    request.set(this.headers).redirects(0).responseType("buffer");
    if (body) request.serialize((bytes) => bytes).send(body);
    const response = await request;
    for (const cookie of response.headers["set-cookie"] ?? []) this.onCookie(cookie, url.href);
    const headers = Object.entries(response.headers).map(([name, value]) => [name, [value].flat().join(", ")]);
    const bytes = Buffer.isBuffer(response.body) ? response.body : Buffer.alloc(0);
    return { url, status: response.status, headers: Object.fromEntries(headers), body: bytes, redirected };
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
      outgoing = becomesGet ? { url, headers: kept, from: outgoing.from } : { ...outgoing, url };
    }
    throw new Error(`${first.url.pathname} redirects without end.`);
  }
}
