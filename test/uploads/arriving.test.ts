import { spawnSync } from "node:child_process";
import { createHash, randomBytes } from "node:crypto";
import { once } from "node:events";
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { open as openFile } from "node:fs/promises";
import { request } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { gzipSync } from "node:zlib";
import express from "express";
import { forms, readForm, readParams } from "knockform/express";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { folderIn } from "../../helpers/express/uploads/folder.js";
import { folderOf } from "../express/support.js";
import { Album, file, MEGABYTE, open, openFiles, uploadSite } from "./support.js";

const LIMITS = { fileBytes: 64 * MEGABYTE };
const NO_ROOM =
  "The server cannot take files at the moment. Nothing you typed is lost. Check your files, then try again.";
const sha = (bytes) => createHash("sha256").update(Buffer.from(bytes)).digest("hex");
const onLinux = it.skipIf(process.platform !== "linux");

function bodyOf(...files) {
  const body = new FormData();
  body.append("_submission", "token");
  for (const each of files) body.append("album[scans][]", each);
  body.append("album[title]", "Tides");
  return body;
}

/** A site whose route answers at once, and hands over the forms that it read. */
async function reading(settings) {
  const made = await uploadSite({ limits: LIMITS, ...settings });
  const read = [];
  made.site.routes.post("/own", async (req, res) => {
    read.push(await readForm(req, Album));
    res.sendStatus(read.at(-1).failure?.status ?? 204);
  });
  const headers = { accept: "application/json" };
  const send = (body, more) => fetch(made.site.url("/own"), { method: "POST", body, headers: { ...headers, ...more } });
  return { ...made, read, send };
}

/** Replaces how bytes reach the disk, for one test. */
async function interceptWrites(write) {
  const handle = await openFile(import.meta.filename);
  const prototype = Object.getPrototypeOf(handle);
  await handle.close();
  const { appendFile } = prototype;
  const spy = vi.spyOn(prototype, "appendFile").mockImplementation(function (bytes) {
    return write(() => appendFile.call(this, bytes));
  });
  onTestFinished(() => spy.mockRestore());
}

/** Starts an upload that the test goes on with. */
function startUpload(url) {
  const sending = request(url, { method: "POST", headers: { "content-type": "multipart/form-data; boundary=b" } });
  sending.on("error", () => {});
  sending.write('--b\r\nContent-Disposition: form-data; name="album[front]"; filename="a.txt"\r\n\r\n');
  onTestFinished(() => sending.destroy());
  return sending;
}

