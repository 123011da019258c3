import { randomBytes } from "node:crypto";
import { join } from "node:path";
import { createUploadsTable, kyselyUploads } from "knockform/kysely";
import { CamelCasePlugin } from "kysely";
import { describe, expect, it } from "vitest";
import { diskStorage } from "../../helpers/express/uploads/kept/disk-storage.js";
import { folderOf } from "../express/support.js";
import { onEachDatabase } from "../support/databases.js";
import { Album, file, open, uploadSite } from "./support.js";

const upload = (size, expiresAt = Date.now() + 3_600_000) => ({
  key: randomBytes(32).toString("hex"),
  size,
  expiresAt,
});
const put = (storage, kept, totalBytes = 1e9) => storage.put(kept, new Blob([Buffer.alloc(kept.size, 1)]), totalBytes);

async function bytesOf(storage, kept) {
  const chunks = [];
  for await (const chunk of storage.read(kept)) chunks.push(chunk);
  return Buffer.concat(chunks);
}

/** `twice` gives one storage as each of two servers has it. */
function behavesAsStorage(twice) {
  it("gives another server the same bytes, until they are removed", async () => {
    const [one, other] = await twice();
    const bytes = randomBytes(700_001);
    const kept = upload(bytes.length);
    expect(await one.put(kept, new Blob([bytes]), 1e9)).toBe(true);
    expect((await bytesOf(other, kept)).equals(bytes)).toBe(true);
    for (const storage of [other, one]) await storage.remove(kept);
    expect((await bytesOf(one, kept)).length).toBe(0);
  });

  it("stays under its cap when servers write at once, and has room again for what was refused", async () => {
    const storages = await twice();
    const all = Array.from({ length: 8 }, () => upload(100));
    const results = await Promise.all(all.map((kept, at) => put(storages[at % 2], kept, 300)));
    const stored = results.filter(Boolean).length;
    expect(stored).toBeLessThanOrEqual(3);
    expect(await put(storages[0], upload(300 - stored * 100), 300)).toBe(true);
    expect(await put(storages[1], upload(1), 300)).toBe(false);
  });

  it("removes only what has expired", async () => {
    const [storage] = await twice();
    const [young, old] = [upload(10), upload(10, Date.now() - 1)];
    await put(storage, young);
    await put(storage, old).catch(() => undefined);
    await storage.prune();
    expect([(await bytesOf(storage, young)).length, (await bytesOf(storage, old)).length]).toEqual([10, 0]);
  });
}

describe("a folder of kept uploads", () => {
  behavesAsStorage(async () => {
    const folder = join(folderOf({}), "kept");
    return [diskStorage(folder), diskStorage(folder)];
  });
});

onEachDatabase((engine) => {
  async function twice() {
    const database = await engine.open();
    for (const _ of [1, 2]) await createUploadsTable(database.db);
    return [
      kyselyUploads(database.db),
      kyselyUploads(database.connect({ plugins: [new CamelCasePlugin()] })),
      database,
    ];
  }

  behavesAsStorage(twice);

  it("a form goes on at a server on another machine", async () => {
    const [first, second, database] = await twice();
    const [one, other] = await Promise.all([first, second].map((storage) => uploadSite({ uploads: { storage } })));
    await one.site.resource(Album);
    const records = await other.site.resource(Album);
    const chosen = { album_front: file("a.txt"), album_scans: file("empty.txt", "") };
    const page = await (await open(one.site.url("/albums/new"))).submit(chosen);
    await page.submit({ album_title: "Tides" }, { to: other.site.url("/albums") });
    const { front, scans } = await records.find();
    expect([other.site.files.get(front.url), scans[0].size, one.left()]).toEqual(["text of a.txt", 0, []]);
    await expect.poll(() => database.count("knockform_uploads")).toBe(0);
  });
});

it("kyselyUploads names itself when it is given no Kysely instance", () => {
  expect(() => kyselyUploads({})).toThrow("kyselyUploads(db) needs a Kysely instance");
});
