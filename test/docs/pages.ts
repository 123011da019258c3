import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { ROOT } from "../package/support.js";

const names = readdirSync(path.join(ROOT, "docs")).filter((name) => name.endsWith(".md"));

/** The README and the manual, by path. */
export const pages = new Map(
  ["README.md", ...names.map((name) => `docs/${name}`)].map((file) => [
    file,
    readFileSync(path.join(ROOT, file), "utf8"),
  ]),
);

/** The fenced blocks of some Markdown, in order. */
export function blocks(text) {
  return [...text.matchAll(/^ *```(\w*)\n([\s\S]*?)^ *```$/gm)].map(({ 1: language, 2: code, index }) => ({
    language,
    code,
    index,
  }));
}

/** The fenced samples in one language, each named by its page and line. */
export function samples(language, files = [...pages.keys()]) {
  return files.flatMap((file) => {
    const text = pages.get(file);
    const nameAt = (index) => `${path.basename(file, ".md")}-${text.slice(0, index).split("\n").length}`;
    return blocks(text)
      .filter((block) => block.language === language)
      .map(({ code, index }) => ({ name: nameAt(index), code }));
  });
}
