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
