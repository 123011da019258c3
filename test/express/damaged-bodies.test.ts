import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { field } from "knockform";
import { expect, it } from "vitest";
import { formApp, JSON_TYPE, listen, Post } from "./support.js";

const part = (name, rest, value) =>
  `--b\r\nContent-Disposition: form-data; name="post[${name}]"${rest}\r\n\r\n${value}\r\n`;
const PARTS = [
  part("title", "", "A"),
  part("cover", '; filename="a"', "x".repeat(30)),
  part("stars", "\r\nContent-Type: text/plain; charset=utf-8", "1"),
];
const BODIES = [
  ["multipart/form-data; boundary=b", `${PARTS.join("")}--b--\r\n`],
  ["application/x-www-form-urlencoded", "post[title]=%C3%A9&post[comments_attributes][0][text]=x&_intent=save"],
  [JSON_TYPE, '{"post":{"title":"A","comments":[{"text":"x"}]},"_version":"1"}'],
];

it("a damaged body always gets an answer of ours, and never an error", async () => {
  const model = Post.extend({ cover: field.file() });
  const { url } = await listen(formApp({ model, settings: { limits: { fileBytes: 40, files: 1 } } }).app);
  const edit = fc.tuple(
    fc.nat(400),
    fc.nat(12),
    fc.constantFrom("", "\r\n", "\r\n--b", "--b--", '"', "[]", "\0", "%", "é", ...PARTS),
  );
  const property = fc.asyncProperty(
    fc.constantFrom(...BODIES),
    fc.array(edit, { maxLength: 4 }),
    fc.boolean(),
    async ([type, whole], edits, zip) => {
      const text = edits.reduce(
        (body, [at, cut, put]) => body.slice(0, at % whole.length) + put + body.slice((at % whole.length) + cut),
        whole,
      );
      const headers = { "Content-Type": type, "Content-Encoding": zip ? "gzip" : "identity", Accept: JSON_TYPE };
      const reply = await fetch(`${url}/posts`, {
        method: "POST",
        headers,
        body: zip ? gzipSync(text) : text,
        signal: AbortSignal.timeout(10_000),
      });
      expect([201, 400, 413, 422]).toContain(reply.status);
      expect(await reply.json()).toHaveProperty(reply.ok ? "record" : "errors");
    },
  );
  await fc.assert(property, { seed: 7, numRuns: Number(process.env.FUZZ_RUNS ?? 300), endOnFailure: true });
});
