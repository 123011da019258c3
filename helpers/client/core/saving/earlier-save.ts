import { type Data, type Id, type Shape, toArray } from "../../../model/shape.js";
import { type EarlierSave, versionKey } from "../../../model/wire/submission.js";
import { versionText } from "../../shared/replies.js";
import { extras } from "../loaded-extras.js";
import { noteStoredFiles } from "../merging/files.js";
import { merge, mergeIfNewer } from "../merging/merge.js";
import { setBaseline } from "../merging/snapshot.js";
import type { FormState } from "../state/form-state.js";
import type { RowState } from "../state/row-state.js";
import { type Reply, send } from "./send.js";
import { giveIds } from "./sent.js";
import { identityOf, isUnconfirmed, Submission } from "./submission.js";

/** The longest time that a save waits for the server to say what became of the last one. */
const TIMEOUT = 10_000;

/** What an attempt sent, with the ids that its rows were given. A new row that got none was not stored. */
function asStored(shape: Shape, sent: Data, ids: EarlierSave["rows"], above = ""): Data {
  const stored = { ...sent };
  for (const { name, model } of shape.associations) {
    stored[name] = toArray<Data>(sent[name] as Data)
      .map((row) => {
        const identity = (row._identity as string | undefined) ?? versionKey(above, name, row.id as Id);
        return { ...asStored(model, row, ids, identity), id: ids[identity] ?? row.id };
      })
      .filter(({ id }) => id != null);
  }
  return stored;
}

/**
 * Handles the reply that an earlier attempt was stored: the form gets its ids, and becomes an update of the record as
 * it is now. True if the visitor would see nothing new, so that a save may go on without asking.
 */
export function adoptEarlier(formState: FormState, reply: Reply): boolean {
  const { root, submission } = formState;
  const { earlier, record, version } = reply.body as { earlier: EarlierSave; record: Data; version?: unknown };
  const sent = submission.attempts.find(({ id }) => id === earlier.attempt)?.record;
  const created = !root.persisted;
  const hasItsFiles = noteStoredFiles(formState);
  formState.submission = new Submission();
  formState.quietly(() => {
    const ids = new Map<RowState, Id>();
    for (const row of root.all()) {
      const id = row === root && created ? (record.id as Id) : earlier.rows[identityOf(row)];
      if (id === undefined) continue;
      ids.set(row, id);
      if (row.collection && !row.persisted) setBaseline(row, formState.defaultsOf(row.shape));
    }
    giveIds(ids);
    if (sent) setBaseline(root, asStored(root.shape, sent, earlier.rows), true);
  });
  // A page that sent nothing shares its token with another tab, whose changes it must not overwrite unasked.
  merge(formState, record, versionText(version), earlier.unchanged && submission.attempts.length ? "own" : undefined);
  // A row that the earlier save removed may have been brought back since.
  for (const row of root.all()) if (row.persisted && row.collection?.baseline.includes(row) === false) row.forgetIds();
  const isAsShown = hasItsFiles() && !!sent && earlier.unchanged;
  formState.storedChanged.valueHasMutated();
  formState.transport?.saved?.(reply, created);
  for (const extra of extras) extra.stored?.(formState);
  return isAsShown;
}

/** Whether the form has an unconfirmed save that its route can tell about. */
export function canAsk(formState: FormState): boolean {
  return !!formState.page.receipts && !!formState.transport && isUnconfirmed(formState);
}

/**
 * Asks the form's route what became of an unconfirmed save. A newer record may hold that save's rows, so it is merged
 * only once the answer is in. It gives false if the answer changed what the visitor sees.
 */
export function askAboutEarlier(
  formState: FormState,
  newer?: { record?: unknown; version?: unknown },
): Promise<boolean> {
  const { submission, transport, root } = formState;
  const { url = "", method = "", headers = {} } = transport?.request({}) ?? {};
  // As in any check, a handler that knows nothing of them finds no record to save.
  const body = { _intent: "check", _check: { _submission: submission.token, [root.shape.name]: {} } };
  const asked = new Promise<Reply>((resolve) => {
    setTimeout(resolve, TIMEOUT, { status: 0 });
    send({ url, method, headers, body }).then(resolve);
  }).then((reply) => {
    formState.checks.delete(asked);
    if (reply.body?.earlier && formState.submission === submission) return adoptEarlier(formState, reply);
    const known = reply.body?.earlier ? reply.body : reply.status === 200 && reply.body?.errors && newer;
    // A new form that was changed meanwhile is another record.
    if (known && root.persisted) mergeIfNewer(formState, (known as Data).record as Data, (known as Data).version);
    return true;
  });
  formState.checks.add(asked);
  return asked;
}

/** Merges in a stored record that has come from elsewhere than a save's reply. */
export async function receive(formState: FormState, record: Data, version: unknown): Promise<void> {
  // The record may be the result of our own pending save, and only that save's reply says which rows are ours.
  while (formState.pendingSave) await formState.pendingSave.catch(() => undefined);
  if (canAsk(formState)) await askAboutEarlier(formState, { record, version });
  else mergeIfNewer(formState, record, version);
}
