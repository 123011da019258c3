// Builds dist/: the package's modules and declarations, and the scripts that forms() serves.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { minify } from "terser";

const root = fileURLToPath(new URL("..", import.meta.url));
const client = path.join(root, "helpers/client");
const extras = path.join(client, "extras");
const dist = path.join(root, "dist");
const out = path.join(dist, "browser");
const require = createRequire(import.meta.url);
/** The packages that run before our code, as they are, and where each is found afterwards. */
const LIBRARIES = new Map([
  ["knockout", "window.ko"],
  ["knockout-mapping", "window.ko.mapping"],
]);
/** The modules of the core that an extra's script finds at `CORE`. */
const SHARED = ["core/for-extras", "core/for-optional"];
/** The core's script starts with these modules and their imports. Gzip does better when like code is together. */
const FIRST = ["core/expressions/accessors", "core/state/member-state", "core/state/form-state"];
const CORE = 'window.ko[Symbol.for("knockform")]';

/** The text of each file that this run has written. */
const written = new Map();
/** The packages whose code is in the scripts. */
const bundled = new Set(LIBRARIES.keys());

/** A server may be reading the file, so it is replaced whole. */
function write(name, text) {
  const draft = path.join(out, `.${process.pid}-${name}`);
  writeFileSync(draft, text);
  renameSync(draft, path.join(out, name));
  written.set(name, String(text));
}

/** A stylesheet's text with those that it imports in place, so that each is served as one file. */
function stylesheet(file) {
  return readFileSync(file, "utf8").replace(/^@import "(.+)";\n/gm, (_, imported) =>
    stylesheet(path.resolve(path.dirname(file), imported)),
  );
}

const TERSER = { ecma: 2022, compress: { passes: 3, pure_getters: false, sequences: false } };

/**
 * Writes a script through terser, and gives its text. Terser takes seconds, so a script ends with the hash of its input,
 * and is kept while that is the same. `after` is appended as it is.
 */
async function writeMinified(name, source, after = "") {
  const file = path.join(out, name);
  const input = JSON.stringify([require("terser/package.json").version, TERSER, source, after]);
  const ending = `//${createHash("sha256").update(input).digest("hex").slice(0, 12)}\n`;
  const last = existsSync(file) ? readFileSync(file, "utf8") : "";
  const text = last.endsWith(ending) ? last : `${(await minify(source, TERSER)).code}${after}${ending}`;
  write(name, text);
  return text;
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
      // A default export is one variable, where `module.exports` is wrapped afresh for each module that imports it.
      bundler.onLoad({ filter: /./, namespace: "page" }, ({ path: expression }) => ({
        contents: `${[...LIBRARIES.values()].includes(expression) ? "export default" : "module.exports ="} ${expression}`,
      }));
    },
  };
}

/** Drops the import of `ON_SERVER`, so that `define` can replace the name before unused code is removed. */
const withoutServerParts = {
  name: "without-server-parts",
  setup(bundler) {
    bundler.onLoad({ filter: /helpers[\\/]model[\\/].*\.ts$/ }, (module) => ({
      contents: readFileSync(module.path, "utf8").replace(/^import \{ ON_SERVER \}.*$/m, ""),
      loader: "ts",
    }));
  },
};

/** The built-in types and rules register themselves as they load, so they stay though nothing reads their exports. */
const withBuiltIns = {
  name: "with-built-ins",
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\/.*\.js$/ }, ({ path: name, importer, resolveDir }) => {
      const file = path.join(resolveDir, name).replace(/js$/, "ts");
      const isBuiltIn = [file, importer].some((each) => path.basename(each) === "built-in.ts");
      return isBuiltIn ? { path: file, sideEffects: true } : undefined;
    });
  },
};

async function bundle(contents, globalOf, constants) {
  const { outputFiles, metafile } = await build({
    stdin: { contents, resolveDir: client, loader: "ts" },
    bundle: true,
    minify: true,
    write: false,
    metafile: true,
    format: "iife",
    target: "es2022",
    legalComments: "inline",
    define: { ON_SERVER: "false", ...constants },
    plugins: [withoutServerParts, withBuiltIns, fromPage((name, file) => LIBRARIES.get(name) ?? globalOf?.(file))],
  });
  for (const input of Object.keys(metafile.inputs)) {
    const name = /.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(input)?.[1];
    if (name) bundled.add(name);
  }
  return outputFiles[0].text;
}

/** A package's script, kept from seeing a module loader that the page may have. */
function library(name) {
  const text = readFileSync(require.resolve(name), "utf8");
  // Terser keeps a licence comment only on a statement that it keeps.
  const start = text.indexOf("*/") + 2;
  const code = `(function(ko,define,exports,module,require){${text.slice(start)}})(window.ko);`;
  return { licence: text.slice(0, start), code };
}

