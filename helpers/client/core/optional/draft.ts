import { SCRIPT_TOKEN } from "../../../model/wire/submission.js";
import { restore } from "../for-optional.js";
import type { Drafts } from "../interface.js";
import type { Snapshot } from "../merging/snapshot.js";
import type { FormState } from "../state/form-state.js";

export interface DraftRestoring {
  /** Another tab may still save the draft, so an edit here starts a new submission. */
  readonly isCopy: boolean;
  /** The fields that were changed before the draft came keep their values. */
  readonly keepsEdits?: boolean;
}

function restoreDraft(formState: FormState, snapshot: Snapshot, { isCopy, keepsEdits }: DraftRestoring): void {
  const edits = (keepsEdits ? formState.root.all() : [])
    .flatMap((row) => row.fields)
    .filter((field) => field.isDirty())
    .map((field) => [field, field.status.failure ?? field.value(), field.raw] as const);
  restore(formState, snapshot);
  for (const [field, result, raw] of edits) field.set(result, raw);
  // A token that the script did not make names a submission only with the very same content.
  if (formState.root.isDirty())
    formState.submission.endsAtEdit = isCopy || !formState.submission.token.startsWith(SCRIPT_TOKEN);
}

export const drafts: Drafts = { restoreDraft };
