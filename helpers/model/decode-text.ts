/** Bytes as text, without a byte-order mark. Undefined if they are not in that charset, or it is unknown. */
export function decodeText(bytes: Uint8Array, charset = "utf-8"): string | undefined {
  const mark = ((bytes[0] ?? 0) << 8) | (bytes[1] ?? 0);
  const marked = mark === 0xfffe ? "utf-16le" : mark === 0xfeff ? "utf-16be" : charset;
  try {
    return new TextDecoder(marked, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}
