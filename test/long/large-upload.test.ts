import { spawn } from "node:child_process";
import { createHash, randomBytes } from "node:crypto";
import { once } from "node:events";
import { existsSync, readdirSync } from "node:fs";
import { request } from "node:http";
import { fileURLToPath } from "node:url";
import { expect, it, onTestFinished } from "vitest";
import { folderIn } from "../../helpers/express/uploads/folder.js";
import { folderOf } from "../express/support.js";
import { onEachDatabase } from "../support/databases.js";
import { s3Sample, s3Settings } from "../uploads/s3-sample.js";
import { startS3 } from "../uploads/s3-stand-in.js";
import { file, MEGABYTE, open, openFiles } from "../uploads/support.js";

const SERVER = fileURLToPath(new URL("large-upload-server.ts", import.meta.url));
const SLOW = { timeout: 600_000 };
const PIECES = Array(200).fill(randomBytes(MEGABYTE + 1));
const HASH = PIECES.reduce((hash, piece) => hash.update(piece), createHash("sha256")).digest("hex");
const large = () => new File(PIECES, "large.bin");

async function start({ env, directory = folderOf({}), ...settings } = {}) {
  const child = spawn(process.execPath, ["--import", "tsx", SERVER, JSON.stringify({ directory, ...settings })], {
    env: { ...process.env, ...env },
    stdio: ["ignore", "pipe", "inherit"],
  });
  onTestFinished(() => child.kill("SIGKILL"));
  const url = `http://127.0.0.1:${Number(await once(child.stdout, "data"))}`;
  const json = async (path) => (await fetch(url + path, { headers: { accept: "application/json" } })).json();
  const folder = folderIn(directory);
  const blank = await open(`${url}/films/new`);
  return {
    ...{ child, url, directory, folder, blank },
    left: () => (existsSync(folder) ? readdirSync(folder) : []),
    video: async () => (await json("/films/1")).record.video,

    /** The most by which the server's resident memory rose during `work`, in MB. */
    async growth(work) {
      await json("/peak");
      const before = await json("/peak");
      await work();
      const growth = Math.round(((await json("/peak")) - before) / 1e6);
      console.log(`${expect.getState().currentTestName}: ${growth} MB`);
      return growth;
    },
  };
}

it("200 MB reach a slow file storage with under 100 MB more memory", SLOW, async () => {
  const { blank, growth, video, left } = await start();
  expect(await growth(() => blank.submit({ film_title: "Tides", film_video: large() }))).toBeLessThan(100);
  expect([(await video()).url, left()]).toEqual([HASH, []]);
});

it("200 MB reach the manual's S3 storage with under 100 MB more memory", SLOW, async () => {
  const s3 = await startS3();
  onTestFinished(s3.stop);
  const { config, env } = s3Settings(s3.endpoint);
  const { blank, growth } = await start({ env, s3: { config, sample: s3Sample() } });
  expect(await growth(() => blank.submit({ film_title: "Tides", film_video: large() }))).toBeLessThan(100);
  expect([...s3.objects.values()].map(({ hash }) => hash)).toEqual([HASH]);
});

async function keepsAndSaves(settings) {
  const { blank, growth, video, left } = await start(settings);
  const work = async () => (await blank.submit({ film_video: large() })).submit({ film_title: "Tides" });
  expect(await growth(work)).toBeLessThan(100);
  expect((await video()).url).toBe(HASH);
  await expect.poll(left).toEqual([]);
}

it("200 MB are kept on disk and then saved with under 100 MB more memory", SLOW, () => keepsAndSaves());

onEachDatabase((engine) => {
  it("200 MB are kept in the database and then saved with under 100 MB more memory", SLOW, async () => {
    await keepsAndSaves({ keptIn: (await engine.open()).url });
  });
});

it("a server that is killed during an upload leaves only what it had kept, which another one saves", SLOW, async () => {
  const first = await start();
  const second = await start({ directory: first.directory });
  const page = await first.blank.submit({ film_video: file("a.txt") });
  const headers = { "content-type": "multipart/form-data; boundary=b" };
  const sending = request(`${first.url}/films`, { method: "POST", headers }).on("error", () => {});
  sending.write('--b\r\nContent-Disposition: form-data; name="film[video]"; filename="a.bin"\r\n\r\n');
  sending.write(Buffer.alloc(20 * MEGABYTE));
  await expect.poll(() => openFiles(first.folder, first.child.pid).length).toBe(1);
  await expect.poll(() => first.left().length).toBe(1);
  first.child.kill("SIGKILL");
  await once(first.child, "exit");
  await page.submit({ film_title: "Tides" }, { to: `${second.url}/films` });
  expect((await second.video()).name).toBe("a.txt");
  await expect.poll(second.left).toEqual([]);
});