describe("a large upload", () => {
  it("is a File in every way, also after the response, and has no name on the disk", async () => {
    const { read, send, left } = await reading();
    const contents = [randomBytes(10), randomBytes(11 * MEGABYTE), Buffer.alloc(0), randomBytes(70_000)];
    await send(bodyOf(...contents.map((bytes, at) => file(`${at}.txt`, bytes))));
    const { scans } = read[0].values;
    const [, large, , last] = scans;
    expect([large instanceof File, large.name, large.type, large.size]).toEqual([
      true,
      "1.txt",
      "text/plain",
      11 * MEGABYTE,
    ]);
    expect(await Promise.all(scans.map(async (each) => sha(await each.arrayBuffer())))).toEqual(contents.map(sha));
    expect(sha(await last.slice(5, 500).slice(5, 50).arrayBuffer())).toBe(sha(contents[3].subarray(10, 55)));
    expect(sha(await new Response(large.stream()).arrayBuffer())).toBe(sha(contents[1]));
    const passedOn = await new Response(bodyOf(new File([large], "copy.txt"))).formData();
    expect(sha(await passedOn.get("album[scans][]").arrayBuffer())).toBe(sha(contents[1]));
    if (process.platform === "linux") expect(left()).toEqual([]);
  });

  it("has the digest that it has in memory, whether it comes plain, compressed or through another parser", async () => {
    const { site, read, send } = await reading();
    site.before.use(express.raw({ type: (req) => !!req.headers["x-raw"], limit: "20mb" }));
    const body = bodyOf(file("a.txt", randomBytes(11 * MEGABYTE)));
    const encoded = new Response(body);
    const [bytes, type] = [await encoded.arrayBuffer(), { "content-type": encoded.headers.get("content-type") }];
    await send(bytes, type);
    await send(gzipSync(bytes), { ...type, "content-encoding": "gzip" });
    await send(bytes, { ...type, "x-raw": "1" });
    const inMemory = await (await Album.parse(body, { limits: LIMITS })).submission();
    expect(await Promise.all(read.map((form) => form.submission()))).toEqual(Array(3).fill(inMemory));
  });

  it("stays readable for a route that has it, though another reading of the request is refused", async () => {
    const { site } = await reading();
    let params;
    site.routes.post("/twice", async (req, res) => {
      const refused = await readForm(req, Album);
      params = await readParams(req);
      res.sendStatus(refused.failure.status);
    });
    const body = new FormData();
    body.append("scan", file("a.txt", "x".repeat(11 * MEGABYTE)));
    expect((await fetch(site.url("/twice"), { method: "POST", body })).status).toBe(400);
    expect((await params.scan.text()).length).toBe(11 * MEGABYTE);
  });

  it("is not read faster than the disk takes it", async () => {
    const { site, read } = await reading();
    const waiting = [];
    await interceptWrites((write) => (waiting.length ? write() : new Promise((go) => waiting.push(go)).then(write)));
    startUpload(site.url("/own")).end(Buffer.concat([Buffer.alloc(30 * MEGABYTE), Buffer.from("\r\n--b--")]));
    await expect.poll(() => waiting.length && site.requests[0].socket.isPaused()).toBe(true);
    expect(site.requests[0].socket.bytesRead).toBeLessThan(2 * MEGABYTE);
    waiting[0]();
    await expect.poll(() => read[0]?.values.front.size).toBe(30 * MEGABYTE);
  });

  onLinux.each([
    ["it", (whole) => whole, 11 * MEGABYTE],
    ["a slice of it", (whole) => whole.slice(1).slice(0, 5), 5],
  ])("frees the disk when nothing refers to %s any more, and not before", async (_name, part, size) => {
    const { site, folder, read, send } = await reading();
    await send(bodyOf(file("a.txt", "x".repeat(11 * MEGABYTE))));
    const held = [part(read.pop().values.scans[0])];
    site.requests.length = 0;
    // The server's connection holds its last request.
    await send(bodyOf());
    setFlagsFromString("--expose-gc");
    const collect = runInNewContext("gc");
    vi.useFakeTimers({ toFake: ["setTimeout"] });
    onTestFinished(() => vi.useRealTimers());
    const later = async () => {
      collect();
      await new Promise(setImmediate);
      vi.advanceTimersByTime(60_000);
      return openFiles(folder).length;
    };
    expect([await later(), await later(), (await held[0].text()).length]).toEqual([1, 1, size]);
    held.pop();
    await expect.poll(later).toBe(0);
  });
});

