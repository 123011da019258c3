import ko from "knockout";
import type { Data, Id } from "../../../model/shape.js";
import type { EarlierSave } from "../../../model/wire/submission.js";
import { say } from "../../../model/wording.js";
import { TEMPORARY_FAULTS, versionText } from "../../shared/replies.js";
import { extras, pendingAnswer } from "../loaded-extras.js";
import { noteStoredFiles } from "../merging/files.js";
import { merge } from "../merging/merge.js";
import type { CollectionState } from "../state/collection-state.js";
import type { FormState } from "../state/form-state.js";
import type { RowState } from "../state/row-state.js";
import { type ErrorMap, setServerErrors } from "../state/server-errors.js";
import { adoptEarlier } from "./earlier-save.js";
import { markSkippedRows, markUnreadableFiles } from "./left-out.js";
import { type Outgoing, type Reply, send } from "./send.js";
import { capture, type Sent, sentRecord } from "./sent.js";
import { Submission, submissionOf } from "./submission.js";

/** How one save was asked for. */
export interface Attempt {
  /** The button that was pressed. */
  readonly submitter?: HTMLElement | null;
  /** The browser's rules are not run first. */
  readonly unchecked?: boolean;
  /** Nobody pressed Save, so errors are not brought to the visitor's attention. */
  readonly background?: boolean;
  /** The page will go to the reply's location. */
  readonly navigates?: boolean;
}

/** How a form's state is sent to its server: by a form element, or to a record's REST route. */
export interface Transport {
  /** Reads the controls into the state before the rules are run. */
  prepare?(): void;
  request(attempt: Attempt): Outgoing;
  /** False for a collection whose rows a request leaves out. */
  posts?(collection: CollectionState, row: RowState): boolean;
  saved?(reply: Reply, created: boolean, attempt?: Attempt): void;
  /** The state has been switched to the stored record at this address. */
  switched?(url: string | undefined): void;
}

/** Whether the browser's rules pass in a row and below it. */
export function passes(row: RowState): boolean {
  return row.all().every((each) => each.members.every((memberState) => !memberState.problems().length));
}

/** Shows every client error in a row and below it. True if there is none. */
export function validate(row: RowState): boolean {
  for (const each of row.all())
    if (each.isChecked())
      for (const memberState of each.members) memberState.update({ touched: memberState.isActive() });
  return passes(row);
}

function isEmpty(errors: unknown): boolean {
  return !Object.values(errors ?? {}).flat().length;
}

/** A redirect that was followed may have led to a login page, so only this very record is proof then. */
function isSaved({ root }: FormState, { status, body, redirected }: Reply): boolean {
  const id = (body?.record as Data | undefined)?.id;
  const isOurs = id != null && String(id) === String(root.id() ?? id);
  return status > 199 && status < 300 && !!body && isEmpty(body.errors) && (!redirected || isOurs);
}

function commit(formState: FormState, reply: Reply, sent: Sent, attempt?: Attempt): void {
  formState.submission = new Submission();
  const body = reply.body as Data;
  const record = (body.record ?? (body.id == null ? {} : body)) as Data;
  const ids = { ...(body.ids as object), ...(record.id != null && { "": record.id as Id }) };
  formState.quietly(() => sent.commit(ids, !attempt || !!attempt.background));
  merge(formState, record, versionText(body.version) ?? formState.version(), "own");
  setServerErrors(formState, {});
  formState.transport?.saved?.(reply, sent.created, attempt);
  for (const extra of extras) extra.stored?.(formState);
}

function errorsOf(formState: FormState, { status, body }: Reply): ErrorMap {
  // Rails answers with the bare map, but with `{ status, error }` when it refuses a token.
  const errors = body?.errors ?? (status === 422 && Object.values(body ?? {}).every(Array.isArray) ? body : undefined);
  if (status !== 401 && !isEmpty(errors)) {
    return Array.isArray(errors) || typeof errors === "string" ? { base: errors } : (errors as ErrorMap);
  }
  if (status && status < 400) console.warn("knockform: the reply was not a saved record. Answer with formSaved.");
  const phrase = !status ? "offline" : status < 400 || status === 401 || status === 403 ? "signed_out" : "not_saved";
  return { base: say(formState, phrase, { status }) };
}

/** Shows why a save that a library has sent was not stored. */
export function showFailure(formState: FormState, reply: Reply): void {
  setServerErrors(formState, errorsOf(formState, reply));
  formState.emit("failed", { viewmodel: formState.root.viewmodel, reply });
}

function refuse(formState: FormState, reply: Reply, sent: Sent): void {
  const { record, version, earlier } = reply.body ?? {};
  const merges = reply.status === 409 && record;
  if (merges && !earlier) merge(formState, record as Data, versionText(version));
  // The record that an earlier attempt made is gone or hidden, and the visitor is told. Saving again makes another.
  if (record === null && !formState.root.persisted) formState.submission = new Submission();
  const isOwn = (earlier as EarlierSave | undefined)?.unchanged;
  setServerErrors(formState, merges ? mergedNotice(formState, isOwn) : errorsOf(formState, reply), sent);
}

/** The message after a stale save. There is none if there are clashes, which have their own panel. */
export function mergedNotice(formState: FormState, isOwn?: unknown): ErrorMap {
  return formState.clashes().length ? {} : { base: say(formState, isOwn ? "saved_earlier" : "merged") };
}

async function deliver(formState: FormState, request: Outgoing): Promise<Reply> {
  const reply = await send(request, formState.progress);
  formState.progress(null);
  for (const extra of extras) extra.reply?.(formState, reply);
  formState.emit("reply", reply);
  return reply;
}

