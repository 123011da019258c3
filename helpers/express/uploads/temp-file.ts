import { randomUUID } from "node:crypto";
import { existsSync, openAsBlob } from "node:fs";
import { type FileHandle, open, rm } from "node:fs/promises";
import { join } from "node:path";
import { inUseName, makeFolder } from "./folder.js";

/** Linux can open a file again by its descriptor, so the file needs no name, and the system frees it when the process ends. */
const DESCRIPTORS = process.platform === "linux" && existsSync("/proc/self/fd") ? "/proc/self/fd" : undefined;

/** A file that only this process uses. Where it has to keep a name, `sweep` removes it once the process has ended. */
export class TempFile {
  private constructor(
    private readonly handle: FileHandle,
    private readonly path: string,
  ) {}

  static async open(folder: string): Promise<TempFile> {
    await makeFolder(folder);
    const path = join(folder, inUseName(randomUUID()));
    const file = new TempFile(await open(path, "wx", 0o600), path);
    if (DESCRIPTORS) await rm(path, { force: true });
    return file;
  }

  append(bytes: Uint8Array): Promise<void> {
    return this.handle.appendFile(bytes);
  }

  /** The content, which is read from the disk each time that it is used. */
  blob(): Promise<Blob> {
    return openAsBlob(DESCRIPTORS ? `${DESCRIPTORS}/${this.handle.fd}` : this.path);
  }

  async remove(): Promise<void> {
    await this.handle.close();
    await rm(this.path, { force: true });
  }
}
