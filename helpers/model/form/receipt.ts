import type { Data, Id } from "../shape.js";
import type { SaveOptions, Stored, StoreQuestions } from "../store.js";
import { digest } from "./digest.js";
import type { FormState } from "./form-state.js";
import { recordJson } from "./row-json.js";

/** What a store keeps of a saved submission. A receipt of version 1 has only `id` and `ids`. */
export interface Receipt {
  readonly id: Id;
  /** The ids of the new rows, by path. */
  readonly ids: Record<string, Id>;
  /** The same by the identities that the script gave them. */
  readonly rows?: Record<string, Id>;
  readonly attempt?: string;
  /** What `form.submission()` gave. */
  readonly content?: string;
  /** Digests of the record after the save, of the request's credentials, and of the columns in `set`. */
  readonly state?: string;
  readonly credentials?: string;
  readonly set?: string;
}

/** A receipt, with its record as it is now. */
export interface Recalled {
  readonly receipt: Receipt;
  /** Null if it has been deleted. */
  readonly record: Stored | null;
  readonly inScope: boolean;
}

/** A store that keeps whole receipts has this method. It is a symbol so that it is no part of the `Store` interface. */
export const RECALL = Symbol("recall");

export type Recall = (form: FormState, scope: Data | undefined) => Promise<Recalled | undefined>;

export function recallOf(store: StoreQuestions | undefined): Recall | undefined {
  return (store as { [RECALL]?: Recall } | undefined)?.[RECALL];
}

/** What the route knows of whoever sent a form. */
export interface Sender {
  /** The request's cookies and authorization. */
  readonly credentials: string;
  scope?(): Promise<Data | undefined>;
  mayRead?(record: Stored): Promise<boolean>;
  /** Called when the submission is stored, or found to be. */
  saved?(form: FormState): void;
}

/** The digests that tell one sender of a token from another. The token keeps them from being compared across saves. */
export async function senderDigests(
  { envelope, sender }: FormState,
  { set }: SaveOptions,
): Promise<{ credentials: string; set: string }> {
  const token = envelope?.submission;
  return { credentials: await digest([token, sender?.credentials]), set: await digest([token, set ?? {}]) };
}

/** A digest of what a form of this model shows of a record. */
export function stateDigest({ model, context }: FormState, record: Stored): Promise<string> {
  const json = recordJson(model, record, context);
  for (const { name, virtual } of model.fields) if (virtual) delete json[name];
  return digest(json);
}

export async function receiptFor(
  form: FormState,
  record: Stored,
  created: Record<string, Id>,
  options: SaveOptions,
): Promise<Receipt> {
  const { identities = [], attempt } = form.envelope ?? {};
  const ids = { ...form.reading.savedRows, ...created };
  const rows = [...identities].flatMap(([path, identity]) => (Object.hasOwn(ids, path) ? [[identity, ids[path]]] : []));
  return {
    id: record.id,
    ids,
    rows: Object.fromEntries(rows),
    attempt,
    content: await form.submission(),
    state: await stateDigest(form, record),
    ...(await senderDigests(form, options)),
  };
}
