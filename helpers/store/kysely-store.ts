import { type Kysely, sql, type Transaction } from "kysely";
import type { Model } from "../model/definition/model.js";
import { type FormState, stateOf, TOKEN_DIGITS } from "../model/form/form-state.js";
import { RECALL, type Recall, type Recalled, type Receipt } from "../model/form/receipt.js";
import { RequestError } from "../model/input/request-error.js";
import { humanize } from "../model/paths.js";
import type { Data } from "../model/shape.js";
import { rememberStore, type Store, type Stored } from "../model/store.js";
import { checkOptions, UsageError, unknownName } from "../model/usage-error.js";
import { checkScope, holdsTaken } from "./conditions.js";
import { Connection, once } from "./connection.js";
import { isAway, isViolation, violationOf, withStatus } from "./failures.js";
import { releasedFiles, removeFiles } from "./files.js";
import { introspect } from "./introspect.js";
import { Mapping } from "./mapping.js";
import { saveOnce } from "./once.js";
import type { FileStorage, KyselyStoreOptions } from "./options.js";
import { Plan } from "./plan.js";
import { findRecord, listRecords } from "./read.js";
import { Refusal } from "./refusal.js";
import { removeRows } from "./remove.js";
import { Conflict, save, saveWithReceipt } from "./save.js";
import type { Db } from "./session.js";
import { SUBMISSIONS, Submissions } from "./submissions.js";
import { avoidUsedIds } from "./used-ids.js";
import { bumpAncestors } from "./write.js";

function savable(given: unknown, model: string): FormState {
  const form = stateOf(given, "store.save");
  if (form.model.name !== model) throw new UsageError(`The store of ${model} cannot save a ${form.model.name} form.`);
  if (form.ok) return form;
  throw new UsageError("store.save needs a form that is ok. First: if (!form.ok) return renderForm(res, view, form).");
}

/** Puts the reason for a failed save on the form. An error that is no such reason is thrown on. */
function report(form: FormState, error: unknown): null {
  if (error instanceof Conflict) form.conflict(error.current);
  else if (error instanceof Refusal) for (const reason of error.reasons) form.errors.add(...reason);
  // A deferred constraint fails at the commit, when no row can be blamed.
  else if (isViolation(error)) form.errors.add("base", violationOf(error) === "unique" ? "taken" : "invalid");
  else if (isAway(error)) form.fail(503, "unavailable", error);
  else throw error;
  return null;
}

/** `nothing` answers a question about a value that its column cannot hold. */
function answer<T>(question: Promise<T>, nothing: T): Promise<T> {
  return question.catch((error) => (violationOf(error) === "value" ? nothing : Promise.reject(withStatus(error))));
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
): Required<Store<V>> {
  const connection = new Connection(db as Db);
  if (!Array.isArray(model?.fields)) throw new UsageError("kyselyStore(db, Model) needs a model from defineModel.");
  checkOptions("kyselyStore", options, ["models", "files"]);
  const files = options.files as FileStorage | undefined;
  if (files && typeof files.save !== "function")
    throw new UsageError("kyselyStore's files option needs a save function.");
  const { postgres } = connection.direct;
  const schema = once(() =>
    connection.ask(async (session) => {
      const mapping = new Mapping(session, options as KyselyStoreOptions);
      const table = await mapping.root(model);
      const log = await introspect(session, SUBMISSIONS);
      return {
        table,
        tables: [...mapping.tables.values()],
        submissions: log && new Submissions(log, table.relation.name),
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

  async function recall(key: string, scope: Data | undefined): Promise<Recalled | undefined> {
    const receipt = await receiptOf(key);
    if (!receipt) return undefined;
    const record = await store.find(receipt.id, { scope });
    return { receipt, record, inScope: !!record || !scope || !(await store.find(receipt.id)) };
  }

  const store: Required<Store> & { [RECALL]: Recall } = {
    async find(id, { scope } = {}) {
      const found = schema().then(({ table }) => connection.read((session) => findRecord(session, table, id, scope)));
      const record = await answer(found, null);
      return record && remembered(record);
    },

    async list(query = {}) {
      const listed = schema().then(({ table }) => connection.read((session) => listRecords(session, table, query)));
      const { records, total } = await answer(listed, { records: [], total: 0 });
      return { records: records.map(remembered), total };
    },

    async save(given, saveOptions = {}) {
      const form = savable(given, model.name);
      checkOptions("store.save", saveOptions, ["set", "scope"]);
      try {
        const { table, submissions } = await schema();
        checkScope(table, saveOptions.scope);
        const saving = { ...saveOptions, form, table, files, submissions };
        const { ref } = table.relation;
        const hasReceipt = submissions && form.envelope?.submission;
        const saved = hasReceipt
          ? await saveOnce(form, saveOptions, {
              write: (key) => connection.write(ref, (session) => saveWithReceipt(session, saving, key)),
              recall: (key) => recall(key, saveOptions.scope),
            })
          : await connection.write(ref, (session) => save(session, saving));
        if (!saved) return null;
        Object.assign(form.ids, saved.ids);
        await removeFiles(files, saved.released, db as Db);
        if (hasReceipt) {
          form.sender?.saved?.(form);
          await submissions.prune(connection);
        }
        return remembered(saved.record);
      } catch (error) {
        return report(form, error);
      }
    },

    async delete(id, { scope } = {}) {
      const deleted = schema().then(({ table, submissions }) =>
        connection.write(table.relation.ref, async (session) => {
          const stored = await findRecord(session, table, id, scope, true);
          if (!stored) return undefined;
          const plan = new Plan();
          plan.remove({ table, stored, path: "", depth: 0 });
          await bumpAncestors(session, table, stored);
          await avoidUsedIds(session, plan, submissions);
          await removeRows(session, plan.removals);
          return releasedFiles(plan);
        }),
      );
      const released = await answer(deleted, undefined).catch((error) => {
        if (!(error instanceof Refusal) && !isViolation(error)) throw error;
        const name = model.label ?? humanize(model.name).toLowerCase();
        throw new RequestError(409, `This ${name} cannot be deleted, because other records still refer to it.`);
      });
      await removeFiles(files, released ?? [], db as Db);
      return released !== undefined;
    },

    isTaken(query) {
      const asked = schema().then(async ({ tables }) => {
        const table = tables.find(({ shape }) => shape.name === query.model);
        const names = tables.map(({ shape }) => shape.name);
        if (!table) throw unknownName(`The store of ${model.name}`, "model", query.model, names);
        const search = sql`select 1 from ${table.relation.ref} where ${holdsTaken(table, query, postgres)} limit 1`;
        return (await connection.ask((session) => session.run(search))).length > 0;
      });
      return answer(asked, false);
    },

    async hasSaved(submission) {
      const byToken = await answer(receiptOf(submission.slice(0, TOKEN_DIGITS)), undefined);
      return byToken?.content === submission || !!(await answer(receiptOf(submission), undefined));
    },

    [RECALL]: async (form, scope) => answer(recall((await form.receiptKey()) as string, scope), undefined),
  };
  return store as Required<Store> as Required<Store<V>>;
}
