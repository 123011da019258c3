import type { Kysely, Transaction } from "kysely";
import type { Model } from "../model/definition/model.js";
import type { Form } from "../model/form/form.js";
import { type FormState, stateOf } from "../model/form/form-state.js";
import { receiptKey, TOKEN_DIGITS } from "../model/form/submissions/names.js";
import { RECALL, type Recall } from "../model/form/submissions/receipt.js";
import type { Association, Data, Id } from "../model/shape.js";
import { rememberStore, type SaveOptions, type Store, type Stored, type TakenQuery } from "../model/store.js";
import { finders } from "../model/store-lookup.js";
import { UsageError } from "../model/usage-error.js";
import { batched } from "./batch.js";
import type { Db } from "./database/session.js";
import { MappedDatabase } from "./mapped-database.js";
import type { KyselyStoreOptions } from "./options.js";
import { listRecords } from "./read.js";
import { findReferences } from "./references.js";
import { deleteRecord, deletionError } from "./saving/delete.js";
import { removeFiles } from "./saving/files.js";
import { recall, saveForm } from "./saving/save-form.js";
import type { Table } from "./schema/table.js";
import { recordsAssociation } from "./several.js";
import { areTaken } from "./taken.js";

/** What `kyselyStore` has beyond a `Store`. It is an alias, so an application's declarations can spell it out. */
type SavesSeveral = {
  /** Saves a form whose one `hasMany` holds records of this store, all or none. The form's own fields are not stored. */
  saveAll<V>(form: Form<V>, options?: SaveOptions): Promise<(V & Data) | null>;
};

function formToSave(given: unknown, model: { name: string }): FormState {
  const form = stateOf(given, "store.save");
  const { name } = form.model;
  if (name !== model.name) {
    const hint = recordsAssociation(form.model, model.name) ? " For several records, use store.saveAll." : "";
    throw new UsageError(`The store of ${model.name} cannot save a ${name} form.${hint}`);
  }
  form.checkOk("store.save");
  return form;
}

/** The form, and its association that holds the store's records. */
function formToSaveAll(given: unknown, model: { name: string }): [FormState, Association] {
  const form = stateOf(given, "store.saveAll");
  const several = recordsAssociation(form.model, model.name);
  if (!several || form.model.name === model.name) {
    throw new UsageError(
      `store.saveAll needs the form of another model, whose only association is a hasMany of ${model.name}.`,
    );
  }
  form.checkOk("store.saveAll");
  return [form, several];
}

async function remove(database: MappedDatabase, id: Id, scope: Data | undefined): Promise<boolean> {
  const { db, model, connection, files, schema } = database;
  const released = await database
    .search({ id, scope }, undefined, (table) =>
      connection.write(table.relation.ref, async (session) =>
        deleteRecord(session, table, id, scope, (await schema()).submissions),
      ),
    )
    .catch((error) => Promise.reject(deletionError(model, error)));
  await removeFiles(files, released ?? [], db);
  return released !== undefined;
}

/** Makes `store.isTaken`, which sends the questions of one check together. */
function takenAnswerer(database: MappedDatabase): (query: TakenQuery) => Promise<boolean> {
  const { model, connection, schema } = database;
  const areTakenNow = batched(async (queries: readonly [Table, TakenQuery][]) => {
    const { table } = await schema();
    return connection.read((session) => areTaken(session, table, queries));
  });
  return async (query) => {
    const { tables } = await database.or503(schema());
    const table = tables.find(({ shape }) => shape.name === query.model);
    if (table) return database.or503(areTakenNow([table, query]));
    throw new UsageError(
      `The store of ${model.name} has no table for ${query.model}, so it cannot answer a uniqueness rule. ` +
        "For the rows of one record, use distinct.",
    );
  };
}

/**
 * Keeps a model's whole nested records in SQLite or PostgreSQL, in tables that are named as Rails names them.
 * @example
 * const store = kyselyStore(db, Questionnaire);
 * const record = await store.save(form, { set: { owner_id: user.id } });
 */
export function kyselyStore<V, DB>(
  db: Kysely<DB> | Transaction<DB>,
  model: Model<V>,
  options: KyselyStoreOptions<DB> = {},
): Required<Store<V>> & SavesSeveral {
  const database = new MappedDatabase(db as Db, model as Model<unknown>, options as KyselyStoreOptions);
  const remembered = <T extends Stored | null>(record: T): T => {
    if (record) rememberStore(record, store);
    return record;
  };
  const store: Required<Store> & SavesSeveral & { [RECALL]: Recall } = {
    find: async (id, { scope } = {}) => remembered(await database.find(id, scope)),

    canSearch: true,

    async list(query = {}) {
      const { records, total } = await database.read(query, { records: [], total: 0 }, (session, table) =>
        listRecords(session, table, query),
      );
      return { records: records.map(remembered), total };
    },

    async save(given, saveOptions = {}) {
      return remembered(await saveForm(database, store, formToSave(given, model), saveOptions));
    },

    async saveAll<All>(given: Form<All>, saveOptions: SaveOptions = {}) {
      const [form, several] = formToSaveAll(given, model);
      return remembered(await saveForm(database, store, form, saveOptions, several)) as (All & Data) | null;
    },

    delete: async (id, { scope } = {}) => remove(database, id, scope),

    isTaken: takenAnswerer(database),

    async hasSaved(submission) {
      const byToken = await database.or503(database.receipt(submission.slice(0, TOKEN_DIGITS)));
      return byToken?.content === submission || !!(await database.or503(database.receipt(submission)));
    },

    [RECALL]: async (form, scope) => database.or503(recall(database, store, form, await receiptKey(form), scope)),
  };
  finders.set(store.list, {
    find: store.find,
    finder: (query) =>
      database.read({ scope: query.scope, id: query.ids?.[0] }, [], (session, table) =>
        findReferences(session, table, query),
      ),
  });
  return store as Required<Store> as Required<Store<V>> & SavesSeveral;
}
