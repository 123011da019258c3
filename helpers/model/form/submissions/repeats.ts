import { type Id, toArray } from "../../shape.js";
import type { SaveOptions, Stored } from "../../store.js";
import { isUpload, type StoredFile } from "../../types/files.js";
import { typeOf } from "../../types/type.js";
import { SCRIPT_TOKEN } from "../../wire/submission.js";
import type { Changes } from "../changes.js";
import { FormState } from "../form-state.js";
import { lostFiles } from "../kept-files.js";
import type { Row } from "../row.js";
import {
  columnsDigest,
  type Recalled,
  type Receipt,
  recallOf,
  requestDigest,
  type SenderDigests,
  senderDigests,
  stateDigest,
} from "./receipt.js";
import { versionOf } from "./versions.js";

export function isFromScript({ envelope }: FormState): boolean {
  return !!envelope?.submission?.startsWith(SCRIPT_TOKEN);
}

/** The ids of the form's rows that the earlier save added or renamed, by their present paths. */
export function savedRowsOf({ envelope }: FormState, { ids, rows = {} }: Receipt): Record<string, Id> {
  if (!envelope?.identities) return ids;
  const known = [...envelope.identities].filter(([, identity]) => Object.hasOwn(rows, identity));
  return Object.fromEntries(known.map(([path, identity]) => [path, rows[identity] as Id]));
}

/**
 * Takes out the uploads that the earlier save stored. A single file that is at hand stays unless `singles` is set,
 * since storing it again does no harm.
 */
function dropStoredUploads(root: Row, singles: boolean): void {
  for (const { shape, values, stored } of root.all()) {
    for (const field of shape.fields) {
      const { name, list } = field;
      if (!typeOf(field).file || values[name] == null) continue;
      const held = toArray(stored?.[name] as StoredFile);
      const isStored = (file: unknown): boolean =>
        isUpload(file) && held.some(({ name, size }) => name === file.name && size === file.size);
      if (list) values[name] = toArray(values[name]).filter((file) => !isStored(file));
      else if ((singles || lostFiles.has(values[name] as File)) && isStored(values[name])) values[name] = held[0];
    }
  }
}

/** A password cannot be compared with what is stored, so it does not count. */
function changesNothing(row: Row, { fields, rows }: Changes, form: FormState): boolean {
  return (
    row.shape.fields.every((field) => typeOf(field).secret || !Object.hasOwn(fields, field.name)) &&
    Object.keys(fields).every((name) => name !== row.association?.orderBy) &&
    Object.values(rows).every(
      ({ created, removed, updated }) =>
        !created.length &&
        !removed.length &&
        updated.every((each) => changesNothing(form.rowAt(each.path) as Row, each, form)),
    )
  );
}

export async function isUnchanged(form: FormState, { state }: Receipt, record: Stored): Promise<boolean> {
  return state === (await stateDigest(form, record));
}

async function hasSameContent(form: FormState, { content }: Receipt): Promise<boolean> {
  return content === undefined || content === (await form.submission());
}

/** Whether the form is a copy of the submission that the receipt is for, and the record still holds it. */
export async function isRepeat(form: FormState, receipt: Receipt, record: Stored): Promise<boolean> {
  const { request, columns } = receipt;
  if (!(await hasSameContent(form, receipt))) return false;
  if (request && request !== (await requestDigest(form))) return false;
  if (columns && columns.state !== (await columnsDigest(record, columns.names))) return false;
  if (await isUnchanged(form, receipt, record)) return true;
  const reading = { ...form.reading, savedRows: savedRowsOf(form, receipt) };
  const again = new FormState(form.model, record, form.locale, reading, form.envelope);
  dropStoredUploads(again.root, true);
  return changesNothing(again.root, again.changes, again);
}

/** Undefined if the application does not say who is signed in, or nobody was. */
function isSameUser(own: SenderDigests, { sender }: Receipt): boolean | undefined {
  return own.user && sender?.user ? own.user === sender.user : undefined;
}

