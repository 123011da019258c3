import type { FormState } from "../../model/form/form-state.js";
import { digest } from "../../model/form/submissions/digest.js";
import { receiptKey } from "../../model/form/submissions/names.js";
import { type Recalled, senderDigests } from "../../model/form/submissions/receipt.js";
import {
  isAnothersSubmission,
  isRepeat,
  isUnchanged,
  reportEarlier,
  savedRowsOf,
} from "../../model/form/submissions/repeats.js";
import type { SaveOptions } from "../../model/store.js";
import { Conflict, type Saved } from "./save.js";

/** What saving once needs of the database. */
export interface Receipts {
  /** Saves the form under this key. Undefined, and nothing is written, if the key has a receipt. */
  write(key: string): Promise<Saved | undefined>;
  recall(key: string): Promise<Recalled | undefined>;
}

/** Answers a form whose sender has saved under its token before. Null means that the reason is on the form. */
async function answerAgain(form: FormState, { receipt, record }: Recalled): Promise<Saved | null> {
  if (!record) throw new Conflict(null);
  const repeats = await isRepeat(form, receipt, record);
  // A record that is as the save left it tells its sender nothing that the first answer did not.
  const mayTell =
    (repeats && (await isUnchanged(form, receipt, record))) || (await form.sender?.mayRead?.(record)) !== false;
  if (mayTell && repeats) return { record, ids: savedRowsOf(form, receipt), released: [] };
  if (!mayTell) form.fail(409, "saved_already");
  else await reportEarlier(form, receipt, record);
  return null;
}

/**
 * Saves a form unless its submission is stored. The application's hooks judge a receipt, and may use the database, so
 * that happens between transactions.
 */
export async function saveOnce(form: FormState, options: SaveOptions, receipts: Receipts): Promise<Saved | null> {
  const shared = await receiptKey(form);
  const own = async (): Promise<string> => digest([shared, options.scope, await senderDigests(form, options)]);
  for (const keyOf of [async () => shared, own]) {
    const key = await keyOf();
    // A form that is taken for a repeat has errors that were set aside, so it must never be written.
    const saved = form.replayed ? undefined : await receipts.write(key);
    if (saved) return saved;
    const earlier = await receipts.recall(key);
    if (earlier && !(await isAnothersSubmission(form, earlier, options))) return answerAgain(form, earlier);
  }
  throw new Conflict(null);
}
