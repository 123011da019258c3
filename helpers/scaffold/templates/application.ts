import type { Declaration } from "../declaration.js";
import type { Modules } from "../plan.js";
import type { Project } from "../project.js";
import { type Code, quote } from "./code.js";
import { pathOf, routesName } from "./routes.js";

export const ENGINE = '.engine("eta", etaEngine()).set("view engine", "eta")';

export function runner({ typescript }: Project, prefix = ""): string {
  return typescript ? `${prefix}tsx` : "node";
}

export function packageFile(project: Project, modules: Modules): string {
  const { extension, typescript } = project;
  const start = `${runner(project)} ${modules.server}${extension}`;
  const test = `${runner(project)} --test${typescript ? " test/*.test.ts" : ""}`;
  return `${JSON.stringify({ private: true, type: "module", scripts: { start, test } }, null, 2)}\n`;
}

export function databaseFile({ ts, project }: Code): string {
  const { migratorModule, commonjs, typescript } = project;
  const together = migratorModule === "kysely";
  const migrator = `${ts("type Migration, ")}Migrator`;
  // TypeScript compiles such a project to CommonJS, which has no import.meta.
  const beside =
    commonjs && typescript
      ? `\`\${__dirname}/migrations\``
      : 'import.meta.url && new URL("migrations", import.meta.url)';
  return `import { existsSync, readdirSync } from "node:fs";
import { Kysely, ${together ? `${migrator}, ` : ""}PostgresDialect, SqliteDialect } from "kysely";
${together ? "" : `import { ${migrator} } from ${quote(migratorModule)};\n`}import Database from "libsql";
import pg from "pg";

/** Opens a postgres:// address, or a SQLite file. */
export function openDatabase(url = process.env.DATABASE_URL || "app.db")${ts(": Kysely<unknown>")} {
  if (!/^postgres(ql)?:/.test(url)) return new Kysely({ dialect: new SqliteDialect({ database: new Database(url) }) });
  const pool = new pg.Pool({ connectionString: url, connectionTimeoutMillis: 5000 });
  // Without these listeners, a dropped connection ends the process.
  pool.on("error", console.error).on("connect", (client) => client.on("error", () => {}));
  return new Kysely({ dialect: new PostgresDialect({ pool }) });
}

/** Runs the migrations that this database has not had. */
export async function migrate(db${ts(": Kysely<unknown>")})${ts(": Promise<void>")} {
  const beside = ${beside};
  // A bundle holds the migrations' code, and reads their names from the working directory, as it does the views.
  const folder = beside && existsSync(beside) ? beside : ${quote(`${project.source}db/migrations`)};
  const migrations${ts(": Record<string, Migration>")} = {};
  for (const file of readdirSync(folder)) {
    const name = /^([^.]+)\\.m?[jt]s$/.exec(file)?.[1];
    if (name) migrations[name] = await import(\`./migrations/\${file}\`);
  }
  const provider = { getMigrations: async () => migrations };
  const { error } = await new Migrator({ db, provider, allowUnorderedMigrations: true }).migrateToLatest();
  if (error) throw error;
}
`;
}

export function serverFile({ from, ts }: Code, model: Declaration): string {
  return `${ts('import type { AddressInfo } from "node:net";\n')}import express from "express";
import { etaEngine, forms } from "knockform/express";
import { migrate, openDatabase } from ${from("database")};
import { ${routesName(model)} } from ${from("routes")};

const db = openDatabase();
const app = express();
app${ENGINE};
app.use(forms());
app.use(${routesName(model)}(db));
app.get("/", (_req, res) => res.redirect(${quote(pathOf(model))}));

migrate(db).then(() => {
  const server = app.listen(Number(process.env.PORT || 3000), process.env.HOST || "127.0.0.1", (error) => {
    if (error) throw error;
    console.log(\`Listening on http://localhost:\${${ts("(")}server.address()${ts(" as AddressInfo)")}.port}\`);
  });
});
`;
}
