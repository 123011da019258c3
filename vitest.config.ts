import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import type { Reporter } from "vitest/node";

const source = (path: string): string => fileURLToPath(new URL(`helpers/${path}`, import.meta.url));

/** A machine that lacks Chromium or PostgreSQL may skip their tests, but CI may not. */
const nothingSkipped: Reporter = {
  onTestRunEnd(modules) {
    for (const test of modules.flatMap(({ children }) => [...children.allTests("skipped")])) {
      console.error(`CI skips no test, but this did not run: ${test.fullName}`);
      process.exitCode = 1;
    }
  },
};

export default defineConfig({
  resolve: {
    alias: [
      { find: /^knockform$/, replacement: source("index.ts") },
      { find: /^knockform\/kysely$/, replacement: source("store/index.ts") },
      { find: /^knockform\/client\/(.+)$/, replacement: source("client/extras/$1/index.ts") },
      { find: /^knockform\/(.+)$/, replacement: source("$1/index.ts") },
    ],
  },
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: ["test/support/build-scripts.ts", "test/support/services.ts"],
    // A worker loads jsdom, Playwright and the other packages once. Only our own modules are loaded for each file.
    isolate: false,
    setupFiles: "test/support/fresh-modules.ts",
    experimental: { fsModuleCache: true },
    // A worker keeps a browser's page, a database or a server busy beside itself.
    maxWorkers: Math.max(2, Math.floor(availableParallelism() / 2)),
    ...(process.env.CI && { reporters: ["default", nothingSkipped] }),
    // These limits only end a test that hangs, so they leave room for a busy machine.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 30_000, interval: 20 } },
  },
});
