// Builds dist/: the package's modules and declarations, and the scripts that forms() serves.
import { execFileSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));
const client = path.join(root, "helpers/client");
const out = path.join(root, "dist/browser");
const require = createRequire(import.meta.url);
const CORE = 'window.ko[Symbol.for("knockform")]';

/** A server may be reading the file, so it is replaced whole. */
function write(name, text) {
  const draft = path.join(out, `.${process.pid}-${name}`);
  writeFileSync(draft, text);
  renameSync(draft, path.join(out, name));
}

/** Takes the modules that `globalOf` gives an expression for from the page, in place of bundling them. */
function fromPage(globalOf) {
  return {
    name: "from-page",
    setup(bundler) {
      bundler.onResolve({ filter: /./ }, (request) => {
        const expression = globalOf(request.path, path.resolve(request.resolveDir, request.path));
        return expression ? { path: expression, namespace: "page" } : undefined;
      });
      bundler.onLoad({ filter: /./, namespace: "page" }, (module) => ({ contents: `module.exports = ${module.path}` }));
    },
  };
}

async function bundle(contents, globalOf) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: client, loader: "ts" },
    bundle: true,
    minify: true,
    write: false,
    format: "iife",
    target: "es2022",
    legalComments: "inline",
    plugins: [fromPage((name, file) => (name === "knockout" ? "window.ko" : globalOf?.(file)))],
  });
  return outputFiles[0].text;
}

async function buildCore() {
  const code = await bundle(`import * as core from "./core.js"; ${CORE} = core;`);
  const missing = 'throw new Error("knockform: load Knockout before this script, or leave out { knockout: false }.")';
  const core = `if(!window.ko)${missing};if(!${CORE}){${code}}`;
  // Knockout stays outside the bundle, because in strict mode it calls eval as it loads.
  const knockout = readFileSync(require.resolve("knockout"), "utf8");
  write("knockform-bare.js", core);
  write("knockform.js", `if(!window.ko)(function(define,exports,module){${knockout}})();${core}`);
  copyFileSync(path.join(root, "helpers/builder/knockform.css"), path.join(out, "knockform.css"));
}

/** An extra is a folder of helpers/client with an index.ts. Its exports go on ko.form. */
async function buildExtras() {
  const names = readdirSync(client).filter((name) => existsSync(path.join(client, name, "index.ts")));
  const needs = {};
  for (const name of names) {
    const needed = new Set();
    const code = await bundle(
      `import * as extra from "./${name}/index.js"; Object.assign(window.ko.form, extra);`,
      (file) => {
        if (file === path.join(client, "core.js")) return CORE;
        const other = names.find((each) => each !== name && file === path.join(client, each, "index.js"));
        if (other) needed.add(other);
        return other && "window.ko.form";
      },
    );
    const loaded = `window.ko[Symbol.for("knockform.${name}")]`;
    write(`${name}.js`, `if(!${loaded}){${loaded}=true;${code}}`);
    const styles = path.join(client, name, `${name}.css`);
    if (existsSync(styles)) copyFileSync(styles, path.join(out, `${name}.css`));
    needs[name] = [...needed];
  }
  write("extras.json", JSON.stringify(needs));
}

mkdirSync(out, { recursive: true });
await buildCore();
await buildExtras();
if (!process.argv.includes("--browser")) {
  const tsc = path.join(path.dirname(require.resolve("typescript/package.json")), "bin/tsc");
  execFileSync(process.execPath, [tsc, "-p", path.join(root, "tsconfig.build.json")], { stdio: "inherit" });
}
