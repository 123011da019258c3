import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";

const script = readFileSync(new URL("../../dist/browser/knockform.js", import.meta.url));

test("the default script is at most 76 kB gzipped", () => {
  expect(gzipSync(script, { level: 9 }).length).toBeLessThanOrEqual(76_000);
});

test("the default script keeps the licence notices of what it includes", () => {
  expect(String(script)).toMatch(/Knockout JavaScript library.*Knockout Mapping plugin/s);
});
