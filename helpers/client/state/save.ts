import ko from "knockout";
import type { Data, Id } from "../../model/shape.js";
import type { EarlierSave } from "../../model/wire/submission.js";
import { say } from "../../model/wording.js";
import { PASSING_FAULTS, versionText } from "../shared/replies.js";
import { adoptEarlier } from "./earlier.js";
import { extras } from "./extras.js";
import { markSkippedRows, markUnreadableFiles } from "./left-out.js";
import { merge } from "./merge.js";
import type { RowNode } from "./row-node.js";
import type { RowsSlot } from "./rows-slot.js";
import { type Outgoing, type Reply, send } from "./send.js";
import { capture, type Sent } from "./sent.js";
import { type ErrorMap, setServerErrors } from "./server-errors.js";
import { serialize } from "./snapshot.js";
import { Submission, submissionOf } from "./submission.js";
import type { Tree } from "./tree.js";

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

/** What carries a tree to its server: a form element, or a record's REST route. */
export interface Courier {
  /** Brings the tree up to date before it is checked. */
  prepare?(): void;
  request(attempt: Attempt): Outgoing;
  /** False for a collection whose rows a request leaves out. */
  posts?(collection: RowsSlot): boolean;
  saved?(reply: Reply, created: boolean, attempt?: Attempt): void;
  /** The state has been switched to the stored record at this address. */
  switched?(url: string | undefined): void;
}

/** Whether the browser's rules pass in a row and below it. */
export function passes(row: RowNode): boolean {
  return row.all().every((each) => each.slots.every((slot) => !slot.problems().length));
}

/** Shows every client error in a row and below it. True if there is none. */
export function validate(row: RowNode): boolean {
  for (const each of row.all()) if (each.isChecked()) for (const slot of each.slots) slot.update({ touched: true });
  return passes(row);
}

function isEmpty(errors: unknown): boolean {
  return !Object.values(errors ?? {}).flat().length;
}

/** A redirect that was followed may have led to a login page, so only this very record is proof then. */
function isSaved({ root }: Tree, { status, body, redirected }: Reply): boolean {
  const id = (body?.record as Data | undefined)?.id;
  const isOurs = id != null && String(id) === String(root.id() ?? id);
  return status > 199 && status < 300 && !!body && isEmpty(body.errors) && (!redirected || isOurs);
}

function commit(tree: Tree, reply: Reply, sent: Sent, attempt?: Attempt): void {
  tree.submission = new Submission();
  const body = reply.body as Data;
  const record = (body.record ?? (body.id == null ? {} : body)) as Data;
  tree.quietly(() => sent.commit({ ...(body.ids as object), ...(record.id != null && { "": record.id as Id }) }));
  merge(tree, record, versionText(body.version) ?? tree.version(), "own");
  setServerErrors(tree, {});
  tree.courier?.saved?.(reply, sent.created, attempt);
  for (const extra of extras) extra.stored?.(tree);
}

function errorsOf(tree: Tree, { status, body }: Reply): ErrorMap {
  // Rails answers with the bare map, but with `{ status, error }` when it refuses a token.
  const errors = body?.errors ?? (status === 422 && Object.values(body ?? {}).every(Array.isArray) ? body : undefined);
  if (status !== 401 && !isEmpty(errors)) {
    return Array.isArray(errors) || typeof errors === "string" ? { base: errors } : (errors as ErrorMap);
  }
  if (status && status < 400) console.warn("knockform: the reply was not a saved record. Answer with formSaved.");
  const phrase = !status ? "offline" : status < 400 || status === 401 || status === 403 ? "signed_out" : "not_saved";
  return { base: say(tree, phrase, { status }) };
}

function refuse(tree: Tree, reply: Reply, sent: Sent): void {
  const { record, version, earlier } = reply.body ?? {};
  const merges = reply.status === 409 && record;
  if (merges && !earlier) merge(tree, record as Data, versionText(version));
  // The record that an earlier attempt made is gone or hidden, and the visitor is told. Saving again makes another.
  if (record === null && !tree.root.persisted) tree.submission = new Submission();
  const isOwn = (earlier as EarlierSave | undefined)?.unchanged;
  setServerErrors(tree, merges ? mergedNotice(tree, isOwn) : errorsOf(tree, reply), sent);
}

/** What the visitor is told after a stale save. Clashes speak for themselves. */
export function mergedNotice(tree: Tree, isOwn?: unknown): ErrorMap {
  return tree.clashes().length ? {} : { base: say(tree, isOwn ? "saved_earlier" : "merged") };
}

