import type { FormState } from "../../model/form/form-state.js";
import type { Row } from "../../model/form/row.js";
import { type Data, type Shape, toArray } from "../../model/shape.js";
import { isStored } from "../../model/types/cast.js";
import { isUpload, type StoredFile } from "../../model/types/files.js";
import { typeOf } from "../../model/types/type.js";
import { UsageError } from "../../model/usage-error.js";
import { warn } from "../../warn.js";
import type { Db } from "../database/session.js";
import type { FileStorage } from "../options.js";
import type { Plan } from "./plan.js";

function fileFields({ fields }: Shape): string[] {
  return fields.flatMap((field) => (typeOf(field).file && isStored(field) ? field.name : []));
}

/** Each file field that a plan writes, in a table or in JSON. */
function changedFiles({ writes, embeddedWrites }: Plan): { name: string; path: string; fields: Data; stored?: Data }[] {
  return [...writes, ...embeddedWrites].flatMap((write) => {
    const { path, fields, stored } = write;
    const names = fileFields("table" in write ? write.table.shape : write.embedded.association.model);
    return names.flatMap((name) => (Object.hasOwn(fields, name) ? { name, path, fields, stored } : []));
  });
}

function filesIn(record: Data | undefined, name: string): readonly StoredFile[] {
  return toArray(record?.[name] as StoredFile);
}

export function hasUploads(root: Row): boolean {
  return root.all().some(({ shape, values }) => fileFields(shape).some((name) => toArray(values[name]).some(isUpload)));
}

/** A new row that began as a copy does not share the stored files, because the original may remove them. */
export function dropCopiedFiles(plan: Plan, form: FormState): void {
  for (const { name, path, fields } of changedFiles(plan).filter(({ stored }) => !stored)) {
    const copied = new Set(filesIn(form.rowAt(path)?.source, name).map(({ url }) => url));
    const own = filesIn(fields, name).filter((file) => isUpload(file) || !copied.has(file.url));
    fields[name] = Array.isArray(fields[name]) ? own : (own[0] ?? null);
  }
}

/** Hands each upload to the storage and puts what it gives in the upload's place. New files are noted in `saved`. */
export async function saveUploads(storage: FileStorage, plan: Plan, db: Db, saved: StoredFile[]): Promise<void> {
  for (const { name, fields } of changedFiles(plan).filter((each) => each.fields[each.name])) {
    const files: StoredFile[] = [];
    for (const each of toArray(fields[name])) {
      const file = (isUpload(each) ? await storage.save(each, db) : each) as StoredFile;
      if (typeof file?.url !== "string") throw new UsageError("files.save must give { name, type, size, url }.");
      if (file !== each) saved.push(file);
      files.push({ name: file.name, type: file.type, size: file.size, url: file.url });
    }
    fields[name] = Array.isArray(fields[name]) ? files : files[0];
  }
}

/** The files that a plan replaces or removes. A row that is only marked as deleted keeps its files. */
export function releasedFiles(plan: Plan): StoredFile[] {
  const changed = changedFiles(plan);
  const kept = new Set(changed.flatMap(({ fields, name }) => filesIn(fields, name).map(({ url }) => url)));
  const allIn = (shape: Shape, stored: Data): StoredFile[] =>
    fileFields(shape).flatMap((name) => filesIn(stored, name));
  return [
    ...changed.flatMap(({ stored, name }) => filesIn(stored, name)),
    ...plan.removals.flatMap(({ table, stored }) => (table.softDelete ? [] : allIn(table.shape, stored))),
    ...plan.embeddedRemovals.flatMap(([{ association }, stored]) => allIn(association.model, stored)),
  ].filter(({ url }) => !kept.has(url));
}

export async function removeFiles(
  storage: FileStorage | undefined,
  files: readonly StoredFile[],
  db: Db,
): Promise<void> {
  for (const file of files) {
    try {
      await storage?.remove?.(file, db);
    } catch (error) {
      warn(`remove the file ${file.url}`, error);
    }
  }
}
