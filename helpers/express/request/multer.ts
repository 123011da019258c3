import { readFile } from "node:fs/promises";
import type { Request } from "express";
import type { Limits } from "../../model/input/limits.js";
import { type Params, ParamsBuilder } from "../../model/input/params.js";
import { overLimit } from "../../model/input/request-error.js";
import { UsageError } from "../../model/usage-error.js";
import { decodeText } from "../text.js";
import { toFile } from "./multipart.js";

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

/** Puts the files that multer took out of a body back among its fields. */
export async function withMulterFiles(req: Request, fields: Params, limits: Limits): Promise<Params> {
  const { file, files = [] } = req as { file?: MulterFile; files?: object };
  const builder = new ParamsBuilder(limits);
  for (const [name, value] of fields) builder.params.set(name, value);
  for (const each of [file ?? [], ...Object.values(files ?? [])].flat() as MulterFile[]) {
    if (each.size > limits.fileBytes) throw overLimit("fileBytes", limits);
    const bytes = each.buffer ?? (each.path ? await readFile(each.path) : undefined);
    if (!bytes) throw new UsageError("An earlier middleware took this form's files. Leave it off this route.");
    builder.add(each.fieldname, toFile([bytes], nameOf(each), each.mimetype));
  }
  return builder.params;
}