/** The core, with its exports in a plain object. A namespace object would have a getter for each. */
async function coreEntry() {
  const names = new Set();
  let imports = FIRST.map((module) => `import "./${module}.js";`).join("");
  for (const module of SHARED) {
    const entryPoints = [path.join(client, `${module}.ts`)];
    const { metafile } = await build({ entryPoints, write: false, metafile: true, format: "esm" });
    const own = Object.values(metafile.outputs)[0].exports.filter((name) => !names.has(name));
    for (const name of own) names.add(name);
    imports += `import { ${own} } from "./${module}.js";`;
  }
  return `${imports} import "./core/fetch-extras.js"; ${CORE} = { ${[...names]} };`;
}

async function buildCore() {
  const fingerprint = createHash("sha256").update(written.get("turbo-htmx.js")).digest("hex").slice(0, 12);
  const code = await bundle(await coreEntry(), undefined, {
    TURBO_HTMX: JSON.stringify(`${fingerprint}/turbo-htmx.js`),
  });
  const missing = 'throw new Error("knockform: load Knockout before this script, or leave out { knockout: false }.")';
  // Knockout stays outside the bundle, because in strict mode it calls eval as it loads.
  const [knockout, mapping] = [...LIBRARIES.keys()].map(library);
  const core = `if(!window.ko)${missing};${mapping.licence}if(!${CORE}){${mapping.code}${code}}`;
  const bare = await writeMinified("knockform-bare.js", core);
  await writeMinified("knockform.js", `${knockout.licence}if(!window.ko)${knockout.code}`, bare);
  write("knockform.css", stylesheet(path.join(root, "helpers/builder/knockform.css")));
}

/** An extra is a folder with an index.ts, whose exports go on ko.form. Other extras may use its internals.ts. */
async function buildExtras() {
  const names = readdirSync(extras).filter((name) => existsSync(path.join(extras, name, "index.ts")));
  const internalsOf = (name) => `window.ko[Symbol.for("knockform.${name}")]`;
  const needs = {};
  for (const name of names) {
    const needed = new Set();
    const shares = existsSync(path.join(extras, name, "internals.ts"));
    const entry = `import * as extra from "./extras/${name}/index.js";
      ${shares ? `import * as internals from "./extras/${name}/internals.js"` : "const internals = {}"};
      Object.assign(window.ko.form, extra);
      ${internalsOf(name)} = internals;`;
    const code = await bundle(entry, (file) => {
      if (SHARED.some((each) => file === path.join(client, `${each}.js`))) return CORE;
      const other = names.find((each) => each !== name && path.dirname(file) === path.join(extras, each));
      if (other) needed.add(other);
      return other && (file.endsWith("internals.js") ? internalsOf(other) : "window.ko.form");
    });
    await writeMinified(`${name}.js`, `if(!${internalsOf(name)}){${code}}`);
    const styles = path.join(extras, name, `${name}.css`);
    if (existsSync(styles)) write(`${name}.css`, stylesheet(styles));
    needs[name] = [...needed];
  }
  write("extras.json", JSON.stringify(needs));
}

/** The server reads the files from this module, so that they go with it into a bundle. */
function writeModule() {
  write("files.mjs", `export const files = new Map(${JSON.stringify([...written])});\n`);
}

function writeLicences() {
  const notices = [...bundled].sort().map((name) => {
    const read = (file) => readFileSync(path.join(root, "node_modules", name, file), "utf8");
    return `${name} ${JSON.parse(read("package.json")).version}\n\n${read("LICENSE").trim()}\n`;
  });
  write(
    "LICENSES.txt",
    ["The scripts in this folder include the following.\n", ...notices].join(`\n${"-".repeat(80)}\n\n`),
  );
}

/** Removes what no source gives any more. Emptying dist first would take it from under a running server. */
function prune(folder) {
  for (const name of readdirSync(folder)) {
    const file = path.join(folder, name);
    const source = path.join(root, "helpers", path.relative(dist, file)).replace(/\.(?:d\.c?ts|js)$/, ".ts");
    const isCurrent = folder === out ? written.has(name) : file === out || existsSync(source);
    if (!isCurrent) rmSync(file, { recursive: true, force: true });
    else if (statSync(file).isDirectory()) prune(file);
  }
}

/** Kysely 0.28 has other types under `require`, and a CommonJS project's instance fits only declarations that load those. */
function declareStoreForRequire() {
  const folder = path.join(dist, "store");
  for (const name of readdirSync(folder, { recursive: true }).filter((each) => each.endsWith(".d.ts"))) {
    const file = path.join(folder, name);
    const text = readFileSync(file, "utf8").replace(/"(\.[^"]+)\.js"/g, (given, module) =>
      path.resolve(path.dirname(file), module).startsWith(folder + path.sep) ? `"${module}.cjs"` : given,
    );
    writeFileSync(file.replace(/ts$/, "cts"), text);
  }
}

mkdirSync(out, { recursive: true });
await buildExtras();
await buildCore();
writeModule();
writeLicences();
if (!process.argv.includes("--browser")) {
  const tsc = path.join(path.dirname(require.resolve("typescript/package.json")), "bin/tsc");
  execFileSync(process.execPath, [tsc, "-p", path.join(root, "tsconfig.build.json")], { stdio: "inherit" });
  chmodSync(path.join(dist, "scaffold/cli.js"), 0o755);
  declareStoreForRequire();
  prune(dist);
}
