import { createReadStream } from "node:fs";
import { open, rename, rm } from "node:fs/promises";
import { join } from "node:path";
import { isWithinCap, type KeptUpload, type UploadStorage } from "../../../model/upload-storage.js";
import { checkFolder, inUseName, isMissing, makeFolder, sweep } from "../folder.js";

/** A name says when its file expires and how large it will be, so one listing of the folder tells what is taken. */
const NAME = /^kept-(\d+)-(\d+)-/;

function nameOf({ key, size, expiresAt }: KeptUpload): string {
  return `kept-${expiresAt}-${size}-${key}`;
}

/** Keeps uploads in a folder, which all the processes of one user on one machine share. */
export function diskStorage(folder: string): UploadStorage {
  const prune = (): Promise<string[]> => sweep(folder, (name) => Number(NAME.exec(name)?.[1]) <= Date.now());
  return {
    prune,

    async put(upload, file, totalBytes) {
      await makeFolder(folder);
      const unfinished = join(folder, inUseName(nameOf(upload)));
      // The name is there before the others are counted, so two processes cannot both take the last of the room.
      const handle = await open(unfinished, "wx", 0o600);
      try {
        const sizes = (await prune()).flatMap((name) => NAME.exec(name)?.[2] ?? []);
        const bytes = sizes.reduce((sum, size) => sum + Number(size), 0);
        if (!isWithinCap(sizes.length, bytes, totalBytes)) return false;
        for await (const chunk of file.stream() as unknown as AsyncIterable<Uint8Array>) await handle.appendFile(chunk);
        await handle.close();
        await rename(unfinished, join(folder, nameOf(upload)));
        return true;
      } finally {
        await handle.close();
        await rm(unfinished, { force: true });
      }
    },

    async *read(upload) {
      try {
        await checkFolder(folder);
        yield* createReadStream(join(folder, nameOf(upload)));
      } catch (error) {
        if (!isMissing(error)) throw error;
      }
    },

    remove: (upload) => rm(join(folder, nameOf(upload)), { force: true }),
  };
}
