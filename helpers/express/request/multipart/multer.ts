import { createReadStream } from "node:fs";
import type { Request } from "express";
import { decodeText } from "../../../model/decode-text.js";
import type { Limits } from "../../../model/input/limits.js";
import { overLimit } from "../../../model/input/request-error.js";
import { UsageError } from "../../../model/usage-error.js";
import type { Spool } from "../../uploads/spool.js";
import { fileName, type Multipart, withFiles } from "./read-multipart.js";

interface MulterFile {
  readonly fieldname: string;
  readonly originalname: string;
  readonly mimetype: string;
  readonly size: number;
  readonly buffer?: Buffer;
  readonly path?: string;
}

/** Multer reads a UTF-8 name as Latin-1 unless it is told otherwise. */
function nameOf({ originalname }: MulterFile): string {
  const bytes = Buffer.from(originalname, "latin1");
  return (bytes.toString("latin1") === originalname && decodeText(bytes)) || originalname;
}

/** Multer puts rows in sparse arrays, whose indexes are the rows' keys. A list of texts stays one value. */
function entriesOf(node: unknown, name: string, into: [string, unknown][]): void {
  const isValue =
    !node || typeof node !== "object" || (Array.isArray(node) && !node.some((each) => typeof each === "object"));
  if (isValue) into.push([name, Array.isArray(node) ? Object.values(node) : node]);
  else for (const [key, child] of Object.entries(node)) entriesOf(child, name ? `${name}[${key}]` : key, into);
}

/** The fields and files that multer took out of a body, together again. */
export async function fromMulter(req: Request, limits: Limits, spool: Spool): Promise<Multipart> {
  const { body, file, files } = req as { body?: object; file?: MulterFile; files?: object };
  const entries: [string, unknown][] = [];
  entriesOf(body ?? {}, "", entries);
  for (const each of [file ?? [], ...Object.values(files ?? [])].flat() as MulterFile[]) {
    if (each.size > limits.fileBytes) throw overLimit("fileBytes", limits);
    const bytes = each.buffer ? [each.buffer] : each.path && createReadStream(each.path);
    if (!bytes) throw new UsageError("An earlier middleware took this form's files. Leave it off this route.");
    entries.push([each.fieldname, await spool.copy(bytes, fileName(nameOf(each)), each.mimetype)]);
  }
  return withFiles(entries, spool, limits);
}
