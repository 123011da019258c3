import { type Data, type Id, type Shape, toArray } from "../../model/shape.js";
import type { EarlierSave } from "../../model/wire/submission.js";
import { versionText } from "../shared/replies.js";
import { extras } from "./extras.js";
import { merge, mergeIfNewer } from "./merge.js";
import { type Reply, send } from "./send.js";
import { setBaseline } from "./snapshot.js";
import { isUnconfirmed, Submission } from "./submission.js";
import type { Tree } from "./tree.js";

/** A save waits for the server to say what became of the last one, but not for longer than this. */
const PATIENCE = 10_000;

/** What an attempt sent, with the ids that its new rows were given. A new row that got none was not stored. */
function asStored(shape: Shape, sent: Data, ids: EarlierSave["rows"]): Data {
  const stored = { ...sent };
  for (const { name, model } of shape.associations) {
    stored[name] = toArray<Data>(sent[name] as Data)
      .map((row) => ({ ...asStored(model, row, ids), id: row.id ?? ids[row._identity as string] }))
      .filter(({ id }) => id != null);
  }
  return stored;
}

/**
 * Takes in the news that an earlier attempt was stored: the form gets its ids, and becomes an update of the record as
 * it is now. True if the visitor would see nothing new, so that a save may go on without asking.
 */
export function adoptEarlier(tree: Tree, reply: Reply): boolean {
  const { root, submission } = tree;
  const { earlier, record, version } = reply.body as { earlier: EarlierSave; record: Data; version?: unknown };
  const sent = submission.attempts.find(({ id }) => id === earlier.attempt)?.record;
  const created = !root.persisted;
  tree.submission = new Submission();
  tree.quietly(() => {
    for (const row of root.all()) {
      const id = row.persisted ? undefined : row.collection ? earlier.rows[row.identity] : (record.id as Id);
      if (id === undefined) continue;
      row.id(id);
      if (row.collection) setBaseline(row, tree.defaultsOf(row.shape));
    }
    if (sent) setBaseline(root, asStored(root.shape, sent, earlier.rows), true);
  });
  // A page that sent nothing shares its token with another tab, whose changes it must not overwrite unasked.
  merge(tree, record, versionText(version), earlier.unchanged && submission.attempts.length ? "own" : undefined);
  // A row that the earlier save removed may have been brought back since.
  for (const row of root.all()) if (row.persisted && row.collection?.baseline.includes(row) === false) row.forgetIds();
  tree.rebased.valueHasMutated();
  tree.courier?.saved?.(reply, created);
  for (const extra of extras) extra.stored?.(tree);
  return !!sent && earlier.unchanged;
}

/** Whether the form has an unconfirmed save that its route can tell about. */
export function canAsk(tree: Tree): boolean {
  return !!tree.page.receipts && !!tree.courier && isUnconfirmed(tree);
}

/**
 * Asks the form's route what became of an unconfirmed save. A newer record may hold that save's rows, so it is merged
 * only once the answer is in. It gives false if the answer changed what the visitor sees.
 */
export function askAboutEarlier(tree: Tree, newer?: { record?: unknown; version?: unknown }): Promise<boolean> {
  const { submission, courier, root } = tree;
  const { url = "", method = "", headers = {} } = courier?.request({}) ?? {};
  // As in any check, a handler that knows nothing of them finds no record to save.
  const body = { _intent: "check", _check: { _submission: submission.token, [root.shape.name]: {} } };
  const asked = new Promise<Reply>((resolve) => {
    setTimeout(resolve, PATIENCE, { status: 0 });
    send({ url, method, headers, body }).then(resolve);
  }).then((reply) => {
    tree.checks.delete(asked);
    if (reply.body?.earlier && tree.submission === submission) return adoptEarlier(tree, reply);
    const known = reply.body?.earlier ? reply.body : reply.status === 200 && reply.body?.errors && newer;
    // A new form that was changed meanwhile is another record.
    if (known && root.persisted) mergeIfNewer(tree, (known as Data).record as Data, (known as Data).version);
    return true;
  });
  tree.checks.add(asked);
  return asked;
}

/** Merges in a stored record that has come from elsewhere than a save's reply. */
export async function receive(tree: Tree, record: Data, version: unknown): Promise<void> {
  // Our own save may be what this is news of, and its reply knows which rows are ours.
  while (tree.flight) await tree.flight.catch(() => undefined);
  if (canAsk(tree)) await askAboutEarlier(tree, { record, version });
  else mergeIfNewer(tree, record, version);
}
