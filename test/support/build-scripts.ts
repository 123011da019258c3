import { execFileSync } from "node:child_process";

/** The tests load the same scripts that `forms()` serves, so those are built first. */
export default function buildScripts() {
  execFileSync(process.execPath, [".ci/build.mjs", "--browser"], { stdio: "inherit" });
}
