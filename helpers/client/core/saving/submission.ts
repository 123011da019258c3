import type { Data, Id } from "../../../model/shape.js";
import { CREATED_COOKIE, endOfToken, SCRIPT_TOKEN, versionKey } from "../../../model/wire/submission.js";
import type { FormState } from "../state/form-state.js";
import type { RowState } from "../state/row-state.js";
import type { Outgoing } from "./send.js";
import type { Sent } from "./sent.js";

/** One request that was sent and may have been stored. `record` is its values, where they are still known. */
export interface Attempted {
  readonly id: string;
  readonly record?: Data;
  /** The visitor changed the form before any answer came, so the changes are to the same record. */
  corrected?: boolean;
}

/** The part of a submission that outlives the page. */
export interface SubmissionJson {
  readonly token: string;
  readonly attempts: readonly Attempted[];
}

/** The first attempt is the likeliest to have been stored, so it is kept beside this many of the latest. */
const LATEST_ATTEMPTS = 3;

/** `randomUUID` is missing on a page that is not served over HTTPS. */
export function randomId(): string {
  return Array.from(crypto.getRandomValues(new Uint32Array(4)), (part) => part.toString(36).padStart(7, "0")).join("");
}

const pageId = randomId();
let counter = 0;

/** A name that no other row or attempt has, in this page or any other. */
export function newIdentity(): string {
  return `${pageId.slice(0, 14)}-${++counter}`;
}

/** What the visitor is saving. It lasts until the server confirms a save, and the server stores one of its attempts. */
export class Submission implements SubmissionJson {
  readonly token: string;
  /** The attempts whose outcome is unknown. */
  attempts: readonly Attempted[];
  /** A request that got no answer. A store that keeps only digests knows it again only if it is sent as it was. */
  unanswered: { readonly request: Outgoing; readonly sent: Sent } | undefined;
  /** The token stands only for the form as it is now, and a changed form is another submission. */
  endsAtEdit = false;
  readonly #identity = newIdentity();

  constructor(
    /** The form's clock when the form was last sent or restored. */
    public clock = 0,
    json?: SubmissionJson,
  ) {
    this.token = json?.token ?? SCRIPT_TOKEN + randomId();
    this.attempts = json?.attempts ?? [];
  }

  attemptAt(clock: number): string {
    return `${this.#identity}-${clock}`;
  }

  /** Notes that the form is being sent. The result takes the note back, for when the server has refused it. */
  note(clock: number, record: Data, byFetch?: boolean): () => void {
    const before = this.attempts;
    const id = this.attemptAt(clock);
    const others = before.filter((each) => each.id !== id);
    // The answer to a corrected attempt sets the cookie too. Only a native submit keeps that answer from coming.
    const corrected = before.at(-1)?.corrected && (byFetch || wasCreated(this.token));
    this.attempts = [...others.slice(0, 1), ...others.slice(1).slice(-LATEST_ATTEMPTS), { id, record, corrected }];
    this.clock = clock;
    this.endsAtEdit = false;
    return () => {
      this.attempts = before;
    };
  }
}

/** Whether the browser has had the answer to a native submit that created a record. */
function wasCreated(token: string): boolean {
  try {
    return new RegExp(`${CREATED_COOKIE}=[^;]*${endOfToken(token)}`).test(document.cookie);
  } catch {
    return false;
  }
}

/**
 * The submission that the form's present values belong to. A new form that is changed after its save is another record.
 */
export function submissionOf(formState: FormState): Submission {
  const { submission, clock, root } = formState;
  if (clock === submission.clock) return submission;
  const last = root.id.peek() == null ? submission.attempts.at(-1) : undefined;
  if (submission.endsAtEdit || (last && !last.corrected && wasCreated(submission.token)))
    formState.submission = new Submission();
  else if (last) last.corrected = true;
  return formState.submission;
}

/** Whether something was sent that the server may have stored. */
export function isUnconfirmed(formState: FormState): boolean {
  return submissionOf(formState).attempts.length > 0;
}

function asJson(entries: readonly (readonly [string, string])[]): string | undefined {
  return entries.length ? JSON.stringify(Object.fromEntries(entries)) : undefined;
}

function rowVersions(row: RowState, above = ""): [string, string][] {
  return row.collections.flatMap(({ name, baseline, rows }) =>
    [...new Set([...baseline, ...rows.peek()])].flatMap((each): [string, string][] => {
      const key = versionKey(above, name, each.id.peek() as string);
      const below = rowVersions(each, key);
      return each.version === undefined ? below : [[key, each.version], ...below];
    }),
  );
}

/** The versions that the form's values were made from. */
export function versionFields({ root, version }: FormState): Record<string, string | undefined> {
  return { _version: version.peek(), _versions: asJson(rowVersions(root)) };
}

/** What a receipt knows a row by. A stored row is known by its id, which is the same after Back and in a draft. */
export function identityOf(row: RowState): string {
  const { collection } = row;
  if (!collection) return "";
  return row.persisted ? versionKey(identityOf(collection.row), collection.name, row.id.peek() as Id) : row.identity;
}

/** A save gives an id to a new row, and to one whose id is a field that the visitor has changed. */
function awaitsId(row: RowState): boolean {
  return !row.persisted || row.fields.some((field) => `${row.stored[field.name]}` === `${row.id()}` && field.isDirty());
}

/** What a save posts so that it is stored once. */
export function submissionFields(formState: FormState): Record<string, string | undefined> {
  const submission = submissionOf(formState);
  const rows = formState.root.all().filter((row) => row.collection && awaitsId(row));
  return {
    _submission: submission.token,
    _attempt: submission.attemptAt(formState.clock),
    _identities: asJson(rows.map((row) => [row.place.path, identityOf(row)])),
  };
}
