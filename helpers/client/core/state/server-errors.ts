import { splitOwner } from "../../../model/paths.js";
import { toArray } from "../../../model/shape.js";
import { mergeOrder } from "../../shared/arrays.js";
import type { CollectionState } from "./collection-state.js";
import type { FormState } from "./form-state.js";
import { type MemberState, NONE } from "./member-state.js";
import type { RowState } from "./row-state.js";

export type ErrorMap = Readonly<Record<string, string | readonly string[]>>;

/** Rails writes `questions.text` or `questions_attributes[0].text`, and other servers `questions.0.text`. */
function normalPath(path: string): string {
  return path.replace(/_attributes\b/g, "").replace(/\.(\d+)(?=\.|$)/g, "[$1]");
}

/** The member that an error path names. `rowAt` knows the rows as they were when the request left. */
export function memberAt(
  formState: FormState,
  given: string,
  rowAt = (path: string): RowState | undefined => formState.root.rowAt(path),
): MemberState {
  const path = normalPath(given);
  const [owner, name] = path.endsWith("]") ? [path, "base"] : splitOwner(path);
  // An error for a missing row must not show on the root's field of that name. `tags[1]` belongs to `tags`.
  const stray = path.replace(/\[.*?\]|\.base$/g, "").replaceAll(".", " ");
  return rowAt(owner)?.stateOf(name || "base") ?? formState.root.stateOf(stray);
}

/** Sets the server's messages for one member, but for those that the browser finds too and so can clear by itself. */
export function setMessages(memberState: MemberState, messages: readonly string[]): void {
  const own = memberState.clientMessages();
  const server = [...new Set(messages)].filter((message) => !own.includes(message));
  memberState.update({ server: server.length ? server : NONE, ...(messages.length && { touched: true }) });
}

/** Other rows may have gone since this one, so its place is after the row that is stored before it. */
function putBack(collection: CollectionState, row: RowState): void {
  const stored = collection.baseline.filter((each) => each.listed || each === row);
  collection.insert(row, mergeOrder(collection.rows.peek(), stored).indexOf(row));
}

/** Makes the form show what the next save will post, after the server has refused a row or a removal. */
function applyRefusal(memberState: MemberState, messages: readonly string[]): void {
  const { row } = memberState;
  const { unknown_row, unknown_removal } = row.formState.description().messages;
  for (let each: RowState | undefined = row; each?.collection; each = each.collection.row) {
    if (!each.listed) putBack(each.collection, each);
  }
  if (messages.includes(unknown_row as string)) row.forgetIds();
  const rows = row.collections.find((each) => each === memberState);
  if (!rows || !messages.includes(unknown_removal as string)) return;
  // The server does not name the missing row. If only one was removed, it is that one. If several were, they are put
  // back, and the next save names the one that is gone.
  const removed = rows.removed();
  if (removed.length === 1) removed[0]?.id(null);
  else for (const each of removed) putBack(rows, each);
}

export interface SentRows {
  /** The form's clock when the request left. */
  readonly clock: number;
  /** The rows that it posted, by path, and whether each was posted as removed. */
  readonly rows: ReadonlyMap<string, readonly [row: RowState, removed: boolean]>;
}

/**
 * Replaces the server's errors. One about a value that has changed, or a row that has gone, since `sent` is dropped.
 */
export function setServerErrors(formState: FormState, errors: ErrorMap, sent?: SentRows): void {
  const rowAt = (path: string): RowState | undefined => (sent ? sent.rows.get(path)?.[0] : formState.root.rowAt(path));
  const byMember = new Map<MemberState, string[]>();
  for (const [path, given] of Object.entries(errors)) {
    const memberState = memberAt(formState, path, rowAt);
    const { row } = memberState;
    const outdated =
      sent && (memberState.changedAt > sent.clock || !(row.attached || sent.rows.get(row.place.path)?.[1]));
    if (!outdated) byMember.set(memberState, [...(byMember.get(memberState) ?? []), ...toArray(given).map(String)]);
  }
  formState.quietly(() => {
    for (const [memberState, messages] of byMember) applyRefusal(memberState, messages);
  });
  for (const row of formState.root.all())
    for (const memberState of row.members) if (!byMember.has(memberState)) memberState.update({ server: NONE });
  for (const [memberState, messages] of byMember) setMessages(memberState, messages);
  formState.storedChanged.valueHasMutated();
  if (byMember.size) formState.emit("errors");
}
