import type { Kysely, Transaction } from "kysely";
import type { Model } from "../model/definition/model.js";
import type { Form } from "../model/form/form.js";
import { type FormState, stateOf, TOKEN_DIGITS } from "../model/form/form-state.js";
import { RECALL, type Recall, type Recalled, type Receipt } from "../model/form/submissions/receipt.js";
import { reportTaken } from "../model/form/taken.js";
import type { Association, Data, Id } from "../model/shape.js";
import {
  type ListQuery,
  rememberStore,
  type SaveOptions,
  type Store,
  type Stored,
  type TakenQuery,
} from "../model/store.js";
import { finders } from "../model/store-lookup.js";
import { checkOptions, UsageError } from "../model/usage-error.js";
import { batched } from "./batch.js";
import { Connection, cached } from "./database/connection.js";
import { violationOf, withStatus } from "./database/failures.js";
import type { Db } from "./database/session.js";
import type { FileStorage, KyselyStoreOptions } from "./options.js";
import { asksForNothing, findRecords, listRecords } from "./read.js";
import { findReferences } from "./references.js";
import { deleteRecord, deletionError } from "./saving/delete.js";
import { hasUploads, removeFiles } from "./saving/files.js";
import { Refusal } from "./saving/refusal.js";
import { Conflict, save, saveWithReceipt } from "./saving/save.js";
import { saveOnce } from "./saving/save-once.js";
import { introspect } from "./schema/introspect.js";
import { Mapping } from "./schema/mapping.js";
import { slotNamed, type Table } from "./schema/table.js";
import { addedRecords, findSeveral, recordsAssociation } from "./several.js";
import { recordsIn } from "./sql/conditions.js";
import { SUBMISSIONS, Submissions } from "./submissions.js";
import { areTaken, Taken } from "./taken.js";

/** What `kyselyStore` has beyond a `Store`. It is an alias, so an application's declarations can spell it out. */
type SavesSeveral = {
  /** Saves a form whose one `hasMany` holds records of this store, all or none. The form's own fields are not stored. */
  saveAll<V>(form: Form<V>, options?: SaveOptions): Promise<(V & Data) | null>;
};

/** `set` under the names that a record has its columns by. */
function setOf(table: Table, set: Data = {}): Data {
  const given = Object.entries(set).filter(([, value]) => value !== undefined);
  return Object.fromEntries(given.map(([name, value]) => [slotNamed(table, name).name, value]));
}

