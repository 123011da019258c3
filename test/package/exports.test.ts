import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { publicExports } from "./entries.js";

// After adding an export: npx vitest run test/package/exports --update
test("the public exports are those on the checked list", async () => {
  const lines = Object.entries(publicExports()).flatMap(([entry, names]) => [
    entry,
    ...names.map((name) => `  ${name}`),
  ]);
  await expect(`${lines.join("\n")}\n`).toMatchFileSnapshot("exports.txt");
});

test.each(["../../package-lock.json", "../bench/package-lock.json"])("%s names no registry", (file) => {
  const { packages } = JSON.parse(readFileSync(new URL(file, import.meta.url), "utf8"));
  expect(Object.keys(packages).length).toBeGreaterThan(1);
  expect(Object.values(packages).filter(({ resolved }) => resolved)).toEqual([]);
});
