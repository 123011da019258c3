import { say } from "../../../model/wording.js";
import { askAboutEarlier, canAsk } from "../saving/earlier-save.js";
import { Submission } from "../saving/submission.js";
import type { FormState } from "../state/form-state.js";
import { merge } from "./merge.js";
import { forgetOutdated, restoreRow, type Snapshot, serialize, setBaseline } from "./snapshot.js";

/** Puts the form back exactly as a snapshot has it, with the stored values and the version that it was made from. */
export function rewind(formState: FormState, { record, stored, version, submission, outdated }: Snapshot): void {
  formState.quietly(() => {
    restoreRow(formState.root, record, (memberState) => memberState.update({ server: [say(formState, "file_again")] }));
    setBaseline(formState.root, stored, true);
  });
  forgetOutdated(formState, outdated);
  formState.version(version);
  if (submission) formState.submission = new Submission(formState.clock, submission);
  formState.storedChanged.valueHasMutated();
}

/** Puts a snapshot's changes into the form. What has been saved since it was taken is merged in. */
export function restore(formState: FormState, snapshot: Snapshot): void {
  const [record, version] = [serialize(formState.root, "stored"), formState.version.peek()];
  rewind(formState, snapshot);
  if (!formState.root.persisted) formState.version(version);
  else if (canAsk(formState)) void askAboutEarlier(formState, { record, version });
  // A page from a cache may be older than the snapshot.
  else if (!(Number(version) < Number(snapshot.version))) merge(formState, record, version);
}
