import { type Id, toArray } from "../shape.js";
import type { SaveOptions, Stored } from "../store.js";
import { PAGE_TOKEN, SCRIPT_TOKEN } from "../submission.js";
import { isUpload, type StoredFile } from "../types/files.js";
import type { Changes } from "./changes.js";
import { FormState } from "./form-state.js";
import { type Recalled, type Receipt, recallOf, senderDigests, stateDigest } from "./receipt.js";
import type { Row } from "./row.js";
import { versionOf } from "./versions.js";

export function isFromScript({ envelope }: FormState): boolean {
  return !!envelope?.submission?.startsWith(SCRIPT_TOKEN);
}

/** The ids of the form's new rows that the earlier save added, by their present paths. */
export function savedRowsOf({ envelope }: FormState, { ids, rows = {} }: Receipt): Record<string, Id> {
  if (!envelope?.identities) return ids;
  const known = [...envelope.identities].filter(([, identity]) => Object.hasOwn(rows, identity));
  return Object.fromEntries(known.map(([path, identity]) => [path, rows[identity] as Id]));
}

/** Takes out the uploads that the earlier save stored. To replace a single file again does no harm, so lists come first. */
function dropStoredUploads(root: Row, singles: boolean): void {
  for (const { shape, values, stored } of root.all()) {
    for (const { name, type, list } of shape.fields) {
      if (type !== "file" || values[name] == null) continue;
      const held = toArray(stored?.[name] as StoredFile);
      const isStored = (file: unknown): boolean =>
        isUpload(file) && held.some(({ name, size }) => name === file.name && size === file.size);
      if (list) values[name] = toArray(values[name]).filter((file) => !isStored(file));
      else if (singles && isStored(values[name])) delete values[name];
    }
  }
}

/** A password cannot be compared with what is stored, so it does not count. */
function changesNothing(row: Row, { fields, rows }: Changes, form: FormState): boolean {
  return (
    row.shape.fields.every(({ name, type }) => type === "password" || !Object.hasOwn(fields, name)) &&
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
  if (!(await hasSameContent(form, receipt))) return false;
  if (await isUnchanged(form, receipt, record)) return true;
  const reading = { ...form.reading, savedRows: savedRowsOf(form, receipt) };
  const again = new FormState(form.model, record, form.locale, reading, form.envelope);
  dropStoredUploads(again.root, true);
  return changesNothing(again.root, again.changes, again);
}

/**
 * Whether someone else sent the earlier submission, as when a cache gave one page to two visitors. No one sign is
 * enough: cookies change between two requests, `set` may hold a salted hash, and some forms are read by nobody.
 */
export async function isAnothersSubmission(
  form: FormState,
  { receipt, record, inScope }: Recalled,
  options: SaveOptions,
): Promise<boolean> {
  if (!inScope) return true;
  const { sender } = form;
  const own = await senderDigests(form, options);
  const [otherCredentials, otherSet] = [own.credentials !== receipt.credentials, own.set !== receipt.set];
  if (!otherCredentials && !otherSet) return false;
  const isHidden = !!record && (await sender?.mayRead?.(record)) === false;
  if (isHidden && (await sender?.mayRead?.({ ...record, ...options.set }))) return true;
  // The script's tokens are never in a page, so only their maker has them.
  if (isFromScript(form) || receipt.credentials === undefined) return false;
  return otherCredentials && (isHidden || otherSet);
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
  form.errors.entries.length = 0;
  continueFrom(form, receipt, record);
  form.markStale(unchanged ? "saved_earlier" : "stale");
  if (isFromScript(form)) form.earlier = { attempt: receipt.attempt, rows: receipt.rows ?? {}, unchanged };
}

/** Until `set` is known, only a route's own hooks or the very same credentials show that a new record is the sender's. */
async function mayBeTold(form: FormState, { receipt, record, inScope }: Recalled): Promise<boolean> {
  const { sender } = form;
  if (!inScope || !record) return false;
  if (sender?.mayRead) return sender.mayRead(record);
  return !!sender && receipt.credentials === (await senderDigests(form, {})).credentials;
}

/** Without the script, an update goes on from the visitor's earlier one. It is stale if the record has a version. */
async function resumeUpdate(form: FormState, receipt: Receipt): Promise<void> {
  const record = form.record as Stored;
  const isShared =
    form.envelope?.submission?.startsWith(PAGE_TOKEN) &&
    receipt.credentials !== (await senderDigests(form, {})).credentials;
  form.replaces = receipt;
  if (isShared) return;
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
  if (!recall || !form.envelope?.submission || (form.intent === "check" && !form.isQuestion)) return false;
  const earlier = await recall(form, await form.sender?.scope?.());
  if (!earlier) return false;
  const { receipt } = earlier;
  const record = form.persisted ? (form.record as Stored) : earlier.record;
  if (record && earlier.inScope && (await isRepeat(form, receipt, record))) return true;
  if (record && isFromScript(form) && (form.persisted || (await mayBeTold(form, earlier)))) {
    await reportEarlier(form, receipt, record);
  } else if (form.persisted) await resumeUpdate(form, receipt);
  else return hasSameContent(form, receipt);
  return false;
}
