import { isUpload } from "../types/files.js";
import type { Limits } from "./limits.js";
import { overLimit } from "./request-error.js";

const encoder = new TextEncoder();

/** Lists and groups take memory even when they are empty. A row has a few of its own, and a field at most one. */
function mostGroups({ fields, rows, depth }: Limits): number {
  return 2 * (fields + rows) + depth;
}

/** Refuses JSON with more values than the limits allow, before parsing makes an object of each. */
export function checkJsonSize(text: string, limits: Limits): void {
  let left = limits.fields + 2 * mostGroups(limits);
  if (text.length <= left) return;
  let inString = false;
  for (let at = 0; at < text.length; at++) {
    const char = text[at];
    if (char === '"') inString = !inString;
    else if (char === "\\") at++;
    else if (!inString && (char === "," || char === "[" || char === "{") && --left < 0)
      throw overLimit("fields", limits);
  }
}

/** Counts one request against the limits, whatever form its body took. */
export class Tally {
  private bytes = 0;
  private fields = 0;
  private files = 0;
  private fileBytes = 0;
  private groups = 0;

  constructor(private readonly limits: Limits) {}

  text(text: unknown): void {
    if (typeof text !== "string") return;
    const fits = this.bytes + text.length <= this.limits.bytes;
    this.bytes += fits && /[\u0080-\uffff]/.test(text) ? encoder.encode(text).length : text.length;
    if (this.bytes > this.limits.bytes) throw overLimit("bytes", this.limits);
  }

  group(): void {
    if (++this.groups > mostGroups(this.limits)) throw overLimit("fields", this.limits);
  }

  /** Gives the value back. A file input with nothing chosen posts a nameless, empty file, which is blank. */
  field(value: unknown): unknown {
    if (++this.fields > this.limits.fields) throw overLimit("fields", this.limits);
    if (!isUpload(value)) return value;
    if (!value.name && !value.size) return "";
    if (++this.files > this.limits.files) throw overLimit("files", this.limits);
    if (value.size > this.limits.fileBytes) throw overLimit("fileBytes", this.limits);
    this.fileBytes += value.size;
    if (this.fileBytes > (this.limits.totalFileBytes ?? this.fileBytes)) throw overLimit("totalFileBytes", this.limits);
    return value;
  }
}
