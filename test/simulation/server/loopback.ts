import { once } from "node:events";
import { Agent, createServer, type IncomingMessage, type RequestListener, request } from "node:http";
import type { AddressInfo, Socket } from "node:net";

export interface Outgoing {
  readonly url: URL;
  readonly method?: string;
  readonly headers?: Record<string, string>;
  readonly body?: Buffer;
}

export type Loopback = Awaited<ReturnType<typeof listen>>;

/** One HTTP server for every run. A run puts its application in `app`. */
export async function listen() {
  const sockets = new Map<number | undefined, Socket>();
  const server = createServer({ keepAliveTimeout: 0 }, (req, res) => loopback.app?.(req, res));
  server.on("connection", (socket) => {
    const port = socket.remotePort;
    sockets.set(port, socket);
    socket.on("close", () => sockets.get(port) === socket && sockets.delete(port));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address() as AddressInfo;
  const agent = new Agent({ keepAlive: true });

  const loopback = {
    app: undefined as RequestListener | undefined,
    origin: `http://127.0.0.1:${port}`,
    /** Resolves when the reply's headers have come. Whatever its address says, a request goes to this server. */
    request: ({ url, method, headers, body }: Outgoing) =>
      new Promise<IncomingMessage>((resolve, reject) => {
        const path = url.pathname + url.search;
        request({ host: "127.0.0.1", port, path, method, headers, agent }, resolve).on("error", reject).end(body);
      }),
    /** Whether the server has written something to an open reply that has not arrived yet. */
    isBehind: ({ socket }: IncomingMessage) =>
      !!socket && !socket.destroyed && socket.bytesRead < (sockets.get(socket.localPort)?.bytesWritten ?? 0),
    close() {
      agent.destroy();
      server.close().closeAllConnections();
    },
  };
  return loopback;
}
