/** knockform is in no registry, so a project installs it from where this copy of it came. */
import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

const OWN_FOLDER = fileURLToPath(new URL("../..", import.meta.url));

function manifestIn(folder: string): { version?: string; dependencies?: Record<string, string> } {
  const file = path.join(folder, "package.json");
  return existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : {};
}

export function ownVersion(folder = OWN_FOLDER): string {
  return manifestIn(folder).version as string;
}

function shellWord(text: string): string {
  if (/^[\w@%+=:,./\\#-]+$/.test(text)) return text;
  return process.platform === "win32" ? `"${text}"` : `'${text.replaceAll("'", "'\\''")}'`;
}

/** What `npm install` takes for knockform, and a command to run before it. It is empty if the project has this copy. */
export function ownSource(root: string, folder = OWN_FOLDER): { before?: string; spec?: string } {
  const isInstalled = path.basename(path.dirname(folder)) === "node_modules";
  const owner = path.resolve(folder, "../..");
  if (isInstalled && !path.relative(owner, root).startsWith("..")) return {};
  // `npx` keeps a package.json beside what it fetches, which says what it was asked for.
  const asked = (isInstalled && manifestIn(owner).dependencies?.knockform) || "";
  const tarball = /^file:.*\.t(ar\.)?gz$/.test(asked) && path.resolve(owner, asked.slice("file:".length));
  if (tarball && existsSync(tarball)) return { spec: shellWord(tarball) };
  if (/^(git|https?:)/.test(asked)) return { spec: shellWord(asked) };
  // npm would link to a folder, and the project would then run on that folder's own Express and Kysely.
  return {
    before: `npm pack --ignore-scripts ${shellWord(path.resolve(folder))}`,
    spec: `./knockform-${ownVersion(folder)}.tgz`,
  };
}
