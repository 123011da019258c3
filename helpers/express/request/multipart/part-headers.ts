import { decodeExactly } from "../../../model/decode-text.js";
import { malformed, quote } from "../../../model/input/request-error.js";

/** What the headers of one part of a multipart body say. */
export interface PartHeaders {
  readonly name: string;
  /** Undefined if the part is not a file. */
  readonly filename: string | undefined;
  readonly type: string;
  readonly charset: string;
}

/** Spaces are taken only after a value that is not empty, or a long run of them would take quadratic time. */
const PARAMETER = {
  escaped: /\s*;\s*([^\s;="]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"\s*|([^\s;"]+)\s*)?(?=;|$)/gsy,
  literal: /\s*;\s*([^\s;="]+)\s*=\s*(?:"([^"]*)"\s*|([^\s;"]+)\s*)?(?=;|$)/gsy,
};

/**
 * The parameters after a header's first word, or undefined if they cannot be read. Mail libraries escape a quote with a
 * backslash, while a browser sends a backslash as it is, even as a name's last character.
 */
export function parametersOf(header: string): Map<string, string> | undefined {
  const text = header.replace(/^[^;]*/, "").replace(/;\s*$/, "");
  for (const pattern of [PARAMETER.escaped, PARAMETER.literal]) {
    const found = [...text.matchAll(pattern)];
    if (found.reduce((length, [whole]) => length + whole.length, 0) < text.length) continue;
    const read = (value: string): string => (pattern === PARAMETER.escaped ? value.replace(/\\(["\\])/g, "$1") : value);
    return new Map(found.reverse().map(([, key = "", quoted, bare = ""]) => [key.toLowerCase(), read(quoted ?? bare)]));
  }
  return undefined;
}

/** `filename*=utf-8''%C3%A9.txt` names its own charset. */
function extendedName(value: string): string {
  const [, charset, text = ""] = /^([^']+)'[^']*'(.*)/.exec(value) ?? [];
  const bytes = text.replace(/%([\da-f]{2})/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
  const name = charset && decodeExactly(Buffer.from(bytes, "latin1"), charset);
  if (name === undefined) throw malformed(`the file name ${quote(value)} cannot be read`);
  return name;
}

/** Some clients send a file's whole path. A backslash at the very end separates nothing, so it is part of the name. */
function withoutFolders(path: string): string {
  const last = path.slice(path.lastIndexOf("/") + 1);
  const name = last.slice(last.slice(0, -1).lastIndexOf("\\") + 1);
  return /^\.{0,2}\\?$/.test(name) ? "" : name;
}

export function readPartHeaders(bytes: Buffer): PartHeaders {
  const text = decodeExactly(bytes);
  if (text === undefined) throw malformed("the name of a field or a file in its multipart body is not UTF-8");
  const headers = new Map<string, string>();
  for (const line of text.split(/\r\n(?![ \t])/).reverse()) {
    const [, key, value = ""] = /^([^\s:]+):([^\0\r\n]*)$/.exec(line.replaceAll("\r\n", "")) ?? [];
    if (!key) throw new Error("Malformed part header");
    headers.set(key.toLowerCase(), value.trim());
  }
  const disposition = headers.get("content-disposition") ?? "";
  const parameters = /^form-data\s*;/i.test(disposition) ? parametersOf(disposition) : undefined;
  const name = parameters?.get("name");
  if (name === undefined) throw malformed(`a part's Content-Disposition, ${quote(disposition)}, names no form field`);
  const encoding = headers.get("content-transfer-encoding") ?? "";
  // Only these change the bytes. Clients also put a charset here, or nothing.
  if (/base64|quoted-printable|uue/i.test(encoding)) {
    throw malformed(`${quote(name)} has the transfer encoding ${quote(encoding)}. Send its bytes as they are`);
  }
  const contentType = headers.get("content-type") ?? "";
  const type = /^[^\s;/]+\/[^\s;]+/.exec(contentType)?.[0].toLowerCase() ?? "text/plain";
  const extended = parameters?.get("filename*");
  const path = (extended && extendedName(extended)) || parameters?.get("filename");
  const filename = path || type === "application/octet-stream" ? withoutFolders(path ?? "") : undefined;
  return { name, filename, type, charset: parametersOf(contentType)?.get("charset") || "utf-8" };
}
