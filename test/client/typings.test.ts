import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";

test("a viewmodel's type follows its model, and wrong names and values do not compile", () => {
  const command = ["node_modules/typescript/bin/tsc", "--project", "test/client/typings"];
  const run = spawnSync(process.execPath, command, { cwd: new URL("../..", import.meta.url), encoding: "utf8" });
  expect([run.status, run.stdout + run.stderr]).toEqual([0, ""]);
});
