import { core, type View } from "../../core/for-extras.js";
import { askAfterMerge, followServer } from "./asking.js";
import { followOutputs } from "./outputs.js";

function follow(view: View): void {
  followOutputs(view);
  followServer(view);
}

core.extend({ bound: follow, merging: askAfterMerge });
// This script may come with a form that arrives later, and so run after that form is bound.
if (typeof document !== "undefined") core.boundViews().forEach(follow);
