import type { Request } from "express";
import { decodeExactly } from "../../../model/decode-text.js";
import type { Limits } from "../../../model/input/limits.js";
import type { Params } from "../../../model/input/params.js";
import { malformed, overLimit, quote, RequestError } from "../../../model/input/request-error.js";
import { Tally } from "../../../model/input/tally.js";
import { fromEntries } from "../../../model/input/to-params.js";
import type { IncomingFile, Spool } from "../../uploads/spool.js";
import { storageError } from "../../uploads/storage-error.js";
import { Bytes } from "../bytes.js";
import { eachChunk, PATIENCE, whenOverdue } from "../stream.js";
import type { PartHeaders } from "./part-headers.js";
import { type PartReader, PartSplitter } from "./part-splitter.js";

/** A part's boundary and headers, and what the splitter may not have handed on yet. */
const OVERHEAD = { part: 256, pending: 256 * 1024 };
/** A body that is in memory already is read in pieces of the size that a socket gives. */
const PIECE = 64 * 1024;

export interface Multipart {
  readonly input: Params;
  /** Why some files were left out. The other fields are whole. */
  readonly refusal?: RequestError;
}

/** A browser escapes the quotes in a file's name. */
export function fileName(sent: string): string {
  return sent.replaceAll("%22", '"');
}

/** Ends a body's files and gives its input. An entry that is a function stands for a file in the spool. */
export async function withFiles(entries: [string, unknown][], spool: Spool, limits: Limits): Promise<Multipart> {
  await spool.close();
  for (const entry of entries) if (typeof entry[1] === "function") entry[1] = entry[1]() ?? "";
  return { input: fromEntries(entries, limits), refusal: spool.failure ? storageError(spool.failure) : undefined };
}

function broken(cause: unknown): RequestError {
  if (cause instanceof RequestError) return cause;
  return malformed(`its multipart body cannot be read (${(cause as Error).message})`);
}

/** Gathers the parts of one body, and stops at the first limit that it passes. */
class PartCollector {
  readonly entries: [name: string, value: unknown][] = [];
  readonly stopper = new AbortController();
  refusal: RequestError | undefined;
  stopWaiting: (() => void) | undefined;
  private readonly tally: Tally;
  private files = 0;
  private inFiles = 0;
  private outsideFiles = 0;

  constructor(
    private readonly req: Request,
    private readonly limits: Limits,
    private readonly spool: Spool,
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
    let incoming: IncomingFile | undefined = this.spool.begin();
    let size = 0;
    const drop = (limit: "files" | "fileBytes" | "totalFileBytes"): void => {
      incoming = undefined;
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
        if (this.inFiles + size > (this.limits.totalFileBytes ?? Number.POSITIVE_INFINITY)) drop("totalFileBytes");
        incoming?.add(chunk);
      },
      end: () => {
        if (!incoming || !(filename || size)) return;
        this.inFiles += size;
        entry[1] = incoming.end(fileName(filename), type);
      },
    };
  }
}

/** `held` is the body when an earlier parser has it as bytes. */
export async function readMultipart(req: Request, limits: Limits, spool: Spool, held?: Buffer): Promise<Multipart> {
  const parts = new PartCollector(req, limits, spool);
  try {
    const splitter = new PartSplitter(req.get("content-type") ?? "", (headers) => parts.open(headers));
    const take = (chunk: Buffer): Promise<void> | undefined => {
      parts.count(chunk);
      splitter.write(chunk);
      return spool.drain();
    };
    if (held) for (let at = 0; at < held.length; at += PIECE) await take(held.subarray(at, at + PIECE));
    else await eachChunk(req, take, parts.stopper.signal);
    splitter.end();
    const { input, refusal } = await withFiles(parts.entries, spool, limits);
    return { input, refusal: parts.refusal ?? refusal };
  } catch (error) {
    throw parts.refusal ?? broken(error);
  } finally {
    parts.stopWaiting?.();
  }
}
