import type { UploadStorage } from "../../model/upload-storage.js";
import { checkOptions, UsageError } from "../../model/usage-error.js";
import { warn } from "../../warn.js";
import { folderIn } from "./folder.js";
import { diskStorage } from "./kept/disk-storage.js";

/**
 * Where uploads go as they arrive, and how the files of a form that was not saved are kept.
 * @example
 * forms({ uploads: { directory: "/var/tmp", expiresIn: 3600 } });
 */
export interface UploadOptions {
  /** Gets a private folder for uploads. The default is the system's temporary folder. */
  readonly directory?: string;
  /** Holds kept files in place of that folder, for servers on several machines. */
  readonly storage?: UploadStorage;
  /** Seconds for which a file is kept. The default is six hours. */
  readonly expiresIn?: number;
  /** The most that all kept files may take together. The default is 1 GB, and 0 keeps none. */
  readonly totalBytes?: number;
}

export interface UploadSettings extends Required<Omit<UploadOptions, "directory">> {
  readonly folder: string;
}

const PRUNE_SECONDS = 600;
const disks = new Map<string, UploadStorage>();
const pruned = new WeakSet<UploadStorage>();

export function checkUploadOptions(options: UploadOptions): void {
  checkOptions("uploads", options, ["directory", "storage", "expiresIn", "totalBytes"]);
  const { directory, storage, expiresIn = 1, totalBytes = 0 } = options;
  if (directory !== undefined && (typeof directory !== "string" || !directory)) {
    throw new UsageError("uploads.directory must be the path of a folder.");
  }
  if (storage && (["put", "read", "remove", "prune"] as const).some((name) => typeof storage[name] !== "function")) {
    throw new UsageError("uploads.storage needs the functions put, read, remove and prune, as kyselyUploads(db) has.");
  }
  if (!Number.isFinite(expiresIn) || expiresIn <= 0) {
    throw new UsageError("uploads.expiresIn must be a number of seconds, more than 0.");
  }
  if (typeof totalBytes !== "number" || !(totalBytes >= 0)) {
    throw new UsageError("uploads.totalBytes must be a number, 0 or more.");
  }
}

function prune(storage: UploadStorage): void {
  new Promise((resolve) => resolve(storage.prune())).catch((error) => warn("remove expired uploads", error));
}

/** Fills in the defaults. From the first call on, what has expired is removed even while no request comes. */
export function startUploads(options: UploadOptions = {}): UploadSettings {
  const folder = folderIn(options.directory);
  const disk = disks.get(folder) ?? diskStorage(folder);
  // An earlier process may have been killed. A database is left until later, since its table may be yet to come.
  if (!disks.has(folder)) prune(disk);
  disks.set(folder, disk);
  const { storage = disk, expiresIn = 6 * 3600, totalBytes = 1024 ** 3 } = options;
  if (!pruned.has(storage)) setInterval(prune, Math.min(expiresIn, PRUNE_SECONDS) * 1000, storage).unref();
  pruned.add(storage);
  return { folder, storage, expiresIn, totalBytes };
}
