import { core } from "../../core/for-extras.js";
import { forEachForm } from "../../shared/bound-forms.js";
import { askAfterMerge, followServer } from "./asking.js";
import { followOutputs } from "./outputs.js";

core.extend({ merging: askAfterMerge });
forEachForm((view) => {
  followOutputs(view);
  followServer(view);
});
