import { splitOwner } from "../../model/paths.js";
import { toArray } from "../../model/shape.js";
import type { RowNode } from "./row-node.js";
import { NONE, type Slot } from "./slot.js";
import type { Tree } from "./tree.js";

export type ErrorMap = Readonly<Record<string, string | readonly string[]>>;

/** Rails writes `questions.text` or `questions_attributes[0].text`, and other servers `questions.0.text`. */
function normalPath(path: string): string {
  return path.replace(/_attributes\b/g, "").replace(/\.(\d+)(?=\.|$)/g, "[$1]");
}

/** The slot that an error path names. `rowAt` knows the rows as they were when the request left. */
export function slotAt(tree: Tree, given: string, rowAt: (path: string) => RowNode | undefined): Slot {
  const path = normalPath(given);
  const [owner, name] = path.endsWith("]") ? [path, "base"] : splitOwner(path);
  // With no such row, it must not land on the root's field of that name. `tags[1]` belongs to `tags`.
  const stray = path.replace(/\[.*?\]|\.base$/g, "").replaceAll(".", " ");
  return rowAt(owner)?.slot(name || "base") ?? tree.root.slot(stray);
}

/** The server's messages for one slot. Those that the browser finds too are left to it, and clear as it sees fit. */
export function setMessages(slot: Slot, messages: readonly string[]): void {
  const own = slot.clientMessages();
  const server = [...new Set(messages)].filter((message) => !own.includes(message));
  slot.update({ server: server.length ? server : NONE, ...(messages.length && { touched: true }) });
}

/** Makes the form show what the next save will post, after the server has refused a row or a removal. */
function heed(slot: Slot, messages: readonly string[]): void {
  const { row } = slot;
  const { unknown_row, unknown_removal } = row.tree.description().messages;
  for (let each: RowNode | undefined = row; each?.collection; each = each.collection.row) {
    if (!each.listed) each.collection.insert(each);
  }
  if (messages.includes(unknown_row as string)) row.forgetIds();
  const rows = row.collections.find((each) => each === slot);
  if (!rows || !messages.includes(unknown_removal as string)) return;
  // It does not say which. One alone must be it; of several, the next save names the one that is gone.
  const removed = rows.removed();
  if (removed.length === 1) removed[0]?.id(null);
  else for (const each of removed) rows.insert(each);
}

export interface Since {
  /** The tree's clock when the request left. */
  readonly clock: number;
  /** The rows that it posted, by path, and whether each was posted as removed. */
  readonly rows: ReadonlyMap<string, readonly [row: RowNode, removed: boolean]>;
}

/** Replaces the server's errors. One about a value that has changed, or a row that has gone, since `sent` is dropped. */
export function setServerErrors(tree: Tree, errors: ErrorMap, sent?: Since): void {
  const rowAt = (path: string): RowNode | undefined => (sent ? sent.rows.get(path)?.[0] : tree.root.rowAt(path));
  const bySlot = new Map<Slot, string[]>();
  for (const [path, given] of Object.entries(errors)) {
    const slot = slotAt(tree, path, rowAt);
    const { row } = slot;
    const outdated = sent && (slot.changedAt > sent.clock || !(row.attached || sent.rows.get(row.place.path)?.[1]));
    if (!outdated) bySlot.set(slot, [...(bySlot.get(slot) ?? []), ...toArray(given).map(String)]);
  }
  tree.quietly(() => {
    for (const [slot, messages] of bySlot) heed(slot, messages);
  });
  for (const row of tree.root.all()) for (const slot of row.slots) if (!bySlot.has(slot)) slot.update({ server: NONE });
  for (const [slot, messages] of bySlot) setMessages(slot, messages);
  tree.rebased.valueHasMutated();
  if (bySlot.size) tree.emit("errors");
}
