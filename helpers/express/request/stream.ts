import type { Readable, Transform } from "node:stream";
import { createBrotliDecompress, createGunzip, createInflate } from "node:zlib";
import type { Request } from "express";
import { malformed, quote } from "../../model/input/request-error.js";

const INFLATERS = new Map<string, () => Transform>([
  ["gzip", createGunzip],
  ["x-gzip", createGunzip],
  ["deflate", createInflate],
  ["br", createBrotliDecompress],
]);

/** How long the rest of a refused request is waited for. */
export const PATIENCE = { idle: 1000, total: 10_000, bytes: 64 * 1024 * 1024 };

export function encodingOf(req: Request): string {
  return req.get("content-encoding")?.trim().toLowerCase() || "identity";
}

/**
 * Hands the inflated body to `take`, until it ends, `take` throws or `signal` aborts. The request is never destroyed,
 * since the reply needs its socket. While a promise that `take` gave is pending, no more is read.
 */
export function eachChunk(
  req: Request,
  take: (chunk: Buffer) => Promise<void> | undefined,
  signal?: AbortSignal,
): Promise<void> {
  const encoding = encodingOf(req);
  const inflater = INFLATERS.get(encoding)?.();
  const source: Readable = inflater ?? req;
  return new Promise((resolve, reject) => {
    const stop = (error?: unknown): void => {
      source.off("data", onData).off("end", stop);
      req.off("close", onClose).unpipe(inflater);
      inflater?.destroy();
      if (error) reject(error);
      else resolve();
    };
    const onData = (chunk: Buffer): void => {
      try {
        const taking = take(chunk);
        if (!taking) return;
        source.pause();
        taking.then(() => source.resume(), stop);
      } catch (error) {
        stop(error);
      }
    };
    const onClose = (): void => {
      if (!req.readableEnded) stop(malformed("it was cut off before its end"));
    };
    if (!inflater && encoding !== "identity") return stop(malformed(`its encoding ${quote(encoding)} is not known`));
    if (req.destroyed) return onClose();
    signal?.addEventListener("abort", () => stop(signal.reason));
    inflater?.on("error", () => stop(malformed(`its body is not valid ${encoding}`)));
    req.on("close", onClose);
    source.on("data", onData).on("end", stop).resume();
    if (inflater) req.pipe(inflater);
  });
}

/** Calls `giveUp` unless the rest of the request arrives promptly. The result stops waiting. */
export function whenOverdue(req: Request, giveUp: () => void): () => void {
  const idle = setTimeout(giveUp, PATIENCE.idle);
  const total = setTimeout(giveUp, PATIENCE.total);
  let bytes = 0;
  const onData = (chunk: Buffer): void => {
    idle.refresh();
    bytes += chunk.length;
    if (bytes > PATIENCE.bytes) giveUp();
  };
  req.on("data", onData);
  return () => {
    clearTimeout(idle);
    clearTimeout(total);
    req.off("data", onData);
  };
}

/**
 * Throws the rest of a body away. A browser reads no reply until it has sent everything, and a socket that is closed
 * with input unread is reset, so a connection that closes after the reply is given time first.
 */
export async function discardBody(req: Request): Promise<void> {
  req.resume();
  if (req.complete || req.destroyed || req.res?.shouldKeepAlive) return;
  let stopWaiting = (): void => {};
  await new Promise<void>((resolve) => {
    stopWaiting = whenOverdue(req, resolve);
    req.once("close", resolve);
  });
  stopWaiting();
}
