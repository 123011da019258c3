import { spawn } from "node:child_process";
import { once } from "node:events";
import { connect } from "node:net";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { afterAll, describe, expect, it } from "vitest";

const SERVER = fileURLToPath(new URL("small-heap-server.ts", import.meta.url));
const SLOW = { timeout: 600_000 };
const fill = (unit, length = 9_900_000) => unit.repeat(length / Buffer.byteLength(unit));
const times = (length, make) => Array.from({ length }, (_, at) => make(at));

/** A server with a 512 MB heap. It is started again after a test has ended it, so that each test fails by itself. */
function server(...flags) {
  let child;
  let port;
  let log = "";
  afterAll(() => void child?.kill("SIGKILL"));
  async function start() {
    if (child && child.exitCode === null && !child.signalCode) return port;
    child = spawn(process.execPath, ["--max-old-space-size=512", ...flags, "--import", "tsx", SERVER], {
      env: { ...process.env, NODE_ENV: "production" },
    });
    child.stderr.on("data", (text) => {
      log += text;
    });
    port = Number(String(await once(child.stdout, "data")));
    return port;
  }
  async function send(path, sent, method = "POST") {
    log = "";
    const type = sent?.startsWith("{") ? "json" : "x-www-form-urlencoded";
    const headers = { "Content-Type": `application/${type}`, "Content-Encoding": "gzip", Connection: "close" };
    try {
      const body = sent && gzipSync(sent);
      const reply = await fetch(`http://127.0.0.1:${await start()}${path}`, {
        method,
        headers,
        body,
        redirect: "manual",
      });
      const text = await reply.text();
      // Each refusal writes one line for the developer. Anything else in the log is an error.
      const errors = log.replace(/^knockform refused .*\n/gm, "").slice(0, 600);
      return { status: reply.status, text, location: reply.headers.get("location"), log: errors };
    } catch {
      if (child.exitCode === null && !child.signalCode) await once(child, "exit");
      throw new Error(`The server ended: ${/FATAL.*/.exec(log) ?? log.slice(0, 600)}`);
    }
  }
  return { start, send };
}

describe("a process with a 512 MB heap", SLOW, () => {
  const { start, send } = server();
  const rows = (name, row = {}) => JSON.stringify({ order: { [name]: times(10_000, () => row) } });

  it.each([
    ["text that is all escapes", 413, () => `order[memo]=${fill('"<')}`],
    ["as many escapes as fit, in a wide charset", 422, () => `order[memo]=€${fill('"<', 5_500_000)}`],
    ["plain text at the limit", 422, () => `order[memo]=€${fill("plain text ")}`],
    ["control characters", 413, () => `order[memo]=${fill("\x03")}`],
    ["text that a message quotes", 422, () => `order[quoted]=${fill("ab")}`],
    ["a list with a bad value on each line", 413, () => `order[sizes]=${fill("x\n")}`],
    ["a list of good values", 422, () => `order[sizes]=${fill("1\n", 9_000_000)}`],
    ["a list whose every line breaks a rule", 422, () => `order[tags]=${fill("x\n", 9_000_000)}`],
    ["a list with an async rule", 413, () => `order[names]=${fill("x\n")}`],
    ["a million choices that are not offered", 413, () => `order[colours]=${times(1_300_000, String).join("\n")}`],
    ["blank rows with a long select", 413, () => rows("lines")],
    ["blank rows with 60 errors each", 413, () => rows("wides")],
    ["rows that are all escapes", 413, () => rows("usuals", { f0: `€${fill("'", 950)}` })],
    ["millions of empty objects", 413, () => `{"order":{"x":[${fill("{},")}{}]}}`],
    ["millions of open lists", 413, () => `{"order":${fill("[", 5e6)}${fill("]", 5e6)}}`],
    ["deep names", 413, () => times(90_000, (at) => `a${at}${"[b]".repeat(31)}`).join("&")],
    ["JSON in a field of ours", 413, () => `order[title]=&_versions=[${fill("{},")}{}]`],
    ["a long order of rows", 422, () => `order[_order][lines]=${fill(",")}`],
  ])("answers %s with %i", async (_, status, body) => {
    expect(await send("/orders", body())).toMatchObject({ status, log: "" });
  });

  it("gives back a real form of 10,000 rows with an error in every field", async () => {
    const row = (at) => times(5, (each) => `order[usuals_attributes][${at}][f${each}]=`).join("&");
    const { status, text } = await send("/orders", `order[title]=€&${times(10_000, row).join("&")}`);
    expect([status, text.match(/<input [^>]*usuals[^>]*aria-invalid="true"/g).length]).toEqual([422, 50_000]);
  });

  it("shows a record that is all escapes, and refuses its form", async () => {
    const { location } = await send("/notes", `note[memo]=€${fill('"<')}`);
    const statuses = [];
    for (const path of ["/notes", location, `${location}/edit`])
      statuses.push((await send(path, undefined, "GET")).status);
    statuses.push((await send(location, "note[amount]=1&_intent=check", "PATCH")).status);
    expect(statuses).toEqual([200, 200, 413, 413]);
  });

  it("reads a body that comes a byte at a time", async () => {
    const socket = connect(await start(), "127.0.0.1");
    const head = "POST /orders HTTP/1.1\r\nHost: a\r\nAccept: application/json\r\nTransfer-Encoding: chunked\r\n";
    socket.write(`${head}Content-Type: application/x-www-form-urlencoded\r\n\r\nc\r\norder[memo]=\r\n`);
    socket.write(`${"1\r\nx\r\n".repeat(6_000_000)}0\r\n\r\n`);
    expect(String(await once(socket, "data"))).toMatch(/^HTTP\/1.1 422/);
    socket.destroy();
  });
});

