import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { brotliCompressSync, gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { compared, figure } from "./measure.mjs";

const built = (name) => readFileSync(new URL(`../../dist/browser/${name}`, import.meta.url));
const gzipped = (bytes) => gzipSync(bytes, { level: 9 }).length / 1000;

const CONFORM_APP = `
  export { useForm, getFormProps, getInputProps } from "@conform-to/react";
  export { parseWithZod } from "@conform-to/zod/v4";
  export { createElement } from "react";
  export { hydrateRoot } from "react-dom/client";
  export { object, array, string } from "zod";`;

export function bundled(contents, options = {}) {
  const stdin = { contents, resolveDir: fileURLToPath(new URL(".", import.meta.url)) };
  return buildSync({ stdin, bundle: true, minify: true, write: false, format: "esm", ...options }).outputFiles[0].text;
}

export function benchSize() {
  const script = built("knockform.js");
  const [ours, theirs] = [gzipped(script), gzipped(bundled(CONFORM_APP))];
  const extras = Object.keys(JSON.parse(built("extras.json"))).map(
    (name) => `${name} ${figure(gzipped(built(`${name}.js`)))}`,
  );
  return [
    compared("The default script, gzipped", ours, "React, Conform and zod", theirs, "kB"),
    ["The same with Brotli", figure(brotliCompressSync(script).length / 1000, "kB")],
    ["Each extra, gzipped, in kB", extras.join(", ")],
  ];
}
