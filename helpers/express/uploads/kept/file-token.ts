import { createHash, randomBytes } from "node:crypto";
import { KEPT_URL } from "../../../model/types/files.js";
import type { KeptUpload } from "../../../model/upload-storage.js";

/**
 * What a page holds of a kept file. It describes the file, so that one which is gone can still be named, and a repeated
 * submission known. None of it can be changed, because the file is stored under a hash of the whole.
 */
export interface FileToken {
  readonly url: string;
  readonly name: string;
  readonly type: string;
  readonly size: number;
  readonly hash: string;
  readonly expiresAt: number;
}

export function newToken({ name, type, size }: File, hash: string, expiresAt: number): FileToken {
  const json = JSON.stringify([randomBytes(24).toString("base64url"), name, type, hash, size, expiresAt]);
  return { url: KEPT_URL + Buffer.from(json).toString("base64url"), name, type, size, hash, expiresAt };
}

/** Text that is no token counts as one that has expired. */
export function readToken(text: string): FileToken {
  const url = text.startsWith(KEPT_URL) ? text : KEPT_URL + text;
  try {
    const json = Buffer.from(url.slice(KEPT_URL.length), "base64url").toString();
    const [name, type, hash, size, expiresAt] = json.length < 100_000 ? JSON.parse(json).slice(1) : [];
    const hasTexts = [name, type, hash].every((each) => typeof each === "string");
    if (hasTexts && [size, expiresAt].every((each) => Number.isSafeInteger(each) && each >= 0)) {
      return { url, name, type, size, hash, expiresAt };
    }
  } catch {}
  return { url, name: "?", type: "", size: 0, hash: "", expiresAt: 0 };
}

/** The user goes into the key, so that a token finds nothing for another. */
export function uploadOf({ url, size, expiresAt }: FileToken, user: string | undefined): KeptUpload {
  const key = createHash("sha256")
    .update(JSON.stringify([url, user]))
    .digest("hex");
  return { key, size, expiresAt };
}
