import { createHash } from "node:crypto";
import { fileHashes } from "../../model/form/submissions/digest.js";
import { release, releaseAfter } from "./release.js";
import { TempFile } from "./temp-file.js";

const MEGABYTE = 1024 * 1024;
/** Files that are no larger than this together stay in memory. It is also the size of one write. */
const BUFFER_BYTES = MEGABYTE;
/**
 * Files stay in memory if their request says that it is no larger than this, or if the disk cannot be written to. It is
 * one file at the default limit with the rest of its form, so a usual upload never has a temporary file.
 */
const MEMORY_BYTES = 10.5 * MEGABYTE;

/** Each file refers to its spool, whose bytes are freed when nothing does. */
const spools = new WeakMap<Blob, Spool>();

/** A slice reads the same bytes, so it keeps them too. */
function holding<T extends Blob>(blob: T, spool: Spool): T {
  spools.set(blob, spool);
  const slice: Blob["slice"] = (...range) => holding(Blob.prototype.slice.apply(blob, range), spool);
  return Object.defineProperty(blob, "slice", { value: slice, writable: true, configurable: true });
}

/** One file on its way into a spool. */
export interface IncomingFile {
  add(chunk: Uint8Array): void;
  /** The result gives the file once the spool is closed, or undefined if the disk failed. */
  end(name: string, type: string): () => File | undefined;
}

/** Holds the bytes of one request's files, one after the other: in memory while they are few, and then on disk. */
export class Spool {
  /** Why the bytes could not be written. What comes after that is thrown away. */
  failure: unknown;
  private size = 0;
  /** What is not written yet is copied here, so that the sender's chunks can be collected at once. */
  private buffer = Buffer.alloc(0);
  private buffered = 0;
  private file: TempFile | undefined;
  private writeError: unknown;
  private writing: Promise<void> | undefined;
  /** The files that have arrived whole. One that was refused on its way leaves its bytes between them. */
  private readonly files: { readonly start: number; readonly end: number; bytes?: Blob }[] = [];

  /** `expected` is the size that the sender has declared, which may be wrong or NaN. */
  constructor(
    private readonly folder: () => string,
    private readonly expected: number,
  ) {}

  begin(): IncomingFile {
    const start = this.size;
    const hash = createHash("sha256");
    return {
      add: (chunk) => {
        hash.update(chunk);
        this.add(chunk);
      },
      end: (name, type) => {
        const at = this.files.push({ start, end: this.size }) - 1;
        return () => {
          const bytes = !this.failure && this.files[at]?.bytes;
          const file = bytes ? new File([bytes], name, { type }) : undefined;
          if (file && this.file) holding(file, this);
          if (file) fileHashes.set(file, hash.digest("hex"));
          return file;
        };
      },
    };
  }

  /** Takes a whole file from a stream. */
  async copy(
    chunks: AsyncIterable<Uint8Array> | Uint8Array[],
    name: string,
    type: string,
  ): Promise<() => File | undefined> {
    const incoming = this.begin();
    for await (const chunk of chunks) {
      incoming.add(chunk);
      await this.drain();
    }
    return incoming.end(name, type);
  }

  private add(chunk: Uint8Array): void {
    if (this.failure) return;
    const needed = this.buffered + chunk.length;
    if (needed > this.buffer.length) {
      const room = this.expected >= needed ? Math.min(needed * 2, this.expected) : needed * 2;
      this.buffer = Buffer.concat([this.buffer.subarray(0, this.buffered)], room);
    }
    this.buffer.set(chunk, this.buffered);
    this.buffered = needed;
    this.size += chunk.length;
  }

  /** Writes the buffer if it is full. Nothing may be added until the promise, if there is one, has settled. */
  drain(): Promise<void> | undefined {
    const staysInMemory = this.writeError || (!this.file && this.expected <= MEMORY_BYTES);
    if (this.buffered <= (staysInMemory ? MEMORY_BYTES : BUFFER_BYTES)) return undefined;
    this.writing = this.write();
    return this.writing;
  }

  private async write(): Promise<void> {
    try {
      this.file ??= await TempFile.open(this.folder());
      await this.file.append(this.buffer.subarray(0, this.buffered));
      this.buffered = 0;
    } catch (error) {
      this.writeError = error;
      // Until something has been written, the buffer holds it all.
      if (this.buffered < this.size || this.size > MEMORY_BYTES) this.failure = error;
      await this.dropFile();
      if (this.failure) this.buffered = 0;
    }
  }

  private async dropFile(): Promise<void> {
    const { file } = this;
    this.file = undefined;
    if (file) await release(file);
  }

  /** Ends the writing, after which the files can be had. */
  async close(): Promise<void> {
    await this.writing;
    if (!this.files.length) return this.dropFile();
    if (this.file) await this.write();
    try {
      if (this.failure) return;
      const whole = this.file ? await this.file.blob() : new Blob([this.buffer.subarray(0, this.buffered)]);
      if (whole.size !== this.size)
        throw new Error(`This version of Node.js cannot hold ${this.size} bytes in a Blob.`);
      // Small files must not hold the disk for a large one that was refused, or because their size was not declared.
      const readsBack = this.file && this.files.reduce((sum, { start, end }) => sum + end - start, 0) <= MEMORY_BYTES;
      for (const each of this.files) {
        const bytes = whole.slice(each.start, each.end);
        each.bytes = readsBack ? new Blob([await bytes.arrayBuffer()]) : bytes;
      }
      if (readsBack) await this.dropFile();
      if (this.file) releaseAfter(this, this.file);
    } catch (error) {
      this.failure = error;
      await this.dropFile();
    } finally {
      this.buffer = Buffer.alloc(0);
    }
  }

  /** Frees the disk at once, for a request whose files the application never gets. */
  async discard(): Promise<void> {
    await this.writing;
    await this.dropFile();
  }
}
