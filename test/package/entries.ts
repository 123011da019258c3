import { existsSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { manifest, ROOT } from "./support.js";

const client = path.join(ROOT, "helpers/client/extras");
export const extras = readdirSync(client).filter((name) => existsSync(path.join(client, name, "index.ts")));

/** Each module that a user can import, with its file in dist, less the extension. */
export const entries: [specifier: string, file: string][] = Object.entries(manifest.exports).flatMap(
  ([key, target]) => {
    if (!target.types) return [];
    const entry = [`knockform${key.slice(1)}`, target.default.replace(/^\.\/dist\/|\.js$/g, "")];
    return key.includes("*") ? extras.map((name) => entry.map((part) => part.replace("*", name))) : [entry];
  },
);

export const serverEntries = entries.map(([name]) => name).filter((name) => !name.startsWith("knockform/client"));

export function withoutComments(file) {
  return readFileSync(file, "utf8").replace(/\/\*[\s\S]*?\*\/|^\s*\/\/.*/gm, "");
}

/** The names that a source module exports, with "type " before those that are types only. */
export function exportsOf(file) {
  const text = withoutComments(file);
  const whole = [...text.matchAll(/^export \* from "(.+)\.js"/gm)].flatMap(([, from]) =>
    exportsOf(path.resolve(file, "..", `${from}.ts`)),
  );
  const listed = [...text.matchAll(/^export (type )?\{([^}]*)\}/gm)].flatMap(([, type = "", names]) =>
    names.split(",").flatMap((name) => (name.trim() ? type + name.trim().replace(/\w+ as /, "") : [])),
  );
  const declared = [...text.matchAll(/^export (?:async |abstract )?(function|const|class|interface|type) (\w+)/gm)].map(
    ([, kind, name]) => (kind === "interface" || kind === "type" ? `type ${name}` : name),
  );
  return [...new Set([...whole, ...listed, ...declared])].sort();
}

export function publicExports() {
  return Object.fromEntries(entries.map(([name, file]) => [name, exportsOf(path.join(ROOT, "helpers", `${file}.ts`))]));
}
