import ko from "knockout";
import { core, type View } from "../../core/for-extras.js";
import { forEachForm } from "../../shared/bound-forms.js";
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

core.extend({ merging: guardMerge, stored: forgetMerges });
forEachForm(start);
