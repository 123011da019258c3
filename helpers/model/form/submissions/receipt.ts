import { underscore } from "../../inflect.js";
import type { Data, Id } from "../../shape.js";
import type { SaveOptions, Stored, StoreQuestions } from "../../store.js";
import { PAGE_TOKEN, SCRIPT_TOKEN } from "../../wire/submission.js";
import type { FormState } from "../form-state.js";
import { recordJson } from "../row-json.js";
import { digest } from "./digest.js";

/** What a store keeps of a saved submission. A receipt of version 1 has only `id` and `ids`. */
export interface Receipt {
  readonly id: Id;
  /** The ids of the new rows, by path. */
  readonly ids: Record<string, Id>;
  /** The new rows' ids, by the identities that the script gave the rows. */
  readonly rows?: Record<string, Id>;
  readonly attempt?: string;
  /** What `form.submission()` gave. */
  readonly content?: string;
  /** A digest of the request's address and of its fields beside the model, which may decide what is stored. */
  readonly request?: string;
  /** A digest of the record's fields after the save. */
  readonly state?: string;
  /** The names of the columns in `set`, and a digest of what they held after the save. */
  readonly columns?: { readonly names: readonly string[]; readonly state: string };
  readonly sender?: SenderDigests;
}

/** What tells one sender of a token from another. */
export interface SenderDigests {
  readonly user?: string;
  /** Each cookie, and the authorization, as a digest of its name and one of its value. */
  readonly credentials: Readonly<Record<string, string>>;
  readonly set: string;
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
  /** Whoever is signed in, if the application says. */
  readonly user: string | undefined;
  /** The request's cookies and authorization, by name. */
  readonly credentials: readonly (readonly [name: string, value: string])[];
  readonly address: string;
  scope?(): Promise<Data | undefined>;
  mayRead?(record: Stored): Promise<boolean>;
  /** Called when the submission is stored, or found to be. */
  saved?(form: FormState): void;
}

/** The token goes into each digest, so that they cannot be compared across saves. */
export async function senderDigests({ envelope, sender }: FormState, { set }: SaveOptions): Promise<SenderDigests> {
  const short = async (value: unknown): Promise<string> => (await digest([envelope?.submission, value])).slice(0, 12);
  const credentials = await Promise.all((sender?.credentials ?? []).map((pair) => Promise.all(pair.map(short))));
  return {
    user: sender?.user && (await short(sender.user)),
    credentials: Object.fromEntries(credentials),
    set: await short(set ?? {}),
  };
}

export function requestDigest({ envelope, sender }: FormState): Promise<string> {
  return digest([sender?.address, envelope?.beside], true);
}

export function columnsDigest(record: Stored, names: readonly string[]): Promise<string> {
  return digest(names.map((name) => record[name] ?? record[underscore(name)]));
}

/** A digest of what a form of this model shows of a record. */
export function stateDigest({ model, context }: FormState, record: Stored): Promise<string> {
  const json = recordJson(model, record, context);
  for (const { name, virtual, initial } of model.fields) if (virtual && !initial) delete json[name];
  return digest(json);
}

export async function receiptFor(
  form: FormState,
  record: Stored,
  created: Record<string, Id>,
  options: SaveOptions,
): Promise<Receipt> {
  const { identities = [], attempt, submission } = form.envelope ?? {};
  const ids = { ...form.reading.savedRows, ...created };
  const rows = [...identities].flatMap(([path, identity]) => (Object.hasOwn(ids, path) ? [[identity, ids[path]]] : []));
  // Another client's token names its submission by the model's fields alone.
  const isOurToken = [SCRIPT_TOKEN, PAGE_TOKEN].some((start) => submission?.startsWith(start));
  const names = Object.keys(options.set ?? {});
  return {
    id: record.id,
    ids,
    rows: Object.fromEntries(rows),
    attempt,
    content: await form.submission(),
    state: await stateDigest(form, record),
    request: isOurToken ? await requestDigest(form) : undefined,
    columns: { names, state: await columnsDigest(record, names) },
    sender: await senderDigests(form, options),
  };
}
