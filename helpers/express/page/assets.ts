/// <reference path="./browser-files.d.ts" />
import { createHash } from "node:crypto";
import { promisify } from "node:util";
import { brotliCompress, constants, gzip } from "node:zlib";
import type { Request, Response } from "express";
import { files } from "#browser-files";
import { localPath } from "../request/url.js";
import { settingsOf } from "../settings.js";
import { PAGE_STYLES } from "./page-styles.js";

const ADDRESS = /^\/_knockform\/([\w-]+)\/([a-z][\w-]*\.(?:js|css))$/;

export const PAGES_CSS = "knockform-pages.css";

interface Asset {
  readonly name: string;
  readonly bytes: Buffer;
  readonly fingerprint: string;
  br?: Promise<Buffer>;
  gzip?: Promise<Buffer>;
}

const COMPRESSORS = {
  br: (bytes: Buffer) => promisify(brotliCompress)(bytes, { params: { [constants.BROTLI_PARAM_QUALITY]: 10 } }),
  gzip: (bytes: Buffer) => promisify(gzip)(bytes, { level: 9 }),
};

const assets = new Map<string, Asset>();

/** A file of the browser build. */
export function assetNamed(name: string): Asset | undefined {
  if (assets.has(name)) return assets.get(name);
  const text = name === PAGES_CSS ? PAGE_STYLES : files.get(name);
  if (text === undefined) return undefined;
  const bytes = Buffer.from(text);
  const asset = { name, bytes, fingerprint: createHash("sha256").update(bytes).digest("hex").slice(0, 12) };
  assets.set(name, asset);
  return asset;
}

export function builtAsset(name: string): Asset {
  const asset = assetNamed(name);
  if (asset) return asset;
  throw new Error(`knockform's dist/browser/${name} is missing. Install it again, or run its "npm run build".`);
}

export function assetUrl(req: Request, name: string): string {
  return localPath(`${settingsOf(req).base ?? ""}/_knockform/${builtAsset(name).fingerprint}/${name}`);
}

export function assetFor(req: Request): Asset | undefined {
  if (!req.url.includes("/_knockform/") || (req.method !== "GET" && req.method !== "HEAD")) return undefined;
  const name = ADDRESS.exec(req.path)?.[2];
  return name ? assetNamed(name) : undefined;
}

export async function sendAsset(res: Response, asset: Asset): Promise<void> {
  const { req } = res;
  // During a deploy, a page from one version may ask a process of the other.
  const isCurrent = ADDRESS.exec(req.path)?.[1] === asset.fingerprint;
  const encoding = (["br", "gzip"] as const).find((each) => req.acceptsEncodings(each));
  if (encoding) {
    asset[encoding] ??= COMPRESSORS[encoding](asset.bytes);
    res.set("Content-Encoding", encoding);
  }
  res.vary("Accept-Encoding").set({
    "Content-Type": `text/${asset.name.endsWith(".js") ? "javascript" : "css"}; charset=utf-8`,
    "Cache-Control": isCurrent ? "public, max-age=31536000, immutable" : "no-store",
    ETag: `"${asset.fingerprint}${encoding ? `-${encoding}` : ""}"`,
  });
  res.send(encoding ? await asset[encoding] : asset.bytes);
}
