import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll } from "vitest";
import { lastingPort } from "./ports.js";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** The example application as a real process. */
export interface Example {
  readonly url: string;
  /** What it has printed. */
  output(): string;
  /** Gives the exit code, which is null if the signal killed it. */
  stop(signal?: NodeJS.Signals): Promise<number | null>;
  /** Starts a new process at the same address, on the same database. */
  restart(): Promise<void>;
}

/**
 * `database` is a file path or a `postgres://` address, and `root` the folder that holds `app`. It rejects with the
 * output if the process does not start.
 */
export async function startExample(database: string, port?: number | string, root = ROOT): Promise<Example> {
  const env = { ...process.env, DATABASE_URL: database, PORT: String(port ?? (await lastingPort())) };
  // Not through tsx's own command, whose child a SIGKILL would miss.
  const child = spawn(process.execPath, ["--import", "tsx", "app/server.ts"], { cwd: root, env });
  const kill = () => child.kill("SIGKILL");
  process.on("exit", kill);
  const ended = once(child, "close").finally(() => process.off("exit", kill));
  let output = "";
  const url = await new Promise<string>((resolve, reject) => {
    child.stderr.on("data", (text) => (output += text));
    child.stdout.on("data", (text) => {
      output += text;
      const [address] = /http:\S+(?=\n)/.exec(output) ?? [];
      if (address) resolve(address);
    });
    ended.then(() => reject(new Error(`The example did not start:\n${output}`)));
  });
  const example: Example = {
    url,
    output: () => output,
    async stop(signal = "SIGTERM") {
      child.kill(signal);
      return (await ended)[0];
    },
    async restart() {
      await example.stop();
      Object.assign(example, await startExample(database, new URL(url).port, root), { restart: example.restart });
    },
  };
  return example;
}

/** Gives the paths of SQLite files that last as long as the suite. */
export function useDatabaseFiles(): () => string {
  let folder: string;
  let files = 0;
  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), "knockform-example-"));
  });
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return () => join(folder, `${++files}.db`);
}

/** One process on a fresh SQLite file for the suite. The result is filled in before the first test. */
export function useExample(): Example {
  const newFile = useDatabaseFiles();
  let running: Example | undefined;
  beforeAll(async () => {
    running = await startExample(newFile());
  });
  afterAll(() => running?.stop("SIGKILL"));
  return new Proxy({} as Example, { get: (_, name: keyof Example) => running?.[name] });
}
