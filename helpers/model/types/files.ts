import { Problem } from "../problem.js";
import type { FieldType } from "./type.js";

/** A file that is already in storage. */
export interface StoredFile {
  readonly name: string;
  readonly type: string;
  readonly size: number;
  readonly url: string;
}

/** Asks for the tag, because a `File` from another realm fails `instanceof`. */
export function isUpload(value: unknown): value is File {
  return typeof value === "object" && value !== null && Object.prototype.toString.call(value) === "[object File]";
}

export const file: FieldType<File | StoredFile> = {
  control: "file",
  parse: () => new Problem("not_a_file"),
  format: (value) => value.name,
  load(stored) {
    if (isUpload(stored)) return stored;
    const { name, type, size, url } = stored as StoredFile;
    return { name, type, size, url };
  },
  compare: (a, b) => (a === b || ("url" in a && "url" in b && a.url === b.url) ? 0 : 1),
};
