import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { onTestFinished } from "vitest";
import { run } from "../../helpers/scaffold/command.js";

/** A folder that lasts for one test, with the command to run in it. */
export function projectOf(files = {}) {
  const root = mkdtempSync(path.join(tmpdir(), "knockform-scaffold-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const write = (name, text) => {
    mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    writeFileSync(path.join(root, name), typeof text === "string" ? text : JSON.stringify(text));
  };
  for (const [name, text] of Object.entries(files)) write(name, text);
  const read = (name) => readFileSync(path.join(root, name), "utf8");
  const entries = () => readdirSync(root, { recursive: true, withFileTypes: true });
  const nameOf = (entry) => path.relative(root, path.join(entry.parentPath, entry.name));
  return {
    root,
    write,
    read,
    knockform: (...words) => run(words, root),
    scaffold: (words) => run(["scaffold", ...words.split(" ")], root),
    /** The files' names, with migrations' time stamps left out. */
    names: () =>
      entries()
        .filter((entry) => entry.isFile())
        .map((entry) => nameOf(entry).replace(/\d{14}_/, ""))
        .sort(),
    contents: () =>
      Object.fromEntries(entries().map((entry) => [nameOf(entry), entry.isFile() && read(nameOf(entry))])),
  };
}
