import { readdirSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import shortNames from "../../.ci/short-names.json" with { type: "json" };

const built = new URL("../../dist/browser/", import.meta.url);
const script = readFileSync(new URL("knockform.js", built));

test("the default script is at most 74 kB gzipped", () => {
  expect(gzipSync(script, { level: 9 }).length).toBeLessThanOrEqual(74_000);
});

test("the default script keeps the licence notices of what it includes", () => {
  expect(String(script)).toMatch(/Knockout JavaScript library.*Knockout Mapping plugin/s);
});

test("no two properties have the same short name", () => {
  expect(new Set(Object.values(shortNames)).size).toBe(Object.keys(shortNames).length);
});

test("no script, Knockout included, still knows a shortened property by its long name", () => {
  const scripts = readdirSync(built).filter((name) => name.endsWith(".js"));
  const text = scripts.map((name) => readFileSync(new URL(name, built), "utf8")).join();
  const long = Object.keys(shortNames).join("|");
  expect(text.match(new RegExp(`["'\`](${long})["'\`]|\\.(${long})\\b`, "g"))).toBeNull();
});
