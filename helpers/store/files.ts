import { type Data, toArray } from "../model/shape.js";
import { isUpload, type StoredFile } from "../model/types/files.js";
import { UsageError } from "../model/usage-error.js";
import { warn } from "./failures.js";
import type { FileStorage } from "./options.js";
import type { Plan } from "./plan.js";
import type { Db } from "./session.js";
import type { Table } from "./table.js";

function fileFields({ slots }: Table): string[] {
  return slots.flatMap(({ field, name }) => (field?.type === "file" ? name : []));
}

function filesIn(record: Data | undefined, name: string): readonly StoredFile[] {
  return toArray(record?.[name] as StoredFile);
}

/** Hands each upload to the storage and puts what it gives in the upload's place. New files are noted in `saved`. */
export async function saveUploads(storage: FileStorage, plan: Plan, db: Db, saved: StoredFile[]): Promise<void> {
  for (const { table, fields } of plan.writes) {
    for (const name of fileFields(table).filter((each) => fields[each])) {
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
}

/** The files that a plan replaces or removes. */
export function releasedFiles({ writes, removals }: Plan): StoredFile[] {
  const changed = writes.flatMap(({ table, fields, stored }) =>
    fileFields(table).flatMap((name) => (Object.hasOwn(fields, name) ? { name, fields, stored } : [])),
  );
  const kept = new Set(changed.flatMap(({ fields, name }) => filesIn(fields, name).map(({ url }) => url)));
  return [
    ...changed.flatMap(({ stored, name }) => filesIn(stored, name)),
    ...removals.flatMap(({ table, stored }) => fileFields(table).flatMap((name) => filesIn(stored, name))),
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
