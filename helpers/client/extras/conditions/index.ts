import { core } from "../../core/for-extras.js";
import { followConditions } from "./hiding.js";
import { guardMerge } from "./merging.js";

core.extend({ bound: followConditions, merging: guardMerge });
// This script may come with a form that arrives later, and so run after that form is bound.
if (typeof document !== "undefined") core.boundViews().forEach(followConditions);
