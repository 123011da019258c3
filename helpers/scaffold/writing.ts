import { lstatSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { CommandError } from "./command-error.js";
import type { PlannedFile } from "./plan.js";

export interface FileChange extends PlannedFile {
  readonly action: "create" | "replace" | "identical" | "keep" | "conflict";
}

function actionFor(root: string, file: PlannedFile, force: boolean): FileChange["action"] {
  const full = path.join(root, file.path);
  try {
    if (!lstatSync(full, { throwIfNoEntry: false })) return "create";
    if (readFileSync(full, "utf8") === file.text) return "identical";
  } catch (error) {
    throw new CommandError(
      `Nothing was written, because something is in the way of ${file.path}. ${(error as Error).message}`,
    );
  }
  if (file.shared) return "keep";
  return force ? "replace" : "conflict";
}

export function compare(root: string, files: readonly PlannedFile[], force: boolean): FileChange[] {
  return files.map((file) => ({ ...file, action: actionFor(root, file, force) }));
}

/** Writes every file beside its place before moving any there, so that a failure leaves the project as it was. */
export function writeAll(root: string, changes: readonly FileChange[]): void {
  const files = changes
    .filter(({ action }) => action === "create" || action === "replace")
    .map(({ path: name, text }) => ({
      text,
      target: path.join(root, name),
      draft: path.join(root, `${name}.${process.pid}`),
    }));
  const made: string[] = [];
  try {
    for (const { text, draft } of files) {
      const folder = mkdirSync(path.dirname(draft), { recursive: true });
      made.push(folder ?? draft);
      writeFileSync(draft, text);
    }
  } catch (error) {
    for (const each of made) rmSync(each, { recursive: true, force: true });
    throw new CommandError(`Nothing was written. ${(error as Error).message}`);
  }
  for (const { draft, target } of files) renameSync(draft, target);
}
