/**
 * A file that is kept between two requests of a form.
 * @example
 * const remove = ({ key }: KeptUpload) => bucket.delete(`kept/${key}`);
 */
export interface KeptUpload {
  /** 64 hexadecimal digits. The visitor's token cannot be worked out from them. */
  readonly key: string;
  readonly size: number;
  /** In milliseconds since 1970. */
  readonly expiresAt: number;
}

/**
 * Where the files of a form that was not saved wait for its next request.
 * @example
 * app.use(forms({ uploads: { storage: kyselyUploads(db) } }));
 */
export interface UploadStorage {
  /** Stores a file, unless all that is stored would then take more than `totalBytes`. It gives whether it did. */
  put(upload: KeptUpload, file: Blob, totalBytes: number): Promise<boolean>;
  /** The file's bytes, a piece at a time. There are none if it is gone. */
  read(upload: KeptUpload): AsyncIterable<Uint8Array>;
  remove(upload: KeptUpload): Promise<unknown>;
  /** Removes the files that have expired. */
  prune(): Promise<unknown>;
}

/** Each file has a cost besides its bytes, so tiny ones are limited too. */
const MOST_FILES = 10_000;

export function isWithinCap(files: number, bytes: number, totalBytes: number): boolean {
  return files <= MOST_FILES && bytes <= totalBytes;
}
