import type { Kysely } from "kysely";
import type { StoredFile } from "../model/types/files.js";

/**
 * Where uploads are kept. The column holds the JSON of what `save` gives.
 * @example
 * const files: FileStorage<Database> = {
 *   save: async (file) => ({ name: file.name, type: file.type, size: file.size, url: await bucket.put(file) }),
 *   remove: ({ url }) => bucket.delete(url),
 * };
 */
export interface FileStorage<DB = unknown> {
  /** Runs inside the save, so bytes that are written through `transaction` commit with the record. */
  save(file: File, transaction: Kysely<DB>): StoredFile | Promise<StoredFile>;
  /** Gets each file that no record holds any more. Write through `db`, which may be a transaction. */
  remove?(file: StoredFile, db: Kysely<DB>): unknown;
}

export interface JoinOptions {
  readonly table?: string;
  /** The column that holds the record's id. */
  readonly foreignKey?: string;
  /** The column that holds each id in the list. */
  readonly otherKey?: string;
}

export interface TableOptions {
  readonly table?: string;
  /** Columns by field name, `id` included. */
  readonly columns?: Readonly<Record<string, string>>;
  /** By association name, the child's column that holds this model's id. */
  readonly foreignKeys?: Readonly<Record<string, string>>;
  /** By the name of a list of ids, its join table. */
  readonly joinTables?: Readonly<Record<string, string | JoinOptions>>;
}

/**
 * What `kyselyStore` takes when tables do not follow the conventions, or a model has files.
 * @example
 * kyselyStore(db, Order, { models: { order: { table: "sales", foreignKeys: { lines: "sale_id" } } } });
 */
export interface KyselyStoreOptions<DB = unknown> {
  /** By model name, nested models included. */
  readonly models?: Readonly<Record<string, TableOptions>>;
  readonly files?: FileStorage<DB>;
}
