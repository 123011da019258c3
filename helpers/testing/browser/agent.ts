/** Sends one request through supertest. */
import { once } from "node:events";
import type { IncomingMessage } from "node:http";
import { type AddressInfo, createServer, Server } from "node:net";
import { Server as SecureServer } from "node:tls";
import { peer } from "../peers.js";
import type { AgentCookies, AgentJar } from "./cookies.js";

/** The little of supertest that is used, so that its types need not be installed. */
export interface AgentRequest extends PromiseLike<Head & { body: unknown }> {
  get(header: string): string | undefined;
  set(headers: Record<string, string>): this;
  send(body: Buffer): this;
  serialize(serializer: (body: Buffer) => Buffer): this;
  redirects(count: number): this;
  buffer(buffers: boolean): this;
  parse(parser: (response: IncomingMessage, done: (error: null, body: Buffer) => void) => void): this;
}

export interface Agent {
  readonly app?: unknown;
  readonly jar?: AgentJar;
}

interface Head {
  readonly status: number;
  readonly headers: Record<string, string | string[] | undefined>;
}

export interface Received extends Head {
  readonly body: Buffer;
  /** The body of an event stream, which has no end to wait for. */
  readonly stream?: IncomingMessage;
}

const LOOPBACK = "127.0.0.1";

export async function agentFor(app: unknown): Promise<Agent> {
  const given = Object(app);
  if (typeof app === "function" || typeof given.address === "function") {
    return (await peer<{ agent(app: unknown): Agent }>("supertest")).agent(app);
  }
  if (typeof given.get === "function" && typeof given.post === "function") return given;
  const fix = app instanceof Promise ? "Await it first." : 'For example: visit(app, "/posts/new").';
  throw new TypeError(`visit takes an Express app, an HTTP server or a supertest agent. ${fix}`);
}

export function cookiesOf(agent: Agent): AgentCookies | undefined {
  const { jar } = agent;
  if (!jar) return undefined;
  // Some versions of supertest start the server as soon as a request is made, so the host is worked out without one.
  if (typeof agent.app === "string") return { jar, host: new URL(agent.app).hostname };
  const { address = "::" } = ((agent.app as Server | undefined)?.address?.() ?? {}) as Partial<AddressInfo>;
  const host = address.includes(":") ? `[${address}]` : address;
  return { jar, host: ["::", "0.0.0.0"].includes(address) ? LOOPBACK : host };
}

/**
 * Listens on loopback, and hands each connection to the application's server. supertest would start that server itself
 * and wait for it to close, which an open event stream prevents, and it would keep the process alive.
 */
async function listenFor(server: Server): Promise<{ url: string; close(): void }> {
  const listener = createServer((socket) => server.emit("connection", socket.unref()));
  await once(listener.listen(0, LOOPBACK), "listening");
  const { port } = listener.address() as AddressInfo;
  return {
    url: `${server instanceof SecureServer ? "https" : "http"}://${LOOPBACK}:${port}`,
    close: () => listener.close(),
  };
}

function receive(request: AgentRequest): Promise<Received> {
  return new Promise((resolve, reject) => {
    request.redirects(0).buffer(true);
    request.parse((response, done) => {
      const { statusCode: status = 0, headers } = response;
      if (headers["content-type"]?.startsWith("text/event-stream")) {
        response.socket.unref();
        // Those who read the stream do so a moment later.
        return resolve({ status, headers, body: Buffer.alloc(0), stream: response.pause() });
      }
      const chunks: Buffer[] = [];
      response.on("data", (chunk) => chunks.push(chunk)).on("end", () => done(null, Buffer.concat(chunks)));
    });
    request.then(
      ({ status, headers, body }) => resolve({ status, headers, body: Buffer.isBuffer(body) ? body : Buffer.alloc(0) }),
      reject,
    );
  });
}

/** Sends a request with the agent's settings, but without its cookies. */
export async function exchange(
  agent: Agent,
  method: string,
  path: string,
  prepare: (request: AgentRequest) => void,
): Promise<Received> {
  const listener = agent.app instanceof Server ? await listenFor(agent.app) : undefined;
  try {
    const sender = Object.create(agent, {
      app: { value: listener?.url ?? agent.app },
      jar: { value: agent.jar && Reflect.construct(agent.jar.constructor, []) },
    });
    const request: AgentRequest = sender[method.toLowerCase()](path);
    prepare(request);
    return await receive(request);
  } finally {
    listener?.close();
  }
}
