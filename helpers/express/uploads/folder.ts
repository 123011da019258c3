import { lstat, mkdir, readdir, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

/** Undefined on Windows, where each user has a temporary folder of their own. */
const USER = process.getuid?.();

/** A file that a running process is still using has a name that ends like this, with the process's id. */
const IN_USE = /\.(\d+)\.tmp$/;

export function inUseName(name: string): string {
  return `${name}.${process.pid}.tmp`;
}

/** Where this user's processes put uploads. */
export function folderIn(directory: string = tmpdir()): string {
  return resolve(directory, `knockform-${USER ?? "uploads"}`);
}

export function isMissing(error: unknown): boolean {
  return /^(ENOENT|ENOTDIR)$/.test(String((error as NodeJS.ErrnoException).code));
}

/** Anyone can make a folder or a link in a shared temporary folder, so the one that is found there is not trusted. */
export async function checkFolder(folder: string): Promise<void> {
  const found = await lstat(folder);
  if (found.isDirectory() && (USER === undefined || (found.uid === USER && !(found.mode & 0o077)))) return;
  throw new Error(`${folder} must be a folder that only this user can open. Remove it, or set uploads.directory.`);
}

/** This is done before each use, because the system may clear its temporary folder at any time. */
export async function makeFolder(folder: string): Promise<void> {
  await mkdir(folder, { recursive: true, mode: 0o700 });
  await checkFolder(folder);
}

function hasEnded(pid: number): boolean {
  try {
    // Signal 0 is not sent. It only asks whether the process exists.
    return !process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "ESRCH";
  }
}

/** Removes what killed processes left and what `isOutdated` picks, and gives the other files' names. */
export async function sweep(folder: string, isOutdated?: (name: string) => boolean): Promise<string[]> {
  const names = await checkFolder(folder).then(
    () => readdir(folder),
    (error) => (isMissing(error) ? [] : Promise.reject(error)),
  );
  const left: string[] = [];
  for (const name of names) {
    const owner = IN_USE.exec(name)?.[1];
    if ((owner && hasEnded(Number(owner))) || isOutdated?.(name)) await rm(join(folder, name), { force: true });
    else left.push(name);
  }
  return left;
}