async function deliver(tree: Tree, request: Outgoing): Promise<Reply> {
  const reply = await send(request, tree.progress);
  tree.progress(null);
  for (const extra of extras) extra.reply?.(tree, reply);
  tree.emit("reply", reply);
  return reply;
}

/** Notes that the form's present values are leaving, and may be stored whether or not a reply comes. */
export function noteAttempt(tree: Tree, byFetch?: boolean): () => void {
  const takeBack = submissionOf(tree).note(tree.clock, serialize(tree.root, "sent"), byFetch);
  tree.emit("sent");
  return takeBack;
}

/**
 * Sends an unanswered request again as it was, so that it is either saved now or found to be saved. The changes since
 * are then an update. It gives the reply if that is a reason to stop.
 */
async function resend(tree: Tree): Promise<Reply | undefined> {
  const { submission } = tree;
  const { request, sent } = submission.unanswered as NonNullable<Submission["unanswered"]>;
  const reply = await deliver(tree, request);
  const { status, body } = reply;
  if (isSaved(tree, reply)) return void commit(tree, reply, sent);
  // An upload that gets no answer may be at fault itself: its file is too large for a proxy, or has changed on disk.
  const isInTheWay = !status && request.body instanceof FormData;
  const stops = body?.earlier ? !adoptEarlier(tree, reply) : PASSING_FAULTS.includes(status) && !isInTheWay;
  if (status === 409 || status === 422) submission.unanswered = undefined;
  if (stops) refuse(tree, reply, sent);
  return stops ? reply : undefined;
}

/** Sends the form's present values. It gives undefined if a listener cancelled that. */
async function sendPresent(tree: Tree, courier: Courier, attempt: Attempt): Promise<[Reply, Sent] | undefined> {
  const request = courier.request(attempt);
  const [{ body }, { clock }] = [request, tree];
  if (!tree.emit("before-save", { viewmodel: tree.root.viewmodel, request })) return undefined;
  // A listener may have filled in a field.
  if (tree.clock !== clock && request.body === body) request.body = courier.request(attempt).body;
  const [sent, takeBack, { submission }] = [capture(tree), noteAttempt(tree, true), tree];
  const reply = await deliver(tree, request);
  if ([0, 502, 504].includes(reply.status)) submission.unanswered ??= { request, sent };
  const earlier = reply.body?.earlier as EarlierSave | undefined;
  if (reply.status > 399 && reply.status < 500 && earlier?.attempt !== submission.attemptAt(sent.clock)) takeBack();
  return earlier && adoptEarlier(tree, reply) ? sendPresent(tree, courier, attempt) : [reply, sent];
}

async function attemptSave(tree: Tree, courier: Courier, attempt: Attempt): Promise<boolean> {
  const { root } = tree;
  const fail = (reply?: Reply): boolean => {
    tree.emit("failed", { viewmodel: root.viewmodel, reply, background: attempt.background });
    return false;
  };
  courier.prepare?.();
  tree.flightClock = tree.clock;
  if (tree.clashes().length || !(attempt.unchecked || (attempt.background ? passes(root) : validate(root))))
    return fail();
  tree.saving(true);
  if (tree.checks.size) await Promise.all(tree.checks);
  const { unanswered } = submissionOf(tree);
  const stopped = unanswered && unanswered.sent.clock !== tree.clock ? await resend(tree) : undefined;
  if (stopped || tree.clashes().length) return fail(stopped);
  const [reply, sent] = (await sendPresent(tree, courier, attempt)) ?? [];
  if (!reply || !sent) return false;
  const saved = isSaved(tree, reply);
  if (saved) commit(tree, reply, sent, attempt);
  else refuse(tree, reply, sent);
  if (saved && !attempt.background) markSkippedRows(tree, sent);
  if (!reply.status) await markUnreadableFiles(tree);
  tree.saving(false);
  if (saved) tree.emit("saved", { viewmodel: root.viewmodel, reply, ...attempt });
  return saved || fail(reply);
}

/** Saves, one request at a time. It gives false if the form was not saved, with the reason in its errors. */
export function save(tree: Tree, attempt: Attempt = {}): Promise<boolean> {
  const { courier, flight, clock } = tree;
  if (!courier) return Promise.reject(new Error("knockform: this viewmodel has no form or URL to save to."));
  const edited = clock !== tree.flightClock;
  if (flight) return flight.then((saved) => ((saved ? tree.root.isDirty() : edited) ? save(tree, attempt) : saved));
  tree.flight = ko
    .ignoreDependencies(() => attemptSave(tree, courier, attempt))
    .finally(() => {
      tree.flight = undefined;
      tree.saving(false);
    });
  return tree.flight;
}
