import { fileHashes } from "../../../model/form/submissions/digest.js";
import type { KeptUpload } from "../../../model/upload-storage.js";
import type { UploadSettings } from "../options.js";
import { Spool } from "../spool.js";
import type { FileToken } from "./file-token.js";

/** A file without its bytes, which says what was chosen. */
export function withoutBytes({ name, type, size, hash }: FileToken): File {
  const file = Object.defineProperty(new File([], name, { type }), "size", { value: size });
  fileHashes.set(file, hash);
  return file;
}

/**
 * A kept file as this request's own copy, which no other request can remove from under it. Undefined if the storage
 * lacks the file, or gives other bytes than it got.
 */
export async function fetchKept(
  { storage, folder }: UploadSettings,
  token: FileToken,
  upload: KeptUpload,
): Promise<File | undefined> {
  const spool = new Spool(() => folder, token.size);
  let whole: File | undefined;
  try {
    const finished = await spool.copy(storage.read(upload), token.name, token.type);
    await spool.close();
    if (spool.failure) throw spool.failure;
    const file = finished();
    if (file?.size === token.size && fileHashes.get(file) === token.hash) whole = file;
    return whole;
  } finally {
    if (!whole) await spool.discard();
  }
}
