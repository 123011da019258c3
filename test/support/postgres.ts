import { execFile, execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { promisify } from "node:util";
import pg from "pg";
import { lastingPort } from "./ports.js";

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
  /** Deletes what the caller has stored. */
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

/** PostgreSQL refuses to run as root. */
function serverUser(): { uid: number; gid: number } | undefined {
  const id = (flag: string) => Number(execFileSync("id", [flag, "postgres"], { encoding: "utf8" }));
  return process.getuid?.() === 0 ? { uid: id("-u"), gid: id("-g") } : undefined;
}

/** Where a server keeps its files and listens. Any process can control the server with this. */
export interface Location {
  readonly folder: string;
  readonly port: number;
}

function commandIn(folder: string, name: string, args: string[]) {
  if (!binaries) throw new Error("PostgreSQL is not installed. Ask hasPostgres() first.");
  const env = { ...process.env, LC_ALL: "C", PGDATA: join(folder, "data") };
  return [join(binaries, name), args, { ...serverUser(), cwd: folder, env }] as const;
}

const run = (folder: string, name: string, ...args: string[]) => promisify(execFile)(...commandIn(folder, name, args));
const isRunning = (folder: string) => existsSync(join(folder, "data/postmaster.pid"));

/** Makes the files of a server that lasts until `destroy` is called or this process ends. It is not started. */
export async function createPostgres(): Promise<Location & { destroy(): void }> {
  const folder = mkdtempSync(join(tmpdir(), "knockform-postgres-"));
  const user = serverUser();
  if (user) chownSync(folder, user.uid, user.gid);
  const destroy = () => {
    process.off("exit", destroy);
    if (isRunning(folder)) execFileSync(...commandIn(folder, "pg_ctl", ["stop", "-m", "immediate"]));
    rmSync(folder, { recursive: true, force: true });
  };
  process.on("exit", destroy);
  const locale = process.platform === "darwin" ? "en_US.UTF-8" : "C.UTF-8";
  await run(folder, "initdb", "-U", "postgres", "-A", "trust", "-E", "UTF8", `--locale=${locale}`, "--no-sync");
  return { folder, port: await lastingPort(), destroy };
}

/** Starts the server unless it is running. Disposing of the result drops the databases that were created through it. */
export async function openCluster({ folder, port }: Location): Promise<Cluster> {
  const address = `postgres://postgres@127.0.0.1:${port}`;
  const settings = `-p ${port} -c listen_addresses=127.0.0.1 -c unix_socket_directories='' -c fsync=off`;
  const databases: string[] = [];
  const execute = async (...statements: string[]) => {
    const client = new pg.Client(cluster.url);
    await client.connect();
    try {
      for (const statement of statements) await client.query(statement);
    } finally {
      await client.end();
    }
  };
  const cluster: Cluster = {
    url: `${address}/postgres`,
    async createDatabase() {
      const name = `test_${randomBytes(6).toString("hex")}`;
      await execute(`create database ${name}`);
      databases.push(name);
      return `${address}/${name}`;
    },
    async start() {
      if (!isRunning(folder)) await run(folder, "pg_ctl", "start", "-w", "-l", "log", "-o", settings);
    },
    async stop() {
      if (isRunning(folder)) await run(folder, "pg_ctl", "stop", "-w", "-m", "fast");
    },
    async dispose() {
      await cluster.start();
      await execute(...databases.splice(0).map((name) => `drop database ${name} with (force)`));
    },
  };
  await cluster.start();
  return cluster;
}

/** A server of the caller's own, which disposing of it deletes. Tests use the quicker `sharedPostgres`. */
export async function startPostgres(): Promise<Cluster> {
  const server = await createPostgres();
  return { ...(await openCluster(server)), dispose: async () => server.destroy() };
}
