import type { Model } from "../model/definition/model.js";
import type { Receipt } from "../model/form/submissions/receipt.js";
import type { Data, Id } from "../model/shape.js";
import type { ListQuery, Stored } from "../model/store.js";
import { checkOptions, UsageError } from "../model/usage-error.js";
import { Connection, cached } from "./database/connection.js";
import { violationOf, withStatus } from "./database/failures.js";
import type { Db, Session } from "./database/session.js";
import type { FileStorage, KyselyStoreOptions } from "./options.js";
import { asksForNothing, findRecords } from "./read.js";
import { introspect } from "./schema/introspect.js";
import { Mapping } from "./schema/mapping.js";
import type { Table } from "./schema/table.js";
import { recordsIn } from "./sql/conditions.js";
import { SUBMISSIONS, Submissions } from "./submissions.js";

interface Schema {
  readonly table: Table;
  /** The tables of the model and of those nested in it. */
  readonly tables: readonly Table[];
  readonly submissions: Submissions | undefined;
}

async function readSchema(session: Session, model: Model<unknown>, options: KyselyStoreOptions): Promise<Schema> {
  const mapping = new Mapping(session, options);
  const table = await mapping.root(model);
  const receipts = await introspect(session, SUBMISSIONS);
  const submissions = receipts && new Submissions(receipts, table.relation.name);
  return { table, tables: [...mapping.tables.values()], submissions };
}

/** A database, with the tables that one model is mapped to. They are read when they are first needed. */
export class MappedDatabase {
  readonly connection: Connection;
  readonly files: FileStorage | undefined;
  readonly schema: () => Promise<Schema>;

  constructor(
    readonly db: Db,
    readonly model: Model<unknown>,
    options: KyselyStoreOptions,
  ) {
    this.connection = new Connection(db, "kyselyStore(db, Model)");
    if (!Array.isArray(model?.fields)) throw new UsageError("kyselyStore(db, Model) needs a model from defineModel.");
    checkOptions("kyselyStore", options, ["models", "files"]);
    this.files = options.files as FileStorage | undefined;
    if (this.files && typeof this.files.save !== "function")
      throw new UsageError("kyselyStore's files option needs a save function.");
    this.schema = cached(() => this.connection.ask((session) => readSchema(session, model, options)));
  }

  /** Gives the error of a database that is away the status 503. */
  or503<T>(query: Promise<T>): Promise<T> {
    return query.catch((error) => Promise.reject(this.connection.isAway(error) ? withStatus(error) : error));
  }

  /** Runs `work` on the model's table. If the query asks for a value that its column cannot hold, it gives `nothing`. */
  async search<T>(query: ListQuery & { id?: Id }, nothing: T, work: (table: Table) => Promise<T>): Promise<T> {
    const { table } = await this.or503(this.schema());
    try {
      return await this.or503(work(table));
    } catch (error) {
      if (violationOf(error) !== "value") throw error;
      if (await this.or503(this.connection.read((session) => asksForNothing(session, table, query)))) return nothing;
      throw error;
    }
  }

  /** A search that only reads. */
  read<T>(
    query: ListQuery & { id?: Id },
    nothing: T,
    work: (session: Session, table: Table) => Promise<T>,
  ): Promise<T> {
    return this.search(query, nothing, (table) => this.connection.read((session) => work(session, table)));
  }

  async find(id: Id, scope?: Data): Promise<Stored | null> {
    const found = await this.read({ id, scope }, [], (session, table) =>
      findRecords(session, recordsIn(table, scope), [id]),
    );
    return found[0] ?? null;
  }

  async receipt(key: string): Promise<Receipt | undefined> {
    const { submissions } = await this.schema();
    return submissions && this.connection.ask((session) => submissions.receipt(session, key));
  }
}
