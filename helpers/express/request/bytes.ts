const MOST_PIECES = 1000;

/** Gathers chunks. A sender chooses their size, and an object for each single byte would fill the heap. */
export class Bytes {
  size = 0;
  private readonly joined: Buffer[] = [];
  private readonly pieces: Buffer[] = [];

  add(chunk: Buffer): void {
    this.size += chunk.length;
    if (this.pieces.push(chunk) >= MOST_PIECES) this.joined.push(Buffer.concat(this.pieces.splice(0)));
  }

  whole(): Buffer {
    return Buffer.concat([...this.joined, ...this.pieces]);
  }
}
