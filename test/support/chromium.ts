import { existsSync } from "node:fs";
import path from "node:path";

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

// Chromium reads only the last --disable-features, so the first two lines repeat what Playwright turns off.
const UNWANTED = [
  "AimEnabled,AvoidCorsURLLoaderRestartOnRedirect,AvoidUnnecessaryBeforeUnloadCheckSync,DestroyProfileOnBrowserClose,HttpsFirstBalancedModeAutoEnable,HttpsUpgrades,LensOverlay",
  "MediaRouter,NetworkTimeServiceQuerying,OptimizationHints,PaintHolding,PreconnectToSearch,SuppressFullscreenFromUnfocusedView,ThirdPartyStoragePartitioning",
  // Each context would load the address bar's own pages and start a spare process, which more than doubles its cost.
  "WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,SpareRendererForSitePerProcess",
];

const SETTINGS = { executablePath: chromiumPath, args: [...QUIET, `--disable-features=${UNWANTED}`] };

// Playwright is slow to load, and a run without a browser test does not need it.
const playwright = async () => (await import("playwright-core")).chromium;

export async function launchChromium(options = {}) {
  return (await playwright()).launch({ ...SETTINGS, ...options });
}

/** Launches a Chromium that other processes can use through `connectToChromium`. */
export async function serveChromium(options = {}) {
  return (await playwright()).launchServer({ ...SETTINGS, ...options, host: "127.0.0.1" });
}

/** Closing the result closes only the contexts that were opened through it. */
export async function connectToChromium(address) {
  return (await playwright()).connect(address);
}
