import { finished } from "node:stream";
import type { Request } from "express";
import { decodeText } from "../../model/decode-text.js";
import { lastText } from "../../model/input/envelope.js";
import type { Limits } from "../../model/input/limits.js";
import { malformed, overLimit, quote, type RequestError } from "../../model/input/request-error.js";
import { checkJsonSize } from "../../model/input/tally.js";
import { toParams } from "../../model/input/to-params.js";
import type { Data } from "../../model/shape.js";
import { UsageError } from "../../model/usage-error.js";
import { settingsOf } from "../settings.js";
import { folderIn } from "../uploads/folder.js";
import { Spool } from "../uploads/spool.js";
import { Bytes } from "./bytes.js";
import { checkToken, crossSiteError } from "./cross-site.js";
import { fromMulter } from "./multipart/multer.js";
import { readMultipart } from "./multipart/read-multipart.js";
import { discardBody, eachChunk, encodingOf } from "./stream.js";

/** A request's body, ready for the model. */
export interface Body {
  readonly input: object;
  readonly json?: boolean;
  /** The request cannot be saved, but `input` has what was typed. */
  readonly refusal?: RequestError;
}

const JSON_TYPE = /^application\/([\w.-]+\+)?json$/;
const URLENCODED = "application/x-www-form-urlencoded";
const MULTIPART = "multipart/form-data";

function typeOf(req: Request): string {
  return (req.get("content-type") ?? "").replace(/;.*/, "").trim().toLowerCase();
}

function unknownType(type: string): RequestError {
  const sent = type ? `its type is ${quote(type)}` : "it has no Content-Type";
  return malformed(`${sent}. Send ${URLENCODED}, ${MULTIPART} or application/json`);
}

function parseJson(text: string, limits: Limits): object {
  checkJsonSize(text, limits);
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (cause) {
    throw malformed(`its body is not valid JSON (${(cause as Error).message})`);
  }
  if (value && typeof value === "object") return value;
  throw malformed("its JSON must be an object");
}

function fromText(req: Request, sent: Uint8Array | string, limits: Limits): Body {
  if (!sent.length) return { input: new Map() };
  if (Buffer.byteLength(sent) > limits.bytes) throw overLimit("bytes", limits);
  const type = typeOf(req);
  const charset = /;\s*charset\s*=\s*"?([^\s";]+)/i.exec(req.get("content-type") ?? "")?.[1] ?? "utf-8";
  const text = typeof sent === "string" ? sent.replace(/^\ufeff/, "") : decodeText(sent, charset);
  if (text === undefined) throw malformed(`its body cannot be read in the charset ${quote(charset)}. Send UTF-8`);
  if (JSON_TYPE.test(type)) return { input: parseJson(text, limits), json: true };
  if (type !== URLENCODED) throw unknownType(type);
  const fromLatin1 = (code: string): string => encodeURIComponent(String.fromCharCode(Number(`0x${code.slice(1)}`)));
  const query = /^(iso-8859-1|latin1)$/i.test(charset) ? text.replace(/%[89a-f][\da-f]/gi, fromLatin1) : text;
  return { input: toParams(query, limits) };
}

async function fromStream(req: Request, limits: Limits, spool: Spool): Promise<Body> {
  if (typeOf(req) === MULTIPART) return readMultipart(req, limits, spool);
  const declared = encodingOf(req) === "identity" ? Number(req.get("content-length")) : 0;
  if (declared > limits.bytes) throw overLimit("bytes", limits);
  const bytes = new Bytes();
  await eachChunk(req, (chunk) => {
    bytes.add(chunk);
    if (bytes.size > limits.bytes) throw overLimit("bytes", limits);
    return undefined;
  });
  return fromText(req, bytes.whole(), limits);
}

async function fromEarlierParser(req: Request, limits: Limits, spool: Spool): Promise<Body> {
  const { body } = req;
  const type = typeOf(req);
  if (typeof body === "string" || body instanceof Uint8Array) {
    return type === MULTIPART ? readMultipart(req, limits, spool, Buffer.from(body)) : fromText(req, body, limits);
  }
  if (body === undefined && req.readableDidRead) {
    // A handler that forgot `await` has been told so, and a rejection that nobody waits for would end the process.
    if (req.res?.writableEnded) throw malformed("it was answered before its body was read");
    throw new UsageError(
      "An earlier middleware read this request's body and left no req.body. Leave it off this route.",
    );
  }
  if (JSON_TYPE.test(type) && body && typeof body === "object") return { input: body, json: true };
  return type === MULTIPART ? fromMulter(req, limits, spool) : { input: toParams(body ?? {}, limits) };
}

async function read(req: Request, limits: Limits, spool: Spool): Promise<Body> {
  try {
    const refusal = crossSiteError(req);
    if (refusal) throw refusal;
    // Express 4's parsers leave an empty `req.body` on requests that they did not read.
    const body = await (req.readableDidRead || req.readableEnded ? fromEarlierParser : fromStream)(req, limits, spool);
    const { input } = body;
    await checkToken(req, lastText(input instanceof Map ? input.get("_csrf") : (input as Data)._csrf));
    return body;
  } catch (error) {
    await spool.discard();
    await discardBody(req);
    throw error;
  }
}

interface Reading {
  readonly spool: Spool;
  readonly body: Promise<Body>;
  /** The application has been given the body's files. */
  isUsed?: boolean;
}

const readings = new WeakMap<Request, Reading>();

function startReading(req: Request, limits: Limits): Reading {
  const spool = new Spool(() => folderIn(settingsOf(req).uploads?.directory), Number(req.get("content-length")));
  return { spool, body: read(req, limits, spool) };
}

/**
 * Guards and reads a request, once however often it is asked, and gives what `use` makes of its body. It rejects with a
 * `RequestError`. If `use` throws each time, nobody has the files, so they are freed when the response ends.
 */
export async function withBody<T>(req: Request, limits: Limits, use: (body: Body) => T): Promise<T> {
  const reading = readings.get(req) ?? startReading(req, limits);
  readings.set(req, reading);
  const body = await reading.body;
  try {
    const result = use(body);
    reading.isUsed = true;
    return result;
  } catch (error) {
    if (req.res) finished(req.res, () => reading.isUsed || reading.spool.discard());
    throw error;
  }
}
