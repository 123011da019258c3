import { createHash } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";

const LEAST_PART = 5 * 1024 * 1024;

/**
 * As much of S3's API as an upload and a delete use, on loopback. Of an object it keeps the size, the hash and the
 * headers. While `failing` is set, it refuses the second part of an upload.
 */
export async function startS3() {
  const s3 = { objects: new Map(), unfinished: new Map(), largestBody: 0, failing: false };
  const describe = (parts, headers) => ({
    size: parts.reduce((sum, part) => sum + part.length, 0),
    hash: parts.reduce((hash, part) => hash.update(part), createHash("sha256")).digest("hex"),
    type: headers["content-type"],
    disposition: headers["content-disposition"],
  });
  const server = createServer(async (req, res) => {
    const { pathname, searchParams } = new URL(req.url, "http://127.0.0.1");
    const body = Buffer.concat(await req.toArray());
    const [upload, part] = [s3.unfinished.get(pathname), Number(searchParams.get("partNumber"))];
    const refuse = (code) => res.writeHead(400).end(`<Error><Code>${code}</Code><Message>${code}</Message></Error>`);
    s3.largestBody = Math.max(s3.largestBody, body.length);
    res.setHeader("ETag", `"${part}"`);
    if (searchParams.has("uploads")) {
      s3.unfinished.set(pathname, { parts: new Map(), headers: req.headers });
      return res.end("<InitiateMultipartUploadResult><UploadId>1</UploadId></InitiateMultipartUploadResult>");
    }
    if (searchParams.has("uploadId") && !upload) return refuse("NoSuchUpload");
    if (req.method === "DELETE") {
      (searchParams.has("uploadId") ? s3.unfinished : s3.objects).delete(pathname);
      return res.writeHead(204).end();
    }
    if (req.method === "POST") {
      const parts = [...String(body).matchAll(/<PartNumber>(\d+)/g)].map(([, number]) => upload.parts.get(+number));
      if (parts.slice(0, -1).some(({ length }) => length < LEAST_PART)) return refuse("EntityTooSmall");
      s3.objects.set(pathname, describe(parts, upload.headers));
      s3.unfinished.delete(pathname);
      return res.end("<CompleteMultipartUploadResult></CompleteMultipartUploadResult>");
    }
    if (part === 2 && s3.failing) return refuse("InvalidPart");
    if (part) upload.parts.set(part, body);
    else s3.objects.set(pathname, describe([body], req.headers));
    res.end();
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const endpoint = `http://127.0.0.1:${server.address().port}`;
  return Object.assign(s3, { endpoint, stop: () => server.close().closeAllConnections() });
}
