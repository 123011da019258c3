import { SCRIPT_TOKEN } from "../../model/wire/submission.js";
import { say } from "../../model/wording.js";
import { askAboutEarlier, canAsk } from "./earlier.js";
import { merge } from "./merge.js";
import { restoreRow, type Snapshot, serialize, setBaseline } from "./snapshot.js";
import { Submission } from "./submission.js";
import type { Tree } from "./tree.js";

/** Puts the form back exactly as a snapshot has it, with the stored values and the version that it was made from. */
export function rewind(tree: Tree, { record, stored, version, submission }: Snapshot): void {
  tree.quietly(() => {
    restoreRow(tree.root, record, (slot) => slot.update({ server: [say(tree, "file_again")] }));
    setBaseline(tree.root, stored, true);
  });
  tree.version(version);
  if (submission) tree.submission = new Submission(tree.clock, submission);
  tree.rebased.valueHasMutated();
}

/** Puts a snapshot's changes into the form. What has been saved since it was taken is merged in. */
export function restore(tree: Tree, snapshot: Snapshot): void {
  const [record, version] = [serialize(tree.root, "stored"), tree.version.peek()];
  rewind(tree, snapshot);
  if (!tree.root.persisted) tree.version(version);
  else if (canAsk(tree)) void askAboutEarlier(tree, { record, version });
  // A page from a cache may be older than the snapshot.
  else if (!(Number(version) < Number(snapshot.version))) merge(tree, record, version);
}

export interface DraftRestoring {
  /** Another tab may still save the draft, so an edit here starts a new submission. */
  readonly isCopy: boolean;
  /** The fields that were changed before the draft came keep their values. */
  readonly keepsEdits?: boolean;
}

export function restoreDraft(tree: Tree, snapshot: Snapshot, { isCopy, keepsEdits }: DraftRestoring): void {
  const edits = (keepsEdits ? tree.root.all() : [])
    .flatMap((row) => row.fields)
    .filter((slot) => slot.isDirty())
    .map((slot) => [slot, slot.state.failure ?? slot.value(), slot.raw] as const);
  restore(tree, snapshot);
  for (const [slot, result, raw] of edits) slot.set(result, raw);
  // A token that the script did not make names a submission only with the very same content.
  if (tree.root.isDirty()) tree.submission.endsAtEdit = isCopy || !tree.submission.token.startsWith(SCRIPT_TOKEN);
}
