import ko from "knockout";
import { core, type View } from "../../core/for-extras.js";
import { noteDisputes } from "./disputes.js";
import { followConditions } from "./hiding.js";
import { forgetMerges, guardMerge } from "./merging.js";
import { postShown } from "./posting.js";

function start(view: View): void {
  const { form, formState } = view;
  const note = (): void => ko.ignoreDependencies(() => noteDisputes(formState));
  if (formState.page.errors) note();
  view.listen(form, "knockform:errors", note, true);
  view.listen<FormDataEvent>(form, "formdata", ({ formData }) =>
    ko.ignoreDependencies(() => postShown(formState, formData)),
  );
  followConditions(view);
}

core.extend({ bound: start, merging: guardMerge, stored: forgetMerges });
// This script may come with a form that arrives later, and so run after that form is bound.
if (typeof document !== "undefined") core.boundViews().forEach(start);
