import { type PartHeaders, parametersOf, readPartHeaders } from "./part-headers.js";

const MOST_HEADER_BYTES = 16 * 1024;
const BLANK_LINE = "\r\n\r\n";

/** Takes the content of one part. */
export interface PartReader {
  take(chunk: Buffer): void;
  end(): void;
}

/** Cuts a multipart body into its parts as it arrives. It throws at what it cannot read, and skips no part. */
export class PartSplitter {
  private readonly delimiter: Buffer;
  /** The bytes that are not handed on yet. They start as a line break, which the first boundary may lack. */
  private rest: Buffer = Buffer.from("\r\n");
  private state: "content" | "headers" | "blank line" | "closed" = "content";
  /** Undefined before the first boundary, where text is ignored. */
  private reader: PartReader | undefined;

  constructor(
    contentType: string,
    private readonly onPart: (headers: PartHeaders) => PartReader,
  ) {
    const boundary = parametersOf(contentType)?.get("boundary");
    if (!boundary) throw new Error("Boundary not found");
    this.delimiter = Buffer.from(`\r\n--${boundary}`, "latin1");
  }

  write(chunk: Buffer): void {
    if (this.state === "closed") return;
    this.rest = Buffer.concat([this.rest, chunk]);
    while (this.readNext());
  }

  end(): void {
    if (this.state !== "closed") throw new Error("Unexpected end of form");
  }

  /** Gives whether there is more to read. */
  private readNext(): boolean {
    if (this.state === "content") return this.readContent();
    return this.state === "headers" ? this.readHeaders() : this.readBlankLine();
  }

  private readContent(): boolean {
    const { rest, delimiter } = this;
    const at = rest.indexOf(delimiter);
    // The last bytes may be the start of a boundary.
    const end = at < 0 ? Math.max(0, rest.length - delimiter.length + 1) : at;
    if (end) this.reader?.take(rest.subarray(0, end));
    this.rest = rest.subarray(at < 0 ? end : end + delimiter.length);
    if (at < 0) return false;
    this.reader?.end();
    this.state = "headers";
    return true;
  }

  private readHeaders(): boolean {
    const { rest, delimiter } = this;
    if (rest.toString("latin1", 0, 2) === "--") {
      this.state = "closed";
      return false;
    }
    const start = rest.indexOf("\r\n");
    if (start > 0 && rest.toString("latin1", 0, start).trim()) throw new Error("Malformed boundary");
    // A client that writes a boundary after each part may put another right behind it.
    if (start >= 0 && rest.subarray(start, start + delimiter.length).equals(delimiter)) {
      this.rest = rest.subarray(start + delimiter.length);
      return true;
    }
    const end = rest.indexOf(BLANK_LINE);
    if ((end < 0 ? rest.length : end) > MOST_HEADER_BYTES) throw new Error("A part's headers are too long");
    if (end < 0) return false;
    this.reader = this.onPart(readPartHeaders(rest.subarray(start + 2, end)));
    this.rest = rest.subarray(end + 2);
    this.state = "blank line";
    return true;
  }

  /** In a part with no content, the blank line's break may be the one that begins the next boundary. */
  private readBlankLine(): boolean {
    const { rest, delimiter } = this;
    const next = rest.subarray(0, delimiter.length);
    if (!next.equals(delimiter.subarray(0, next.length))) this.rest = rest.subarray(2);
    else if (next.length < delimiter.length) return false;
    this.state = "content";
    return true;
  }
}
