import { once } from "node:events";
import type { AddressInfo } from "node:net";
import { fileURLToPath } from "node:url";
import { createApp } from "./app.js";
import { openDatabase } from "./database/open.js";

const DEFAULT_DATABASE = fileURLToPath(new URL("../data/example.db", import.meta.url));
const GRACE_MS = 2000;

const port = Number(process.env.PORT || 3000);
if (!Number.isInteger(port) || port < 0 || port > 65535) {
  console.error(`PORT must be a number from 0 to 65535, not "${process.env.PORT}".`);
  process.exit(1);
}

const database = await openDatabase(process.env.DATABASE_URL || DEFAULT_DATABASE);
const server = createApp(database).listen(port, "127.0.0.1");

function stop(): void {
  server.close(() => database.db.destroy());
  // Saves get time to finish. A stream of live updates never ends by itself, and its page will connect again.
  setTimeout(() => server.closeAllConnections(), GRACE_MS).unref();
}

try {
  await once(server, "listening");
} catch (error) {
  console.error(`Cannot listen on port ${port}. Set PORT to another. (${error})`);
  process.exit(1);
}
process.on("SIGINT", stop).on("SIGTERM", stop);
console.log(`The knockform example is at http://127.0.0.1:${(server.address() as AddressInfo).port}`);
