import { execFile, execFileSync } from "node:child_process";
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { promisify } from "node:util";

/** A throwaway PostgreSQL server on loopback. */
export interface Cluster {
  /** The address of its `postgres` database. */
  readonly url: string;
  /** Creates an empty database and gives its address. */
  createDatabase(): Promise<string>;
  /** Takes the server away, cutting every connection. */
  stop(): Promise<void>;
  /** Brings it back at the same address, with its data. */
  start(): Promise<void>;
  /** Stops it and deletes its files. */
  dispose(): Promise<void>;
}

const DEBIAN = "/usr/lib/postgresql";
const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => Number(b) - Number(a)) : [];
const binaries = [
  ...versions.map((version) => join(DEBIAN, version, "bin")),
  ...(process.env.PATH ?? "").split(delimiter),
].find((folder) => ["initdb", "pg_ctl", "postgres"].every((name) => existsSync(join(folder, name))));

/**
 * Whether a suite can use PostgreSQL. Its absence is printed, and in CI it is an error.
 * @example
 * describe.skipIf(!hasPostgres())("on PostgreSQL", () => {});
 */
export function hasPostgres(): boolean {
  if (binaries) return true;
  if (process.env.CI === "true")
    throw new Error("PostgreSQL is not installed, and CI must run the tests that need it.");
  process.stderr.write("PostgreSQL is not installed, so the tests that need it are skipped.\n");
  return false;
}

async function freePort(): Promise<number> {
  const server = createServer();
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const { port } = server.address() as AddressInfo;
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** PostgreSQL refuses to run as root. */
function serverUser(): { uid: number; gid: number } | undefined {
  const id = (flag: string) => Number(execFileSync("id", [flag, "postgres"], { encoding: "utf8" }));
  return process.getuid?.() === 0 ? { uid: id("-u"), gid: id("-g") } : undefined;
}

export async function startPostgres(): Promise<Cluster> {
  if (!binaries) throw new Error("PostgreSQL is not installed. Ask hasPostgres() first.");
  const folder = mkdtempSync(join(tmpdir(), "knockform-postgres-"));
  const data = join(folder, "data");
  const user = serverUser();
  if (user) chownSync(folder, user.uid, user.gid);
  const options = { ...user, cwd: folder, env: { ...process.env, LC_ALL: "C" } };
  const run = (name: string, ...args: string[]) => promisify(execFile)(join(binaries, name), args, options);
  const port = await freePort();
  const address = `postgres://postgres@127.0.0.1:${port}`;
  const settings = `-p ${port} -c listen_addresses=127.0.0.1 -c unix_socket_directories='' -c fsync=off`;
  const isRunning = () => existsSync(join(data, "postmaster.pid"));
  const destroy = () => {
    if (isRunning()) execFileSync(join(binaries, "pg_ctl"), ["stop", "-D", data, "-m", "immediate"], options);
    rmSync(folder, { recursive: true, force: true });
  };
  let databases = 0;
  const cluster: Cluster = {
    url: `${address}/postgres`,
    async createDatabase() {
      const name = `test_${++databases}`;
      await run("createdb", "-h", "127.0.0.1", "-p", String(port), "-U", "postgres", name);
      return `${address}/${name}`;
    },
    async start() {
      if (!isRunning()) await run("pg_ctl", "start", "-w", "-D", data, "-l", join(folder, "log"), "-o", settings);
    },
    async stop() {
      if (isRunning()) await run("pg_ctl", "stop", "-w", "-D", data, "-m", "fast");
    },
    async dispose() {
      process.off("exit", destroy);
      destroy();
    },
  };
  process.on("exit", destroy);
  const locale = process.platform === "darwin" ? "en_US.UTF-8" : "C.UTF-8";
  await run("initdb", "-D", data, "-U", "postgres", "-A", "trust", "-E", "UTF8", `--locale=${locale}`, "--no-sync");
  await cluster.start();
  return cluster;
}
