import type { FormState } from "../../model/form/form-state.js";
import type { Recalled } from "../../model/form/submissions/receipt.js";
import { reportTaken } from "../../model/form/taken.js";
import type { Association, Data } from "../../model/shape.js";
import type { SaveOptions, Store, Stored } from "../../model/store.js";
import { checkOptions } from "../../model/usage-error.js";
import type { Connection } from "../database/connection.js";
import { violationOf } from "../database/failures.js";
import type { MappedDatabase } from "../mapped-database.js";
import { slotNamed, type Table } from "../schema/table.js";
import { addedRecords, findSeveral, recordsAssociation } from "../several.js";
import { recordsIn } from "../sql/conditions.js";
import { Taken } from "../taken.js";
import { hasUploads, removeFiles } from "./files.js";
import { Refusal } from "./refusal.js";
import { Conflict, save, saveWithReceipt } from "./save.js";
import { saveOnce } from "./save-once.js";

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

/** The receipt under a key, with the record that its save made or changed. */
export async function recall(
  database: MappedDatabase,
  store: Pick<Store, "find">,
  form: FormState,
  key: string,
  scope: Data | undefined,
): Promise<Recalled | undefined> {
  const { model, connection, schema } = database;
  const receipt = await database.receipt(key);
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

/** Null means that the reason why nothing was saved is on the form. */
export async function saveForm(
  database: MappedDatabase,
  store: Pick<Store, "find">,
  form: FormState,
  given: SaveOptions,
  several?: Association,
): Promise<Stored | null> {
  const { db, connection, files, schema } = database;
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
          recall: (key) => recall(database, store, form, key, scope),
        })
      : await connection.write(ref, (session) => save(session, saving), hasHooks);
    if (!saved) return null;
    Object.assign(form.ids, saved.ids);
    await removeFiles(files, saved.released, db);
    if (hasReceipt) {
      form.sender?.saved?.(form);
      await submissions.prune(connection);
    }
    return saved.record;
  } catch (error) {
    return report(form, error, connection);
  }
}
