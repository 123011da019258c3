import { randomInt } from "node:crypto";
import { createServer } from "node:net";

/**
 * A free port for a server that stops and comes back. It is below the ports that the system hands out by itself,
 * because any connection or server of another test could be given one of those in the meantime.
 */
export async function lastingPort(): Promise<number> {
  const port = randomInt(11_000, 32_000);
  const server = createServer();
  const isFree = await new Promise((resolve, reject) => {
    server.on("error", (error: NodeJS.ErrnoException) =>
      error.code === "EADDRINUSE" ? resolve(false) : reject(error),
    );
    server.listen(port, "127.0.0.1", () => server.close(() => resolve(true)));
  });
  return isFree ? port : lastingPort();
}
