import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const FIRST_RELEASE = "9dc780c";
const root = fileURLToPath(new URL("../..", import.meta.url));

/** The first release's files from the repository's history, with its browser scripts built. */
export function checkOutRelease() {
  const folder = mkdtempSync(join(tmpdir(), "knockform-release-"));
  const archive = execFileSync("git", ["archive", FIRST_RELEASE], { cwd: root, maxBuffer: 100_000_000 });
  execFileSync("tar", ["-x", "-C", folder], { input: archive });
  symlinkSync(join(root, "node_modules"), join(folder, "node_modules"));
  execFileSync(process.execPath, [".ci/build.mjs", "--browser"], { cwd: folder });
  return { folder, remove: () => rmSync(folder, { recursive: true }) };
}
