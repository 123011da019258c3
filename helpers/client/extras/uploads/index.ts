import type { CollectionState, FieldState, View } from "../../core/for-extras.js";
import { forEachForm } from "../../shared/bound-forms.js";
import { takeDrops } from "./drop.js";
import { isFileField } from "./file-fields.js";
import { FileLimits } from "./limits.js";
import { Previews } from "./previews.js";

/** Runs `update` now, and once after each run of changes to a form's files or rows. */
function whenFilesChange(view: View, update: () => void): void {
  let isDue = false;
  const subscription = view.formState.edits.subscribe((edited) => {
    const changed = edited as FieldState | CollectionState;
    if (isDue || !("rows" in changed || isFileField(changed))) return;
    isDue = true;
    queueMicrotask(() => {
      isDue = false;
      update();
    });
  });
  view.own(subscription);
  update();
}

function start(view: View): void {
  const [limits, previews] = [new FileLimits(view), new Previews(view)];
  takeDrops(view);
  whenFilesChange(view, () => {
    limits.update();
    previews.update();
  });
}

forEachForm(start);
