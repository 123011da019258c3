// Usage: npm run bench [-- render parse scale size browser example]
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import { fileURLToPath } from "node:url";
import { register } from "tsx/esm/api";

const PARTS = {
  render: "benchRender",
  parse: "benchParse",
  scale: "benchScale",
  size: "benchSize",
  browser: "benchBrowser",
  example: "benchExample",
};

const here = fileURLToPath(new URL(".", import.meta.url));
const asked = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
const unknown = asked.find((part) => !Object.hasOwn(PARTS, part));
if (unknown) throw new Error(`The benchmark has no part "${unknown}". It has: ${Object.keys(PARTS).join(", ")}.`);

if (!existsSync(`${here}node_modules`)) execSync("npm ci", { cwd: here, stdio: ["ignore", 2, 2] });
process.env.NODE_ENV = "production";

const print = (cells) => console.log(`| ${Array.from({ length: 4 }, (_, at) => cells[at] ?? "").join(" | ")} |`);
console.log(
  `Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB\n`,
);
print(["Work", "knockform", "Beside", "Ratio"]);
print(Array(4).fill("---"));
for (const part of asked) {
  // These two use the tests' TypeScript helpers to start Chromium, PostgreSQL and the example.
  if (part === "browser" || part === "example") register();
  const module = await import(`./${part}.mjs`);
  for (const line of await module[PARTS[part]]()) print(line);
}
