/** Bytes as text, with nothing dropped or replaced. Undefined if they are not in that charset, or it is unknown. */
export function decodeExactly(bytes: Uint8Array, charset = "utf-8"): string | undefined {
  try {
    const decoder = new TextDecoder(charset, { fatal: true, ignoreBOM: true });
    // Unless it is streaming, Node 20 reads windows-1252 as Latin-1, which has no euro sign or curly quotes.
    return decoder.decode(bytes, { stream: decoder.encoding === "windows-1252" });
  } catch {
    return undefined;
  }
}

/** The same for a whole document, where a byte-order mark names the charset and is no part of the text. */
export function decodeText(bytes: Uint8Array, charset = "utf-8"): string | undefined {
  const mark = ((bytes[0] ?? 0) << 8) | (bytes[1] ?? 0);
  const marked = mark === 0xfffe ? "utf-16le" : mark === 0xfeff ? "utf-16be" : charset;
  return decodeExactly(bytes, marked)?.replace(/^\ufeff/, "");
}
