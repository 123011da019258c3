import { isUpload } from "../../types/files.js";

/** The SHA-256 of each file that was hashed as it arrived. Web Crypto can hash only what is in memory whole. */
export const fileHashes = new WeakMap<File, string>();

async function sha256(bytes: ArrayBuffer | Uint8Array<ArrayBuffer>): Promise<string> {
  const hash = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
  return Array.from(hash, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** A hash of posted content, uploads included. With `anyOrder`, the order of the fields does not count. */
export async function digest(content: unknown, anyOrder = false): Promise<string> {
  const files: File[] = [];
  let text = JSON.stringify(content, (_, value: unknown) => {
    if (value instanceof Map) return anyOrder ? [...value].sort(([a], [b]) => (a < b ? -1 : 1)) : [...value];
    if (typeof value === "bigint") return String(value);
    return isUpload(value) ? [value.name, files.push(value)] : value;
  });
  for (const file of files) text += fileHashes.get(file) ?? (await sha256(await file.arrayBuffer()));
  return sha256(new TextEncoder().encode(text));
}
