import type { Request } from "express";
import { decodeExactly } from "../../model/decode-text.js";
import type { Limits } from "../../model/input/limits.js";
import type { Params } from "../../model/input/params.js";
import { malformed, overLimit, quote, RequestError } from "../../model/input/request-error.js";
import { Tally } from "../../model/input/tally.js";
import { fromEntries } from "../../model/input/to-params.js";
import { Bytes } from "./bytes.js";
import type { PartHeaders } from "./part-headers.js";
import { type PartReader, PartSplitter } from "./part-splitter.js";
import { eachChunk, PATIENCE, whenOverdue } from "./stream.js";

/** A part's boundary and headers, and what the splitter may not have handed on yet. */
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

  /** Covers what never becomes a field, and a field that is not over yet. */
  count(chunk: Buffer): void {
    const allowed = this.limits.bytes + OVERHEAD.pending + OVERHEAD.part * this.entries.length;
    if (this.outsideFiles > allowed) throw overLimit("bytes", this.limits);
    this.outsideFiles += chunk.length;
  }

  open(headers: PartHeaders): PartReader {
    const entry: [string, unknown] = [headers.name, ""];
    this.tally.text(headers.name);
    this.tally.field("");
    this.entries.push(entry);
    return headers.filename === undefined ? this.field(entry, headers) : this.file(entry, headers);
  }

  private field(entry: [string, unknown], { name, charset }: PartHeaders): PartReader {
    const bytes = new Bytes();
    return {
      take: (chunk) => bytes.add(chunk),
      end: () => {
        entry[1] = decodeExactly(bytes.whole(), charset);
        if (entry[1] === undefined) {
          throw malformed(`${quote(name)} cannot be read in the charset ${quote(charset)}. Send UTF-8`);
        }
        this.tally.text(entry[1]);
      },
    };
  }

  private file(entry: [string, unknown], { filename = "", type }: PartHeaders): PartReader {
    let bytes: Bytes | undefined = new Bytes();
    let size = 0;
    const drop = (limit: "files" | "fileBytes"): void => {
      bytes = undefined;
      this.refusal ??= overLimit(limit, this.limits);
      this.stopWaiting ??= whenOverdue(this.req, () => this.stopper.abort(this.refusal));
    };
    if (filename && ++this.files > this.limits.files) drop("files");
    return {
      take: (chunk) => {
        // A file input with nothing chosen posts a nameless, empty file, which does not count.
        if (!filename && !size && ++this.files > this.limits.files) drop("files");
        size += chunk.length;
        // A compressed request could be tiny and still inflate for minutes.
        if (size <= this.limits.fileBytes + PATIENCE.bytes) this.outsideFiles -= chunk.length;
        if (size > this.limits.fileBytes) drop("fileBytes");
        bytes?.add(chunk);
      },
      end: () => {
        if (bytes && (filename || size)) entry[1] = toFile([bytes.whole()], filename, type);
      },
    };
  }
}

/** `held` is the body when an earlier parser has it as bytes. */
export async function readMultipart(req: Request, limits: Limits, held?: Buffer): Promise<Multipart> {
  const parts = new Parts(req, limits);
  try {
    const splitter = new PartSplitter(req.get("content-type") ?? "", (headers) => parts.open(headers));
    const take = (chunk: Buffer): void => {
      parts.count(chunk);
      splitter.write(chunk);
    };
    if (held) take(held);
    else await eachChunk(req, take, parts.stopper.signal);
    splitter.end();
    return { input: fromEntries(parts.entries, limits), refusal: parts.refusal };
  } catch (error) {
    throw parts.refusal ?? broken(error);
  } finally {
    parts.stopWaiting?.();
  }
}
