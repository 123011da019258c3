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

/** The fenced samples in one language, each named by its page and line. */
export function samples(language, files = [...pages.keys()]) {
  return files.flatMap((file) => {
    const text = pages.get(file);
    return [...text.matchAll(new RegExp(`^ *\`\`\`${language}\\n([^]*?)^ *\`\`\`$`, "gm"))].map((match) => ({
      name: `${path.basename(file, ".md")}-${text.slice(0, match.index).split("\n").length}`,
      code: match[1],
    }));
  });
}
