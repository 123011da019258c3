import { execFile } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { build } from "esbuild";
import { expect, it, onTestFinished } from "vitest";

const root = fileURLToPath(new URL("../..", import.meta.url));
const built = path.join(root, "dist/browser");
const extras = readdirSync(path.join(root, "helpers/client/extras"));

/** A server that asks itself for each file that its page names, and prints them. */
const SERVER = `
import express from "express";
import { forms } from "knockform/express";
const app = express().use(forms());
app.get("/", (req, res) => {
  const { formStyles, formScripts } = res.locals;
  res.send(formStyles() + formScripts({ extras: ${JSON.stringify(extras)}, knockout: !req.query.bare }));
});
const server = app.listen(0, "127.0.0.1", async () => {
  const get = async (url) => (await fetch("http://127.0.0.1:" + server.address().port + url)).text();
  const files = {};
  for (const [url, name] of ((await get("/")) + (await get("/?bare=1"))).matchAll(/\\/_knockform\\/\\w+\\/([^"]+)/g))
    files[name] = await get(url);
  console.log(JSON.stringify(files));
  server.close().closeAllConnections();
});`;

// Express is CommonJS, so an ES module that bundles it needs this whatever else it holds.
const REQUIRE = 'import { createRequire } from "node:module"; const require = createRequire(import.meta.url);';

it.each(["esm", "cjs"])(
  "a server bundled as %s serves every script and stylesheet without node_modules",
  async (format) => {
    const folder = mkdtempSync(path.join(tmpdir(), "knockform-bundle-"));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const outfile = path.join(folder, format === "esm" ? "server.mjs" : "server.cjs");
    const { warnings } = await build({
      stdin: { contents: SERVER, resolveDir: root },
      alias: { "knockform/express": path.join(root, "helpers/express/index.ts") },
      banner: { js: format === "esm" ? REQUIRE : "" },
      ...{ bundle: true, minify: true, platform: "node", format, outfile },
    });
    expect(warnings).toEqual([]);
    const { stdout } = await promisify(execFile)(process.execPath, [outfile], { cwd: folder, env: {}, maxBuffer: 1e7 });
    const names = readdirSync(built).filter((name) => /\.(js|css)$/.test(name));
    expect(JSON.parse(stdout)).toEqual(
      Object.fromEntries(names.map((name) => [name, readFileSync(path.join(built, name), "utf8")])),
    );
  },
);