/** Puts the reason for a failed save on the form. An error that is no such reason is thrown on. */
function report(form: FormState, error: unknown, connection: Connection): null {
  const violation = violationOf(error);
  if (error instanceof Conflict) form.conflict(error.current);
  else if (error instanceof Refusal) for (const reason of error.reasons) form.errors.add(...reason);
  else if (error instanceof Taken) for (const question of error.questions) reportTaken(form, question);
  // A deferred constraint fails at the commit, when no row can be blamed.
  else if (violation && violation !== "value") form.errors.add("base", violation === "unique" ? "taken" : "invalid");
  else if (connection.isAway(error)) form.fail(503, "unavailable", error);
  else throw error;
  return null;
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
  const connection = new Connection(db as Db, "kyselyStore(db, Model)");
  if (!Array.isArray(model?.fields)) throw new UsageError("kyselyStore(db, Model) needs a model from defineModel.");
  checkOptions("kyselyStore", options, ["models", "files"]);
  const files = options.files as FileStorage | undefined;
  if (files && typeof files.save !== "function")
    throw new UsageError("kyselyStore's files option needs a save function.");
  const schema = cached(() =>
    connection.ask(async (session) => {
      const mapping = new Mapping(session, options as KyselyStoreOptions);
      const table = await mapping.root(model);
      const receipts = await introspect(session, SUBMISSIONS);
      return {
        table,
        tables: [...mapping.tables.values()],
        submissions: receipts && new Submissions(receipts, table.relation.name),
      };
    }),
  );
  const remembered = (record: Stored): Stored => {
    rememberStore(record, store);
    return record;
  };

  async function receiptOf(key: string): Promise<Receipt | undefined> {
    const { submissions } = await schema();
    return submissions && connection.ask((session) => submissions.receipt(session, key));
  }

  /** Gives the error of a database that is away the status 503. */
  function or503<T>(query: Promise<T>): Promise<T> {
    return query.catch((error) => Promise.reject(connection.isAway(error) ? withStatus(error) : error));
  }

  /** `nothing` answers a search for a value that its column cannot hold. */
  async function search<T>(query: ListQuery & { id?: Id }, nothing: T, work: (table: Table) => Promise<T>): Promise<T> {
    const { table } = await or503(schema());
    try {
      return await or503(work(table));
    } catch (error) {
      const isAboutValue = violationOf(error) === "value";
      if (isAboutValue && (await or503(connection.read((session) => asksForNothing(session, table, query)))))
        return nothing;
      throw error;
    }
  }

  async function recall(form: FormState, key: string, scope: Data | undefined): Promise<Recalled | undefined> {
    const receipt = await receiptOf(key);
    if (!receipt) return undefined;
    const several = form.model.name === model.name ? undefined : recordsAssociation(form.model, model.name);
    if (several) {
      const [records, added] = [recordsIn((await schema()).table, scope), addedRecords(receipt)];
      const record = await connection.read((session) => findSeveral(session, records, form, several, added));
      const found = new Set((record[several.name] as Data[]).map(({ id }) => String(id)));
      return { receipt, record, inScope: !scope || !added.length || added.some((id) => found.has(String(id))) };
    }
    const record = await store.find(receipt.id, { scope });
    return { receipt, record, inScope: !!record || !scope || !(await store.find(receipt.id)) };
  }

  async function saveForm(form: FormState, given: SaveOptions, several?: Association): Promise<Stored | null> {
    checkOptions("store.save", given, ["set", "scope"]);
    try {
      const { table, submissions } = await schema();
      const { scope } = given;
      const saving = { scope, set: setOf(table, given.set), form, table, several, files, submissions };
      const { ref } = table.relation;
      const hasHooks = !!files && hasUploads(form.root);
      const hasReceipt = submissions && form.envelope?.submission;
      const saved = hasReceipt
        ? await saveOnce(form, saving, {
            write: (key) => connection.write(ref, (session) => saveWithReceipt(session, saving, key), hasHooks),
            recall: (key) => recall(form, key, scope),
          })
        : await connection.write(ref, (session) => save(session, saving), hasHooks);
      if (!saved) return null;
      Object.assign(form.ids, saved.ids);
      await removeFiles(files, saved.released, db as Db);
      if (hasReceipt) {
        form.sender?.saved?.(form);
        await submissions.prune(connection);
      }
      return remembered(saved.record);
    } catch (error) {
      return report(form, error, connection);
    }
  }

  const areTakenNow = batched(async (queries: readonly [Table, TakenQuery][]) => {
    const { table } = await schema();
    return connection.read((session) => areTaken(session, table, queries));
  });

  const store: Required<Store> & SavesSeveral & { [RECALL]: Recall } = {
    async find(id, { scope } = {}) {
      const [record] = await search({ id, scope }, [], (table) =>
        connection.read((session) => findRecords(session, recordsIn(table, scope), [id])),
      );
      return record ? remembered(record) : null;
    },

    canSearch: true,

    async list(query = {}) {
      const { records, total } = await search(query, { records: [], total: 0 }, (table) =>
        connection.read((session) => listRecords(session, table, query)),
      );
      return { records: records.map(remembered), total };
    },

    async save(given, saveOptions = {}) {
      const form = stateOf(given, "store.save");
      const { name } = form.model;
      if (name !== model.name) {
        const hint = recordsAssociation(form.model, model.name) ? " For several records, use store.saveAll." : "";
        throw new UsageError(`The store of ${model.name} cannot save a ${name} form.${hint}`);
      }
      form.checkOk("store.save");
      return saveForm(form, saveOptions);
    },

    async saveAll<All>(given: Form<All>, saveOptions: SaveOptions = {}) {
      const form = stateOf(given, "store.saveAll");
      const several = recordsAssociation(form.model, model.name);
      if (!several || form.model.name === model.name) {
        throw new UsageError(
          `store.saveAll needs the form of another model, whose only association is a hasMany of ${model.name}.`,
        );
      }
      form.checkOk("store.saveAll");
      return saveForm(form, saveOptions, several) as Promise<(All & Data) | null>;
    },

    async delete(id, { scope } = {}) {
      const released = await search({ id, scope }, undefined, (table) =>
        connection.write(table.relation.ref, async (session) =>
          deleteRecord(session, table, id, scope, (await schema()).submissions),
        ),
      ).catch((error) => Promise.reject(deletionError(model, error)));
      await removeFiles(files, released ?? [], db as Db);
      return released !== undefined;
    },

    async isTaken(query) {
      const { tables } = await or503(schema());
      const table = tables.find(({ shape }) => shape.name === query.model);
      if (table) return or503(areTakenNow([table, query]));
      throw new UsageError(
        `The store of ${model.name} has no table for ${query.model}, so it cannot answer a uniqueness rule. ` +
          "For the rows of one record, use distinct.",
      );
    },

    async hasSaved(submission) {
      const byToken = await or503(receiptOf(submission.slice(0, TOKEN_DIGITS)));
      return byToken?.content === submission || !!(await or503(receiptOf(submission)));
    },

    [RECALL]: async (form, scope) => or503(recall(form, (await form.receiptKey()) as string, scope)),
  };
  finders.set(store.list, {
    find: store.find,
    finder: (query) =>
      search({ scope: query.scope, id: query.ids?.[0] }, [], (table) =>
        connection.read((session) => findReferences(session, table, query)),
      ),
  });
  return store as Required<Store> as Required<Store<V>> & SavesSeveral;
}
