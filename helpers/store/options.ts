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

/** Column values that a row must have. A new row gets them, and a form cannot change them. */
export type Where = Readonly<Record<string, string | number | boolean | null>>;

export interface ForeignKeyOptions {
  readonly column?: string;
  readonly where?: Where;
}

export interface JoinOptions {
  readonly table?: string;
  /** The column that holds the record's id. */
  readonly foreignKey?: string;
  /** The column that holds each id in the list. */
  readonly otherKey?: string;
  readonly where?: Where;
}

export interface TableOptions {
  readonly table?: string;
  /** Columns by field name, `id` included. An association that is named here is kept in that column as JSON. */
  readonly columns?: Readonly<Record<string, string>>;
  readonly where?: Where;
  /** Deleting a row only marks it: with the time in this column, or with a value, such as `{ active: false }`. */
  readonly softDelete?: string | Where;
  /** By association name, the column that joins the two tables: the child's, or for a `belongsTo` this table's. */
  readonly foreignKeys?: Readonly<Record<string, string | ForeignKeyOptions>>;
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
