import { type Data, type Id, toArray } from "../../model/shape.js";
import { say } from "../../model/wording.js";
import { merge } from "./merge.js";
import type { RowNode } from "./row-node.js";
import { type Outgoing, type Reply, send } from "./send.js";
import { type ErrorMap, type Since, setServerErrors } from "./server-errors.js";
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
  saved?(reply: Reply, created: boolean): void;
}

/** What a request posted. */
interface Sent extends Since {
  readonly created: boolean;
  /** Makes that the stored state. */
  readonly commits: (() => void)[];
}

/** A create that got no answer, and so may have been saved. */
export interface Unsettled {
  readonly request: Outgoing;
  readonly sent: Sent;
}

export function capture(tree: Tree): Sent {
  const rows = new Map<string, [RowNode, boolean]>();
  const commits: (() => void)[] = [];
  for (const row of tree.root.all()) {
    const values = Object.fromEntries(
      row.fields.map(({ name, value }) => [name, Array.isArray(value()) ? [...toArray(value())] : value()]),
    );
    const { clock } = tree;
    commits.push(() => {
      row.stored = values;
      for (const slot of row.fields) {
        if (slot.member.type !== "password") continue;
        values[slot.name] = null;
        if (slot.changedAt <= clock) slot.assign(null);
      }
    });
    for (const slot of row.collections) {
      const live = slot.live();
      const flagged = slot.rows().filter((each) => tree.hasFlags() && each.flagged());
      const removed = slot.removed();
      for (const each of removed) rows.set(each.place.path, [each, true]);
      commits.push(() => {
        slot.baseline = live;
        for (const each of flagged) slot.remove(each);
        for (const each of [...removed, ...flagged]) {
          each.forgetIds();
          if (!each.listed && slot.byKey.get(each.key) === each) slot.byKey.delete(each.key);
        }
      });
    }
    rows.set(row.place.path, [row, false]);
  }
  return { clock: tree.clock, rows, commits, created: !tree.root.persisted };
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

function textOf(version: unknown): string | undefined {
  return version == null ? undefined : String(version);
}

/** A redirect that was followed may have led to a login page, so only a record is proof then. */
function isSaved({ status, body, redirected }: Reply): boolean {
  return (
    status > 199 && status < 300 && !!body && !Object.keys(body.errors ?? {}).length && (!redirected || !!body.record)
  );
}

function commit(tree: Tree, reply: Reply, sent: Sent): void {
  const body = reply.body as Data;
  const record = (body.record ?? (body.id == null ? {} : body)) as Data;
  tree.quietly(() => {
    for (const apply of sent.commits) apply();
    if (record.id != null) tree.root.id(record.id as Id);
    for (const [path, id] of Object.entries(body.ids ?? {})) sent.rows.get(path)?.[0].id(id);
  });
  merge(tree, record, textOf(body.version) ?? tree.version(), "own");
  setServerErrors(tree, {});
  tree.courier?.saved?.(reply, sent.created);
}

function errorsOf(tree: Tree, { status, body }: Reply): ErrorMap {
  // Rails answers with the bare map.
  const errors = body?.errors ?? (status === 422 ? body : undefined);
  if (Array.isArray(errors) || typeof errors === "string") return { base: errors };
  if (status !== 401 && Object.keys(errors ?? {}).length) return errors as ErrorMap;
  const phrase = !status ? "offline" : status < 400 || status === 401 || status === 403 ? "signed_out" : "not_saved";
  return { base: say(tree, phrase, { status }) };
}

function refuse(tree: Tree, reply: Reply, sent: Sent): void {
  const { record, version } = reply.body ?? {};
  const merges = reply.status === 409 && record;
  if (merges) merge(tree, record as Data, textOf(version));
  setServerErrors(tree, merges ? mergedNotice(tree) : errorsOf(tree, reply), sent);
}

/** What the visitor is told after a stale save. Clashes speak for themselves. */
export function mergedNotice(tree: Tree): ErrorMap {
  return tree.clashes().length ? {} : { base: say(tree, "merged") };
}

async function deliver(tree: Tree, request: Outgoing, sent: Sent): Promise<Reply> {
  const reply = await send(request, tree.progress);
  tree.progress(null);
  tree.unsettled = sent.created && [0, 502, 504].includes(reply.status) ? { request, sent } : undefined;
  tree.emit("reply", reply);
  return reply;
}

async function attemptSave(tree: Tree, courier: Courier, attempt: Attempt): Promise<boolean> {
  const { root, unsettled } = tree;
  const fail = (reply?: Reply): boolean => {
    tree.emit("failed", { viewmodel: root.viewmodel, reply, background: attempt.background });
    return false;
  };
  courier.prepare?.();
  if (tree.clashes().length || !(attempt.unchecked || (attempt.background ? passes(root) : validate(root))))
    return fail();
  tree.saving(true);
  if (tree.checks.size) await Promise.all(tree.checks);
  // Sent again as it was, it is either saved now or found to be saved. The changes since are then an update.
  if (unsettled && unsettled.sent.clock !== tree.clock) {
    const reply = await deliver(tree, unsettled.request, unsettled.sent);
    if (isSaved(reply)) commit(tree, reply, unsettled.sent);
    else if (tree.unsettled) {
      refuse(tree, reply, unsettled.sent);
      return fail(reply);
    }
  }
  const request = courier.request(attempt);
  if (!tree.emit("before-save", { viewmodel: root.viewmodel, request })) return false;
  const sent = capture(tree);
  const reply = await deliver(tree, request, sent);
  const saved = isSaved(reply);
  if (saved) commit(tree, reply, sent);
  else refuse(tree, reply, sent);
  tree.saving(false);
  if (saved) tree.emit("saved", { viewmodel: root.viewmodel, reply, ...attempt });
  return saved || fail(reply);
}

/** Saves, one request at a time. It gives false if the form was not saved, with the reason in its errors. */
export function save(tree: Tree, attempt: Attempt = {}): Promise<boolean> {
  const { courier, flight, clock } = tree;
  if (!courier) return Promise.reject(new Error("knockform: this viewmodel has no form or URL to save to."));
  if (flight)
    return flight.then((saved) =>
      tree.root.isDirty() && (saved || tree.clock !== clock) ? save(tree, attempt) : saved,
    );
  tree.flight = attemptSave(tree, courier, attempt).finally(() => {
    tree.flight = undefined;
    tree.saving(false);
  });
  return tree.flight;
}
