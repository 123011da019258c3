import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const source = (path: string): string => fileURLToPath(new URL(`helpers/${path}`, import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: /^knockform$/, replacement: source("index.ts") },
      { find: /^knockform\/kysely$/, replacement: source("store/index.ts") },
      { find: /^knockform\/(.+)$/, replacement: source("$1/index.ts") },
    ],
  },
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/support/build-scripts.ts",
    testTimeout: 60_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 15_000 } },
  },
});
