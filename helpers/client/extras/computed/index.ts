import ko from "knockout";
import { core } from "../../core/for-extras.js";
import { forEachForm } from "../../shared/bound-forms.js";
import { followServer, pendingValues } from "./asking.js";
import { followOutputs } from "./outputs.js";

core.extend({ pending: pendingValues });
forEachForm((view) => {
  const isUnanswered = ko.observable(false);
  followOutputs(view, isUnanswered);
  followServer(view, isUnanswered);
});
