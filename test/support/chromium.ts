import { existsSync } from "node:fs";
import path from "node:path";
import { chromium } from "playwright-core";

/** The `CHROMIUM` setting, or the first Chromium on the PATH. */
export const chromiumPath =
  process.env.CHROMIUM ??
  (process.env.PATH ?? "")
    .split(path.delimiter)
    .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => path.join(folder, name)))
    .find(existsSync);

// A test talks to its own servers and to nothing else.
const QUIET = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-quic",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
];

export function launchChromium(options = {}) {
  return chromium.launch({ executablePath: chromiumPath, args: QUIET, ...options });
}
