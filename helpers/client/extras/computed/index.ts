import { core } from "../../core/for-extras.js";
import { forEachForm } from "../../shared/bound-forms.js";
import { followServer, pendingValues } from "./asking.js";
import { followOutputs } from "./outputs.js";

core.extend({ pending: pendingValues });
forEachForm((view) => {
  followOutputs(view);
  followServer(view);
});