/** A cookie that has come or gone says nothing, since the first answer may have set it. */
function hasOtherCredentials(own: SenderDigests, { sender }: Receipt): boolean {
  return Object.entries(own.credentials).some(([name, value]) => (sender?.credentials[name] ?? value) !== value);
}

/**
 * Whether someone else sent the earlier submission, as when a cache gave one page to two visitors. Where no user is
 * known, neither other cookies nor another `set` is enough alone: cookies are renewed, and a hash has a salt.
 */
export async function isAnothersSubmission(
  form: FormState,
  { receipt, record, inScope }: Recalled,
  options: SaveOptions,
): Promise<boolean> {
  if (!inScope) return true;
  const own = await senderDigests(form, options);
  const sameUser = isSameUser(own, receipt);
  if (sameUser !== undefined) return !sameUser;
  if (own.set === receipt.sender?.set) return false;
  const mayRead = form.sender?.mayRead;
  if (record && mayRead && !(await mayRead(record)) && (await mayRead({ ...record, ...options.set }))) return true;
  // The script's tokens are never in a page, so only their maker has them.
  return !isFromScript(form) && hasOtherCredentials(own, receipt);
}

/** Reads the form again so that the rows which the earlier save added are updated, and not added twice. */
function continueFrom(form: FormState, receipt: Receipt, record: Stored): void {
  form.reading.savedRows = savedRowsOf(form, receipt);
  form.readAgainst(record);
  dropStoredUploads(form.root, false);
}

/** Stops a save because an earlier one of the same visitor's was stored, and shows the form against that. */
export async function reportEarlier(form: FormState, receipt: Receipt, record: Stored): Promise<void> {
  const unchanged = await isUnchanged(form, receipt, record);
  form.errors.clear();
  continueFrom(form, receipt, record);
  form.markStale(unchanged ? "saved_earlier" : "stale");
  if (isFromScript(form)) form.earlier = { attempt: receipt.attempt, rows: receipt.rows ?? {}, unchanged };
}

/** Until `set` is known, only a route's own hooks or the same user or credentials show that a new record is the sender's. */
async function mayBeTold(form: FormState, { receipt, record, inScope }: Recalled): Promise<boolean> {
  const { sender } = form;
  const own = await senderDigests(form, {});
  const sameUser = isSameUser(own, receipt);
  if (!inScope || !record || sameUser === false) return false;
  if (sender?.mayRead) return sender.mayRead(record);
  return sameUser ?? (!!sender && own.user === receipt.sender?.user && !hasOtherCredentials(own, receipt));
}

/** Without the script, an update goes on from the visitor's earlier one. It is stale if the record has a version. */
async function resumeUpdate(form: FormState, receipt: Receipt, record: Stored): Promise<void> {
  form.replaces = receipt;
  if (isSameUser(await senderDigests(form, {}), receipt) === false) return;
  const isStale = form.intent === "save" && versionOf(form.model, record) !== form.version;
  if (isStale) await reportEarlier(form, receipt, record);
  else continueFrom(form, receipt, record);
}

/**
 * Looks for an earlier save under the form's token, before its rules run. True means that the form may be a copy of
 * it, which `store.save` settles.
 */
export async function meetEarlierSave(form: FormState): Promise<boolean> {
  const recall = recallOf(form.store);
  if (!recall || !form.envelope?.submission || (form.intent === "check" && !form.asksAboutToken)) return false;
  const earlier = await recall(form, await form.sender?.scope?.());
  if (!earlier) return false;
  // The form's own record may have been loaded before the earlier save was committed.
  const { receipt, record } = earlier;
  if (record && (await isRepeat(form, receipt, record))) return true;
  if (record && isFromScript(form) && (form.persisted || (await mayBeTold(form, earlier)))) {
    await reportEarlier(form, receipt, record);
  } else if (record && form.persisted) await resumeUpdate(form, receipt, record);
  else return hasSameContent(form, receipt);
  return false;
}

/** Shows a create as it was typed, where the record that an earlier one made has no route to update it. */
export function refuseSecondCreate(form: FormState): void {
  form.errors.clear();
  form.stale = false;
  form.earlier = undefined;
  form.version = undefined;
  form.readAgainst(undefined);
  form.fail(409, "saved_already");
}
