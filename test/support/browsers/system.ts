import { once } from "node:events";
import { existsSync } from "node:fs";
import { createServer } from "node:net";
import path from "node:path";
import { vi } from "vitest";

/** The path of the first of some programs that is on the PATH. */
export function findProgram(...names) {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  return names.flatMap((name) => folders.map((folder) => path.join(folder, name))).find(existsSync);
}

/** A server on loopback that hangs up on everyone. As a browser's proxy, it keeps the browser off the network. */
export async function startDeadEnd() {
  const server = createServer((socket) => socket.destroy()).listen(0, "127.0.0.1");
  await once(server, "listening");
  return { port: server.address().port, close: () => new Promise((resolve) => server.close(resolve)) };
}

/** Calls `attempt` until it does not throw, and gives its result. If time runs out, its last error is thrown. */
export function eventually(attempt) {
  return vi.waitFor(attempt, { timeout: 20_000, interval: 20 });
}