// V8 stops optimising regular expressions in a process that has compiled many. A greedy loop then takes stack for each character.
describe("a process whose regular expressions are not optimised", SLOW, () => {
  const { send } = server("--no-regexp-optimization");
  const long = (unit) => fill(unit, 9e6);
  const numbers = [long("9"), `1.${long("0")}`, `1e${long("9")}`, `1_${long("9")}`, `1${long(" ")}1`];
  const texts = {
    count: numbers,
    price: numbers,
    weight: numbers.slice(0, 2),
    gift: [`1${long(" ")}1`],
    day: [`1${long("-")}`, `2030-01-01T10:00${long("x")}`, `2030-01-01T${long("1")}`],
    hour: [`10:00:00.${long("1")}`],
    moment: [`2030-01-01T10:00:00.${long("1")}`],
    email: [long("a"), long("@"), `a@${long("b")}`],
    site: [long("a"), `http://a/${long("b")}`],
    code: [long("9")],
    size: [long("9")],
    colours: [`--${long("9")}`],
    memo: [long("9"), long(" ")],
  };
  const bodies = [
    ...Object.entries(texts).flatMap(([name, all]) => all.map((text) => ["/orders", { order: { [name]: text } }])),
    ["/orders", { order: { title: "", sizes: { [long("9")]: "1" } } }],
    ["/orders", { order: { memo: "x", _shown: { "order.memo": `=${long("9")}` } } }],
    ["/orders", { order: {}, _intent: `add:${long("a")}` }],
    ...["title", "amount", "price"].flatMap((name) =>
      [long("9"), long("0")].map((text) => ["/notes", { note: { [name]: text } }]),
    ),
    ["/notes", { note: { tags: [long("9")] } }],
    ["/notes", { note: { tags: [fill("\\", 4.5e6)] } }],
  ];

  it.each(bodies.map(([path, body]) => [JSON.stringify(body).slice(0, 60), path, body]))(
    "answers %s",
    async (_, path, body) => {
      const { status, log } = await send(path, JSON.stringify(body));
      expect([[303, 400, 422].includes(status) || status, log]).toEqual([true, ""]);
    },
  );
});