describe("nothing stays on the disk", () => {
  onLinux("for a file within the default limit, though the application holds it", async () => {
    const { folder, read, send } = await reading();
    await send(bodyOf(file("a.txt", "x".repeat(10 * MEGABYTE))));
    const copy = new File([read[0].values.scans[0]], "copy.txt");
    expect([openFiles(folder), (await copy.text()).length]).toEqual([[], 10 * MEGABYTE]);
  });

  onLinux("when the sender gives up", async () => {
    const { site, folder, left } = await reading();
    const sending = startUpload(site.url("/own"));
    sending.write(Buffer.alloc(3 * MEGABYTE));
    await expect.poll(() => openFiles(folder).length).toBe(1);
    sending.destroy();
    await expect.poll(() => [...openFiles(folder), ...left()]).toEqual([]);
  });

  onLinux("when the request is too large, is malformed or lacks its token", async () => {
    const csrf = { token: () => "right", verify: (_req, token) => token === "right" };
    const { folder, send, left } = await reading({ csrf, limits: { fileBytes: 12 * MEGABYTE } });
    const [large, token] = [file("a.txt", Buffer.alloc(11 * MEGABYTE)), { "x-csrf-token": "right" }];
    const clashing = bodyOf(large);
    clashing.append("album[title][x]", "");
    const replies = [
      await send(bodyOf(file("a.txt", Buffer.alloc(13 * MEGABYTE))), token),
      await send(clashing, token),
      await send(bodyOf(large)),
    ];
    expect([replies.map(({ status }) => status), openFiles(folder), left()]).toEqual([[413, 400, 403], [], []]);
  });

  onLinux("when a large file is refused beside a small one, which can still be read", async () => {
    const { folder, read, send } = await reading({ limits: { fileBytes: 12 * MEGABYTE } });
    const { status } = await send(bodyOf(file("a.txt", Buffer.alloc(13 * MEGABYTE)), file("b.txt", "small")));
    expect([status, openFiles(folder), await read[0].values.scans[0].text()]).toEqual([413, [], "small"]);
  });

  onLinux("when a request is refused after its files have arrived, and no route was given them", async () => {
    const { site, folder, send } = await reading({ limits: { ...LIMITS, files: 1 } });
    site.routes.post("/params", (req, res) => readParams(req).catch(({ status }) => res.sendStatus(status)));
    const large = file("a.txt", Buffer.alloc(11 * MEGABYTE));
    const ofAnotherModel = new FormData();
    ofAnotherModel.append("song[scan]", large);
    const replies = [
      await fetch(site.url("/params"), { method: "POST", body: bodyOf(large, file("b.txt")) }),
      await send(ofAnotherModel),
    ];
    expect(replies.map(({ status }) => status)).toEqual([413, 400]);
    // The site still holds both requests, so no collection could free their files.
    await expect.poll(() => openFiles(folder)).toEqual([]);
  });

  it("from a process that was killed, once another starts, while a running one's files stay", async () => {
    const directory = folderOf({});
    const folder = folderIn(directory);
    mkdirSync(folder, { mode: 0o700 });
    const ended = spawnSync(process.execPath, ["-e", ""]).pid;
    const names = [`a.${ended}.tmp`, "kept-1-5-key", `b.${process.ppid}.tmp`, `kept-${Date.now() + 1e6}-5-key`];
    for (const name of names) writeFileSync(join(folder, name), "bytes");
    forms({ uploads: { directory } });
    await expect.poll(() => readdirSync(folder).sort()).toEqual(names.slice(2));
  });
});

describe("a disk that", () => {
  const typed = (size) => ({
    album_front: file("a.txt", Buffer.alloc(size)),
    album_scans: file("b.txt"),
    album_title: "Tides",
  });

  it("fills up during an upload gives a clear error, keeps the typing and tells the developer", async () => {
    const { site, errors, left } = await uploadSite({ limits: LIMITS });
    const records = await site.resource(Album);
    let room = 2;
    await interceptWrites((write) =>
      room-- > 0 ? write() : Promise.reject(new Error("ENOSPC: no space left on device")),
    );
    const page = await (await open(site.url("/albums/new"))).submit(typed(12 * MEGABYTE));
    expect([page.status, page.errors, page.document.getElementById("album_title").value]).toEqual([
      503,
      [NO_ROOM],
      "Tides",
    ]);
    expect([errors[0].message, await records.count(), left()]).toEqual([expect.stringContaining("ENOSPC"), 0, []]);
  });

  it("cannot be written to still takes a file of the default size, and refuses a larger one clearly", async () => {
    const directory = join(folderOf({ "a-file": "" }), "a-file");
    const { site } = await uploadSite({ limits: LIMITS, uploads: { directory } });
    await site.resource(Album);
    site.routes.post("/params", async (req, res) => res.send(await readParams(req).catch(({ message }) => message)));
    const blank = await open(site.url("/albums/new"));
    const refused = await blank.submit(typed(11 * MEGABYTE));
    expect([refused.errors, refused.document.getElementById("album_title").value]).toEqual([[NO_ROOM], "Tides"]);
    expect((await blank.submit(typed(11 * MEGABYTE), { to: site.url("/params") })).text).toBe(NO_ROOM);
    expect((await blank.submit(typed(9 * MEGABYTE))).status).toBe(303);
    const sending = startUpload(site.url("/params"));
    sending.end(Buffer.concat([Buffer.alloc(3 * MEGABYTE), Buffer.from("\r\n--b--")]));
    const [reply] = await once(sending, "response");
    expect(await text(reply)).toContain("front");
  });
});

it("files that are too large together are refused, and the others come back with the form", async () => {
  const { site } = await uploadSite({ limits: { totalFileBytes: 30 } });
  await site.resource(Album);
  const chosen = { album_front: file("a.txt"), album_scans: [file("b.txt"), file("c.txt")] };
  const page = await (await open(site.url("/albums/new"))).submit(chosen);
  expect([page.status, page.listed]).toEqual([413, ["a.txt", "b.txt"]]);
});