/** Notes that the form's present values are leaving, and may be stored whether or not a reply comes. */
export function noteAttempt(formState: FormState, byFetch?: boolean): () => void {
  const takeBack = submissionOf(formState).note(formState.clock, sentRecord(formState.root), byFetch);
  formState.emit("sent");
  return takeBack;
}

/** Whether a request has a file that the visitor has since taken out of the form. */
function hasDroppedFile({ root }: FormState, { body }: Outgoing): boolean {
  const held = root.all().flatMap((row) => row.fields.flatMap((field) => field.value.peek()));
  return body instanceof FormData && [...body.values()].some((file) => (file as File).name && !held.includes(file));
}

/**
 * Sends an unanswered request again as it was, so that it is either saved now or found to be saved. The changes since
 * are then an update. It gives the reply, and whether that is a reason to stop.
 */
export async function resend(formState: FormState): Promise<[Reply, boolean]> {
  const { submission } = formState;
  const { request, sent } = submission.unanswered as NonNullable<Submission["unanswered"]>;
  const reply = await deliver(formState, request);
  const { status, body } = reply;
  if (isSaved(formState, reply)) {
    const hasItsFiles = noteStoredFiles(formState);
    commit(formState, reply, sent);
    const stops = !hasItsFiles();
    if (stops) setServerErrors(formState, mergedNotice(formState, true));
    return [reply, stops];
  }
  // An upload that gets no answer may be at fault itself: its file is too large for a proxy, or has changed on disk.
  const isInTheWay = !status && hasDroppedFile(formState, request);
  const stops = body?.earlier ? !adoptEarlier(formState, reply) : TEMPORARY_FAULTS.includes(status) && !isInTheWay;
  if (status === 409 || status === 422) submission.unanswered = undefined;
  if (stops) refuse(formState, reply, sent);
  if (stops && !status) await markUnreadableFiles(formState);
  return [reply, stops];
}

/** Sends the form's present values. It gives undefined if a listener cancelled that. */
async function sendPresent(
  formState: FormState,
  transport: Transport,
  attempt: Attempt,
): Promise<[Reply, Sent] | undefined> {
  const request = transport.request(attempt);
  const [{ body }, { clock }] = [request, formState];
  if (!formState.emit("before-save", { viewmodel: formState.root.viewmodel, request })) return undefined;
  // A listener may have filled in a field.
  if (formState.clock !== clock && request.body === body) request.body = transport.request(attempt).body;
  const [sent, takeBack, { submission }] = [capture(formState), noteAttempt(formState, true), formState];
  const reply = await deliver(formState, request);
  // A 503 that is not JSON is a proxy's, which may have given up on a server that went on to save.
  if ([0, 502, 504].includes(reply.status) || (reply.status === 503 && !reply.body))
    submission.unanswered ??= { request, sent };
  const earlier = reply.body?.earlier as EarlierSave | undefined;
  if (reply.status > 399 && reply.status < 500 && earlier?.attempt !== submission.attemptAt(sent.clock)) takeBack();
  return earlier && adoptEarlier(formState, reply) ? sendPresent(formState, transport, attempt) : [reply, sent];
}

async function attemptSave(formState: FormState, transport: Transport, attempt: Attempt): Promise<boolean> {
  const { root } = formState;
  const fail = (reply?: Reply): boolean => {
    formState.emit("failed", { viewmodel: root.viewmodel, reply, background: attempt.background });
    return false;
  };
  transport.prepare?.();
  formState.pendingSaveClock = formState.clock;
  for (let answer = pendingAnswer(formState, attempt); answer; answer = pendingAnswer(formState, attempt)) {
    formState.saving(true);
    await answer;
  }
  if (formState.clashes().length || !(attempt.unchecked || (attempt.background ? passes(root) : validate(root))))
    return fail();
  formState.saving(true);
  if (formState.checks.size) await Promise.all(formState.checks);
  const { unanswered } = submissionOf(formState);
  const [answer, stops] = unanswered && unanswered.sent.clock !== formState.clock ? await resend(formState) : [];
  if (stops || formState.clashes().length) return fail(stops ? answer : undefined);
  const [reply, sent] = (await sendPresent(formState, transport, attempt)) ?? [];
  if (!reply || !sent) return false;
  const saved = isSaved(formState, reply);
  if (saved) commit(formState, reply, sent, attempt);
  else refuse(formState, reply, sent);
  if (saved && !attempt.background) markSkippedRows(formState, sent);
  if (!reply.status) await markUnreadableFiles(formState);
  formState.saving(false);
  if (saved) formState.emit("saved", { viewmodel: root.viewmodel, reply, ...attempt });
  return saved || fail(reply);
}

/** Saves, one request at a time. It gives false if the form was not saved, with the reason in its errors. */
export function save(formState: FormState, attempt: Attempt = {}): Promise<boolean> {
  const { transport, pendingSave, clock } = formState;
  if (!transport) return Promise.reject(new Error("knockform: this viewmodel has no form or URL to save to."));
  const edited = clock !== formState.pendingSaveClock;
  if (pendingSave)
    return pendingSave.then((saved) =>
      (saved ? formState.root.isDirty() : edited) ? save(formState, attempt) : saved,
    );
  formState.pendingSave = ko
    .ignoreDependencies(() => attemptSave(formState, transport, attempt))
    .finally(() => {
      formState.pendingSave = undefined;
      formState.saving(false);
    });
  return formState.pendingSave;
}
