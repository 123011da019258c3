import { Problem } from "../problem.js";
import { type Field, toArray } from "../shape.js";
import { isUpload, type StoredFile } from "../types/files.js";
import type { FormState } from "./form-state.js";
import type { Row } from "./row.js";

/** Keeps a request's files for the next request of the page that answers it. */
export interface KeptFiles {
  /** Keeps what a page of this form would list. Undefined if there is nothing to wait for. It never rejects. */
  prepare(form: FormState): Promise<unknown> | undefined;
  /** Is told that a page has a file control with these files, and puts those that it can keep in `keptUrls`. */
  list(files: readonly File[]): void;
}

/** What a page calls each file that it lists as kept. */
export const keptUrls = new WeakMap<File, string>();

/** Files that the visitor chose and the server does not have. A form goes on listing one until it is replaced or removed. */
export const lostFiles = new WeakSet<File>();

/** A kept upload as the script holds it, which is like a stored file that the record does not have yet. */
export function asKept(file: File): StoredFile | undefined {
  const url = keptUrls.get(file);
  return url === undefined ? undefined : { name: file.name, type: file.type, size: file.size, url };
}

export function lostFileProblem(value: unknown): Problem | undefined {
  const isLost = typeof value === "object" && toArray(value as File).some((each) => lostFiles.has(each));
  return isLost ? new Problem("file_expired") : undefined;
}

/** A field's uploads, but for one that a rule has refused by name, as `size` and `accept` do. */
export function worthKeeping({ errors }: FormState, row: Row, { name }: Field): File[] {
  const isRefused = (file: File): boolean =>
    errors.entries.some((each) => each.row === row && each.name === name && each.problem.params.value === file.name);
  return toArray(row.entered(name))
    .filter(isUpload)
    .filter((file) => !isRefused(file));
}
