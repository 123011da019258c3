import { toArray } from "../shape.js";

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

/** A file that the server keeps for an unsaved form is listed as a stored one is, with a URL that starts like this. */
export const KEPT_URL = "kept:";

export function isKeptFile(value: unknown): value is StoredFile {
  return String((value as StoredFile | null)?.url).startsWith(KEPT_URL);
}

/** Whether a file is chosen but not saved: it is in the browser, or kept on the server. */
export function isUnsaved(value: unknown): value is File | StoredFile {
  return isUpload(value) || isKeptFile(value);
}

export function hasFile(files: unknown, url: string): boolean {
  return toArray(files as StoredFile).some((file) => file.url === url);
}

/** A size as people read it. A kilobyte is 1,024 bytes when that gives a round number. */
export function formatBytes(bytes: number, locale: string): string {
  const step = bytes % 1024 ? 1000 : 1024;
  const power = bytes >= step ** 2 ? 2 : bytes >= step ? 1 : 0;
  const unit = ["byte", "kilobyte", "megabyte"][power];
  return (bytes / step ** power).toLocaleString(locale, { style: "unit", unit, unitDisplay: power ? "short" : "long" });
}

/** The files in a file field's value. */
export function filesIn(value: unknown): readonly StoredFile[] {
  return toArray(value as StoredFile);
}

export function fileNames(files: readonly { name: string }[]): string {
  return files.map(({ name }) => name).join(", ");
}
