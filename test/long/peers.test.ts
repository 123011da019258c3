import { copyFileSync, mkdtempSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { TYPED_USE } from "../package/consumer.js";
import { copyRepository, manifest, pack, pinned, ROOT, sh, writeFiles } from "../package/support.js";

vi.setConfig({ testTimeout: 600_000, hookTimeout: 600_000 });

const scratch = mkdtempSync(path.join(tmpdir(), "knockform-peers-"));
const at = (...names) => path.join(scratch, ...names);
const PEERS = Object.entries<string>(manifest.peerDependencies);
/** The first release of each package whose range is `*`. */
const FIRST = { "@types/express": "4.0.29" };
/** The newest jsdom and Kysely need a later Node, and npm passes over a version that its own Node cannot run. */
const NEWER_NODE = ["npx", "--yes", "--package=node@24", "--"];

const TYPED_ROUTES = `import express from "express";
import { defineModel, field } from "knockform";
import { etaEngine, forms, resource } from "knockform/express";
import { kyselyStore } from "knockform/kysely";
import type { Kysely } from "kysely";

declare const db: Kysely<{ posts: { title: string } }>;
const Post = defineModel("post", { title: field.string() });
const app = express();
app.engine("eta", etaEngine());
app.use(forms(), resource(Post, { store: kyselyStore(db, Post) }));`;

const lowest = (name, range) => `${name}@${/\d+\.\d+\.\d+/.exec(range)?.[0] ?? FIRST[name]}`;
const highest = (name, range) => `${name}@${range}`;
let tarball;

afterAll(() => rmSync(scratch, { recursive: true, force: true }));
beforeAll(async () => {
  await copyRepository(at("clone"));
  symlinkSync(path.join(ROOT, "node_modules"), at("clone/node_modules"), "junction");
  tarball = await pack(at("clone"), scratch);
});

test.each([
  { end: "lowest", pick: lowest, runner: [], otherMajor: -1 },
  { end: "highest", pick: highest, runner: NEWER_NODE, otherMajor: 0 },
])(
  "an application and its test work with the $end version of every peer",
  async ({ end, pick, runner, otherMajor }) => {
    const compilerOptions = { strict: true, noEmit: true, module: "nodenext", skipLibCheck: true, types: ["node"] };
    const folder = writeFiles(at(end), {
      "package.json": {},
      "tsconfig.json": { compilerOptions },
      "use.mts": TYPED_USE,
      "routes.mts": TYPED_ROUTES,
    });
    copyFileSync(new URL("peers-program.mjs", import.meta.url), path.join(folder, "program.mjs"));
    const run = (...words) => sh(folder, ...runner, ...words);
    const peers = PEERS.map(([name, range]) => pick(name, range));
    await run("npm", "install", "--engine-strict", tarball, ...peers, ...pinned("libsql", "@types/node"));
    expect(await run("node", "program.mjs")).toBe("ok\n");
    await sh(folder, path.join(ROOT, "node_modules/.bin/tsc"));

    // Express has two ranges, and so two more ends.
    const majorOfExpress = () =>
      JSON.parse(readFileSync(path.join(folder, "node_modules/express/package.json"))).version[0];
    const first = majorOfExpress();
    await run("npm", "install", pick("express", manifest.peerDependencies.express.split(" || ").at(otherMajor)));
    expect(majorOfExpress()).not.toBe(first);
    expect(await run("node", "program.mjs")).toBe("ok\n");
  },
);
