import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const manifest = JSON.parse(readFileSync(path.join(ROOT, "package.json"), "utf8"));

/** A user's shell, without what this run's npm and test runner have set. */
const ENVIRONMENT = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) =>
      !/^(?:npm_(?:package|lifecycle|command|config_local_prefix)|NODE_ENV|VITEST|DATABASE_URL|PORT$)/.test(name),
  ),
);
ENVIRONMENT.PATH = process.env.PATH.split(path.delimiter)
  .filter((folder) => !folder.endsWith(path.join("node_modules", ".bin")))
  .join(path.delimiter);
Object.assign(ENVIRONMENT, { npm_config_prefer_offline: "true", npm_config_audit: "false", npm_config_fund: "false" });

/** Gives what a command printed. If it fails, the error has all of it. */
export async function sh(cwd, command, ...args) {
  const { stdout } = await promisify(execFile)(command, args, { cwd, env: ENVIRONMENT, maxBuffer: 2 ** 26 }).catch(
    (error) => Promise.reject(Object.assign(error, { message: `${error.message}\n${error.stdout}` })),
  );
  return stdout;
}

export function writeFiles(folder, files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), typeof text === "string" ? text : JSON.stringify(text));
  }
  return folder;
}

/** Makes a repository of the working tree as it is now, so that this checkout's dist is not disturbed. */
export async function copyRepository(folder) {
  const listed = await sh(ROOT, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const file of listed.split("\0").filter((each) => each && existsSync(path.join(ROOT, each)))) {
    cpSync(path.join(ROOT, file), path.join(folder, file));
  }
  await sh(folder, "git", "init", "--quiet");
  await sh(folder, "git", "add", "--all");
  const settings = ["user.name=test", "user.email=test@example.com", "commit.gpgsign=false", "core.hooksPath=none"];
  await sh(folder, "git", ...settings.flatMap((each) => ["-c", each]), "commit", "--quiet", "--message=Copy");
  return folder;
}

/** Builds and packs a clone, and gives the path of the tarball. */
export async function pack(clone, destination) {
  await sh(clone, "npm", "pack", "--pack-destination", destination);
  return path.join(destination, `${manifest.name}-${manifest.version}.tgz`);
}

/** Packages at the versions that this project is tested with. */
export function pinned(...names) {
  const { packages } = JSON.parse(readFileSync(path.join(ROOT, "package-lock.json"), "utf8"));
  return names.map((name) => `${name}@${packages[`node_modules/${name}`].version}`);
}

/** Starts a server for one test, and waits for it to print its address. */
export async function serve(cwd, [command, ...args], env = {}) {
  const child = spawn(command, args, { cwd, env: { ...ENVIRONMENT, PORT: "0", ...env } });
  const ended = once(child, "exit");
  const stop = () => {
    child.kill("SIGTERM");
    return ended;
  };
  onTestFinished(stop);
  let printed = "";
  const port = await new Promise((resolve, reject) => {
    const hear = (text) => {
      printed += text;
      const port = /http:\/\/(?:localhost|127\.0\.0\.1):(\d+)\s/.exec(printed)?.[1];
      if (port) resolve(port);
    };
    for (const stream of [child.stdout, child.stderr]) stream.on("data", hear);
    ended.then(() => reject(new Error(`The server ended:\n${printed}`)));
  });
  return { url: `http://127.0.0.1:${port}`, stop };
}
