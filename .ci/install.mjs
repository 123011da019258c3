// Installs the dependencies unless they are as the lock file has them, so that `npm start` and `npm test` need no other step.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

const root = new URL("..", import.meta.url);
const read = (file) => JSON.parse(readFileSync(new URL(file, root), "utf8"));

const isInstalled = Object.entries(read("package-lock.json").packages).every(([folder, { version, optional }]) => {
  const manifest = `${folder}/package.json`;
  // An optional package may be for another platform.
  return !folder || optional || (existsSync(new URL(manifest, root)) && read(manifest).version === version);
});

if (!isInstalled) {
  // The example and the build need the development dependencies, also under NODE_ENV=production.
  const command = "npm ci --include=dev --ignore-scripts --no-audit";
  process.exitCode = spawnSync(command, { cwd: root, shell: true, stdio: "inherit" }).status ?? 1;
}
