import { finished } from "node:stream/promises";
import busboy from "busboy";
import type { Request } from "express";
import type { Limits } from "../../model/input/limits.js";
import type { Params } from "../../model/input/params.js";
import { malformed, overLimit, quote, RequestError } from "../../model/input/request-error.js";
import { Tally } from "../../model/input/tally.js";
import { fromEntries } from "../../model/input/to-params.js";
import { eachChunk, PATIENCE, whenOverdue } from "./stream.js";

/** A part's boundary and headers, and what the parser may not have handed on yet. */
const OVERHEAD = { part: 256, pending: 256 * 1024 };

export interface Multipart {
  readonly input: Params;
  /** Why some files were left out. The other fields are whole. */
  readonly refusal?: RequestError;
}

/** A browser escapes the quotes in a file's name. */
export function toFile(chunks: Uint8Array[], name: string, type: string): File {
  return new File(chunks as BlobPart[], name.replaceAll("%22", '"'), { type });
}

function broken(cause: unknown): RequestError {
  if (cause instanceof RequestError) return cause;
  return malformed(`its multipart body cannot be read (${(cause as Error).message})`);
}

/** Gathers the parts of one body, and stops at the first limit that it passes. */
class Parts {
  readonly entries: [name: string, value: unknown][] = [];
  readonly stopper = new AbortController();
  refusal: RequestError | undefined;
  stopWaiting: (() => void) | undefined;
  private readonly tally: Tally;
  private files = 0;
  private outsideFiles = 0;

  constructor(
    private readonly req: Request,
    private readonly limits: Limits,
  ) {
    this.tally = new Tally(limits);
  }

  stop(cause: unknown): void {
    this.stopper.abort(broken(cause));
  }

  /** Covers what never becomes a field, and a field that is not over yet. */
  count(chunk: Buffer): void {
    const allowed = this.limits.bytes + OVERHEAD.pending + OVERHEAD.part * this.entries.length;
    if (this.outsideFiles > allowed) throw overLimit("bytes", this.limits);
    this.outsideFiles += chunk.length;
  }

  field(name = "", value?: string): [string, unknown] {
    const entry: [string, unknown] = [name, value];
    try {
      if (value === undefined) throw malformed(`the charset of ${quote(name)} is not known`);
      this.tally.text(name);
      this.tally.text(value);
      this.tally.field(value);
      this.entries.push(entry);
    } catch (error) {
      this.stop(error);
    }
    return entry;
  }

  private refuse(limit: "files" | "fileBytes"): void {
    const refusal = this.refusal ?? overLimit(limit, this.limits);
    this.refusal = refusal;
    this.stopWaiting ??= whenOverdue(this.req, () => this.stop(refusal));
  }

  file(name: string, stream: NodeJS.ReadableStream, { filename = "", mimeType }: busboy.FileInfo): void {
    const entry = this.field(name, "");
    let chunks: Buffer[] | undefined = [];
    let size = 0;
    const drop = (limit: "files" | "fileBytes"): void => {
      chunks = undefined;
      this.refuse(limit);
    };
    if (filename && ++this.files > this.limits.files) drop("files");
    stream.on("error", (error) => this.stop(error));
    stream.on("data", (chunk: Buffer) => {
      // A file input with nothing chosen posts a nameless, empty file, which does not count.
      if (!filename && !size && ++this.files > this.limits.files) drop("files");
      size += chunk.length;
      // A compressed request could be tiny and still inflate for minutes.
      if (size <= this.limits.fileBytes + PATIENCE.bytes) this.outsideFiles -= chunk.length;
      if (size > this.limits.fileBytes) drop("fileBytes");
      chunks?.push(chunk);
    });
    stream.on("end", () => {
      if (chunks) entry[1] = toFile(chunks, filename, mimeType);
    });
  }
}

/** `held` is the body when an earlier parser has it as bytes. */
export async function readMultipart(req: Request, limits: Limits, held?: Buffer): Promise<Multipart> {
  const parts = new Parts(req, limits);
  const { signal } = parts.stopper;
  let parser: busboy.Busboy | undefined;
  try {
    parser = busboy({ headers: req.headers, defParamCharset: "utf8", limits: { fieldSize: limits.bytes + 1 } })
      .on("field", (name, value) => parts.field(name, value))
      .on("file", (name, stream, info) => parts.file(name, stream, info))
      .on("error", (error) => parts.stop(error));
    const take = (chunk: Buffer): void => {
      parts.count(chunk);
      parser?.write(chunk);
    };
    if (held) take(held);
    else await eachChunk(req, take, signal);
    await finished(parser.end(), { signal });
    signal.throwIfAborted();
    return { input: fromEntries(parts.entries, limits), refusal: parts.refusal };
  } catch (error) {
    throw parts.refusal ?? signal.reason ?? broken(error);
  } finally {
    parts.stopWaiting?.();
    parts.stopWaiting = () => {};
    parser?.destroy();
  }
}
