/**
 * The modules in `optional` are parts of the core that only extras call, so the build puts them into those extras'
 * scripts. They take the core's values from here, and in a page find this module at run time.
 */

export { cast } from "../../model/types/cast.js";
export { learnMarks } from "../../model/types/marks.js";
export { isKnownType, typeOf } from "../../model/types/type.js";
export { bindControl, MAKES_CHOICES, VALUE_BINDING, watchControl } from "./binding/control.js";
export { writeControl } from "./binding/control-values.js";
export { relabel } from "./binding/row-labels.js";
export { partsOf } from "./binding/view.js";
export { merge } from "./merging/merge.js";
export { restore } from "./merging/restore.js";
export { revert, serialize, takeSnapshot } from "./merging/snapshot.js";
export { checkRequest } from "./saving/ask.js";
export { askAboutEarlier } from "./saving/earlier-save.js";
export { send } from "./saving/send.js";
export { Submission, submissionFields, versionFields } from "./saving/submission.js";
export { readControls } from "./saving/submit.js";
export { FormState } from "./state/form-state.js";
export { fieldIn } from "./state/observable-state.js";
export { memberAt, setMessages } from "./state/server-errors.js";
export { withTexts } from "./state/value-texts.js";
