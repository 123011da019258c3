import { readFileSync, statSync } from "node:fs";
import { dirname, extname, isAbsolute, join, relative, sep } from "node:path";
import { decodeText } from "../model/decode-text.js";
import { UsageError } from "../model/usage-error.js";

export function readTemplate(file: string): string {
  const text = decodeText(readFileSync(file));
  if (text === undefined || text.includes("\0")) throw new UsageError(`${file} is not UTF-8. Save it as UTF-8.`);
  return text.replace(/\r\n?/g, "\n");
}

function isInside(folder: string, file: string): boolean {
  const path = relative(folder, file);
  return path.split(sep)[0] !== ".." && !isAbsolute(path);
}

/** A partial or layout: beside the template that names it, else in a views folder. */
export function findTemplate(name: string, from: string, roots: readonly string[], extension: string): string {
  const beside = dirname(from);
  const folders = /^[\\/]/.test(name) ? roots : /^\.\.?[\\/]/.test(name) ? [beside] : [beside, ...roots];
  const files = [...new Set(folders)].map((folder) => join(folder, extname(name) ? name : name + extension));
  const allowed = files.filter((file) => [beside, ...roots].some((folder) => isInside(folder, file)));
  const found = allowed.find((file) => statSync(file, { throwIfNoEntry: false })?.isFile());
  if (found) return found;
  throw new UsageError(
    allowed.length
      ? `There is no template "${name}". Looked for: ${allowed.join(", ")}.`
      : `The template "${name}" is outside the views folders.`,
  );
}
