/** Does what a section of the tutorial or of the recipes tells its reader to do. */
import { readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "vitest";
import { serve, sh, writeFiles } from "../package/support.js";
import { blocks, pages } from "./pages.js";

/** The sections of a page by their headings, without a step's number. */
export function sections(file) {
  const parts = pages.get(file).split(/^## (?:\d+\. )?/m);
  return new Map(parts.slice(1).map((text) => [text.slice(0, text.indexOf("\n")), text]));
}

/** A line of `…` parts the changes of one block. The lines around each must be in the file exactly once. */
function changed(text, diff) {
  return diff
    .split(/^ …\n/m)
    .reduce((current, change) => {
      const without = (mark) => `\n${change.replace(RegExp(`^[${mark}].*\n`, "gm"), "").replace(/^./gm, "")}`;
      const parts = current.split(without("+"));
      expect(parts, `The place for this change:\n${change}`).toHaveLength(2);
      return parts.join(without("-"));
    }, `\n${text}`)
    .slice(1);
}

/**
 * Writes a section's files and runs its commands, in their order. A file is named at the end of the sentence before its
 * block. The command that starts the server is left for `start`.
 */
export async function follow(section, folder) {
  let command = "node server.js";
  let printed = "";
  for (const { language, code, index } of blocks(section)) {
    const file = /`([^`]+)`:\s*$/.exec(section.slice(0, index))?.[1];
    if (language === "sh" && /\bnode .*server\.m?js\n$/.test(code)) command = code.trim();
    else if (language === "sh") printed = await sh(folder, "sh", "-ec", code);
    else if (!file) throw new Error(`No file is named before this block:\n${code}`);
    else if (language !== "diff") writeFiles(folder, { [file]: code });
    else writeFiles(folder, { [file]: changed(readFileSync(path.join(folder, file), "utf8"), code) });
  }
  const prose = section.replace(/```[\s\S]*?```|`[^`\n]*`/g, "").replace(/\s+/g, " ");
  const unseen = [...prose.matchAll(/"([^"]+)"/g)].map(([, quote]) => quote);
  return {
    /** What the last command printed. */
    printed,
    /** What the section quotes from the screen, less what `sees` has checked. */
    unseen,
    start: (cwd = folder) => serve(cwd, ["env", ...command.split(" ")]),
    /** Checks that these words are the section's next quotation, and that they are in what is shown. */
    sees(shown, words) {
      expect(shown).toContain(words);
      expect(unseen.shift()).toBe(words);
    },
  };
}
