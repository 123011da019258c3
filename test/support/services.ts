import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { serveChromium } from "./chromium.js";

const SERVICES = {
  async chromium(options) {
    const browser = await serveChromium(options);
    return { address: browser.wsEndpoint(), stop: () => browser.close() };
  },
  async postgres() {
    const { createPostgres } = await import("./postgres.js");
    const { destroy, ...address } = await createPostgres();
    return { address, stop: destroy };
  },
};

/** Starts each service when a worker first asks for it through `shared`, and stops them all when the run ends. */
export default async function serveServices(project) {
  const started = new Map();
  // The path is a secret, because whoever asks chooses how the browser is launched.
  const path = `/${randomUUID()}`;
  const server = createServer(async (req, res) => {
    if (req.url !== path) return res.writeHead(404).end();
    try {
      const [name, options] = await json(req);
      const key = JSON.stringify([name, options]);
      if (!started.has(key)) started.set(key, SERVICES[name](options));
      res.end(JSON.stringify((await started.get(key)).address));
    } catch (error) {
      res.writeHead(500).end(String(error));
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  project.provide("services", `http://127.0.0.1:${server.address().port}${path}`);
  return async () => {
    server.close().closeAllConnections();
    for (const { value } of await Promise.allSettled(started.values())) await value?.stop();
  };
}
