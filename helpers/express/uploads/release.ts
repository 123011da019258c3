import { warn } from "../../warn.js";
import type { TempFile } from "./temp-file.js";

/** A copy of a `File` reads the same bytes but does not refer to it, so it is given this long to be used. */
const GRACE = 30_000;
/** The first wait before a collection is prompted. It doubles while an application goes on holding a file. */
const FIRST_WAIT = 10_000;
const LONGEST_WAIT = 3_600_000;
/** V8 collects once this much more memory than before is held outside its heap. */
const PRESSURE_BYTES = 128 * 1024 * 1024;

/** The temporary files that an application may still read. */
const held = new Set<TempFile>();
let wait = FIRST_WAIT;
let timer: NodeJS.Timeout | undefined;

export function release(file: TempFile): Promise<void> {
  held.delete(file);
  unreachable.unregister(file);
  return file.remove().catch((error) => warn("remove a temporary file", error));
}

const unreachable = new FinalizationRegistry<TempFile>((file) => {
  held.delete(file);
  setTimeout(release, GRACE, file).unref();
});

/**
 * V8 knows nothing of the disk, and a quiet server may not collect for days. A buffer that is never written to takes no
 * real memory, but counts as if it did.
 */
function promptCollection(): void {
  timer = undefined;
  if (!held.size) return;
  try {
    new ArrayBuffer(PRESSURE_BYTES);
  } catch {
    // A process that is short of memory collects anyway.
  }
  promptAfter(Math.min(wait * 2, LONGEST_WAIT));
}

function promptAfter(next: number): void {
  clearTimeout(timer);
  wait = next;
  timer = setTimeout(promptCollection, wait).unref();
}

/** An application may read a `File` long after its response, so `file` lasts until `owner` has been collected. */
export function releaseAfter(owner: object, file: TempFile): void {
  held.add(file);
  unreachable.register(owner, file, file);
  if (!timer || wait > FIRST_WAIT) promptAfter(FIRST_WAIT);
}
