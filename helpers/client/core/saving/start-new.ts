import { focusIn } from "../binding/row-buttons.js";
import { views } from "../binding/view.js";
import { reset } from "../merging/history.js";
import { revert, setBaseline } from "../merging/snapshot.js";
import type { FormState } from "../state/form-state.js";
import { withTexts } from "../state/value-texts.js";
import { pointAtNew } from "./request.js";
import { isUnconfirmed } from "./submission.js";

/** Makes the form the blank one that it was before its create. False, with nothing changed, while work is unsaved. */
export function startNew(formState: FormState): boolean {
  const { root, page } = formState;
  const view = views.get(formState.events as Node);
  formState.transport?.prepare?.();
  if (formState.saving.peek() || root.isDirty() || isUnconfirmed(formState)) return false;
  if (view && root.persisted) pointAtNew(view);
  // A copy of the page that Turbo or htmx kept holds the created record, and only the defaults are left of the blank one.
  const first = page.stored ?? page.record;
  formState.quietly(() => {
    root.forgetIds();
    for (const collection of root.collections) collection.set([]);
    setBaseline(root, {
      ...formState.defaultsOf(root.shape),
      ...(first.id == null && withTexts(formState, root.shape, first)),
    });
  });
  formState.version(undefined);
  if (!view) revert(root);
  else {
    reset(view);
    view.hiddenInputs.renewToken();
    view.hiddenInputs.rewrite();
    focusIn([view.form]);
  }
  formState.emit("started-new");
  return true;
}
