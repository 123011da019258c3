import { once } from "node:events";
import { request as open } from "node:http";
import express from "express";
import fc from "fast-check";
import { readParams } from "knockform/express";
import { expect, it } from "vitest";
import { listen, showingErrors } from "./support.js";

/** Gives a function that posts chunks, and resolves to the fields that were read or to the refusal. */
async function server() {
  const app = express().post("/", async (req, res) => {
    const read = async ([name, value]) => [
      name,
      value instanceof File ? [value.name, Buffer.from(await value.arrayBuffer()).toString("latin1")] : value,
    ];
    res.json(Object.fromEntries(await Promise.all(Object.entries(await readParams(req)).map(read))));
  });
  const { url } = await listen(showingErrors(app));
  return async (chunks) => {
    const req = open(url, { method: "POST", headers: { "Content-Type": "multipart/form-data; boundary=bb" } });
    for (const chunk of chunks) req.write(Buffer.from(chunk, "latin1"));
    const [res] = await once(req.end(), "response");
    const text = String(Buffer.concat(await res.toArray()));
    return res.statusCode === 200 ? JSON.parse(text) : `${res.statusCode} ${text}`;
  };
}

const part = (head, content = "x") => `--bb\r\nContent-Disposition: form-data; ${head}\r\n\r\n${content}\r\n`;
const END = "--bb--\r\n";

it.each([
  ['filename="report\\"', "report\\"],
  ['filename="a \\"b\\";c.txt"', 'a "b";c.txt'],
  ['filename="C:\\Users\\me\\a.txt"', "a.txt"],
  ['filename="../../a.txt"', "a.txt"],
  ['filename="..\\"', ""],
  ['filename="\xc3\xa0"', "à"],
  ["filename=a.txt;", "a.txt"],
  ["filename=\"e.txt\"; filename*=UTF-8''%C3%A9.txt", "é.txt"],
  ["filename=e.txt; filename*=UTF-8''", "e.txt"],
  ['size= ; filename = "a.txt" ; x=y ', "a.txt"],
  ['\r\n filename="folded"', "folded"],
])("a file sent with %s arrives as %s", async (parameter, name) => {
  expect(await (await server())([part(`name="f"; ${parameter}`), END])).toEqual({ f: [name, "x"] });
});

it.each([
  ["windows-1252", part('name="a"\r\nContent-Type: text/plain; charset=windows-1252', "\x80"), "€"],
  ["Shift JIS", part('name="a"\r\nContent-Type: text/plain; charset="Shift_JIS"', "\x82\xa0"), "あ"],
  ["a leading U+FEFF and a real U+FFFD", part('name="a"', "\xef\xbb\xbf\xef\xbf\xbd"), "\ufeff\ufffd"],
  ["an empty charset", part('name="a"\r\nContent-Type: text/plain; charset=', "\xc3\xa9"), "é"],
  ["a charset as its transfer encoding", part('name="a"\r\nContent-Transfer-Encoding: UTF-8', "\xc3\xa9"), "é"],
  ["a spare boundary on each side", `--bb\r\n${part('name="a"')}--bb\r\n`, "x"],
  ["no content and no line for it", '--bb \r\nContent-Disposition: form-data; name="a"\r\n\r\n', ""],
])("a field with %s keeps its value", async (_, sent, a) => {
  expect(await (await server())(["preamble\r\n", sent, END, "epilogue"])).toEqual({ a });
});

it.each([
  [part('name="a"', "caf\xe9"), '"a" cannot be read in the charset "utf-8"'],
  [part('name="a"\r\nContent-Type: text/plain; charset=klingon'), "klingon"],
  [part('name="a"; filename="caf\xe9"'), "not UTF-8"],
  [part("name=a; filename*=utf-8''%E9"), "file name"],
  [part('name="a"; filename="b"c"'), "names no form field"],
  [part('filename="b"'), "names no form field"],
  ["--bb\r\nContent-Type: text/plain\r\n\r\nx\r\n", "names no form field"],
  [part('name="a"\r\nContent-Transfer-Encoding: base64', "eA=="), "base64"],
  [part('name="a"\r\nContent-Transfer-Encoding: Quoted-Printable', "=41"), "Quoted-Printable"],
  [part('name="a"', "x\r\n--bbc"), "boundary"],
  [part(`name="${"a".repeat(20_000)}"`), "too long"],
])("a part that cannot be read is refused with the cause, case %#", async (sent, cause) => {
  const reply = await (await server())([part('name="first"'), sent, END]);
  expect([reply.slice(0, 3), reply]).toEqual(["400", expect.stringContaining(cause)]);
});

it("a body whose part headers are mostly spaces is read", async () => {
  const sent = part(`name="a"\r\nContent-Type: text/plain; a=${" ".repeat(16_000)}"`).repeat(300);
  expect(await (await server())([sent, END])).toEqual({ a: "x" });
});

it("contents arrive whole wherever the body is cut into chunks", async () => {
  const send = await server();
  const content = fc
    .array(fc.constantFrom("\r", "\n", "\r\n", "-", "--", "b", "\r\n--b", "x", "\0"))
    .map((pieces) => pieces.join(""))
    .filter((text) => !`\r\n${text}`.includes("\r\n--bb"));
  const property = fc.asyncProperty(content, content, fc.integer({ min: 1, max: 40 }), async (a, f, size) => {
    const bare = '--bb\r\n--bb\r\nContent-Disposition: form-data; name="e"\r\n\r\n';
    const body = part('name="a"', a) + bare + part('name="f"; filename="n"', f) + END;
    expect(await send(body.match(new RegExp(`.{1,${size}}`, "gs")))).toEqual({ a, e: "", f: ["n", f] });
  });
  await fc.assert(property, { seed: 3, numRuns: 150 });
});
