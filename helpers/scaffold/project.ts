import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import path from "node:path";
import { CommandError } from "./command-error.js";

/** What the generated files have to fit. Paths are relative to its root, with `/`. */
export interface Project {
  readonly root: string;
  readonly hasPackage: boolean;
  readonly dependencies: readonly string[];
  readonly typescript: boolean;
  /** Its own files are CommonJS. */
  readonly commonjs: boolean;
  /** Of the generated files, and of imports between them. */
  readonly extension: string;
  readonly importExtension: string;
  /** `src/`, or nothing. */
  readonly source: string;
  readonly server?: string;
  readonly database?: string;
  /** Where Kysely keeps its `Migrator`, which moved in 0.29. */
  readonly migratorModule: string;
}

interface Manifest {
  readonly type?: string;
  readonly main?: string;
  readonly scripts?: Record<string, string>;
  readonly exports?: object;
  readonly dependencies?: object;
  readonly devDependencies?: object;
}

const SERVERS = ["server", "app", "index", "main", "app/server", "app/app", "server/index"];
const DATABASES = ["db/database", "db/index", "db", "database", "database/index", "lib/db", "lib/database"];
const EXTENSIONS = [".js", ".mjs", ".cjs", ".ts", ".mts", ".cts"];

function manifestAt(file: string): Manifest | undefined {
  try {
    return existsSync(file) ? JSON.parse(readFileSync(file, "utf8").trim()) : undefined;
  } catch (error) {
    throw new CommandError(`${file} cannot be read: ${(error as Error).message}`);
  }
}

function isFolder(folder: string): boolean {
  return existsSync(folder) && statSync(folder).isDirectory();
}

export function textAt({ root }: Project, file?: string): string {
  return file && !isFolder(path.join(root, file)) ? readFileSync(path.join(root, file), "utf8") : "";
}

/** Whether the database module is one that the scaffold writes, with `openDatabase` and `migrate`. */
export function usesOurDatabase(project: Project): boolean {
  return !project.database || textAt(project, project.database).includes("function migrate(");
}

/** The files of a folder of the project, with their text. */
export function filesIn({ root }: Project, folder: string): [path: string, text: string][] {
  const full = path.join(root, folder);
  const files = isFolder(full) ? readdirSync(full, { withFileTypes: true }).filter((entry) => entry.isFile()) : [];
  return files.map(({ name }) => [`${folder}/${name}`, readFileSync(path.join(full, name), "utf8")]);
}

export function inspect(root: string, asTypescript?: boolean): Project {
  const has = (file: string): boolean => existsSync(path.join(root, file));
  const manifest = manifestAt(path.join(root, "package.json"));
  const source = isFolder(path.join(root, "src")) ? "src/" : "";
  const variants = (names: string[]): string[] =>
    names.flatMap((name) => [source, ""].flatMap((folder) => EXTENSIONS.map((end) => folder + name + end)));
  const started = manifest?.scripts?.start?.split(/\s+/).filter((word) => EXTENSIONS.includes(path.extname(word)));
  const server = [...variants(SERVERS), ...(started ?? []), manifest?.main ?? "bin/www"].find(has);
  const typescript = asTypescript ?? (has("tsconfig.json") || /\.[cm]?ts$/.test(server ?? ""));
  const commonjs = manifest ? manifest.type !== "module" : !!server;
  const importExtension = commonjs && !typescript ? ".mjs" : ".js";
  const kysely = manifestAt(path.join(root, "node_modules/kysely/package.json"));
  return {
    root,
    hasPackage: !!manifest,
    dependencies: Object.keys({ ...manifest?.dependencies, ...manifest?.devDependencies }),
    typescript,
    commonjs,
    extension: typescript ? ".ts" : importExtension,
    importExtension,
    source,
    server,
    database: variants(DATABASES).find(has),
    migratorModule: "./migration" in (kysely?.exports ?? {}) ? "kysely/migration" : "kysely",
  };
}
