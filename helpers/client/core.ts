/**
 * What the opt-in extras use of the core. In a page, each extra is its own script and finds these at run time,
 * so an extra must take from here whatever has state or identity. This is no public entry.
 */
export { Problem } from "../model/problem.js";
export { CANONICAL, cast, format, same } from "../model/types/cast.js";
export { learnMarks } from "../model/types/marks.js";
export { say } from "../model/wording.js";
export { announce } from "./dom/announcer.js";
export { onBind, pageOf } from "./dom/bind.js";
export { bindControl, watchControl } from "./dom/control.js";
export { writeControl } from "./dom/control-values.js";
export type { Control } from "./dom/elements.js";
export { create, nestingOf, onClean, setAttribute, setHidden, whileBound } from "./dom/elements.js";
export { navigationEntry } from "./dom/history.js";
export { afterPointer } from "./dom/pointer.js";
export { pointAtRecord } from "./dom/request.js";
export { relabel } from "./dom/row-labels.js";
export { repairTables } from "./dom/row-template.js";
export { isSecret } from "./dom/secrets.js";
export { checkRequest } from "./dom/server-check.js";
export { readControls } from "./dom/submit.js";
export type { Context, Scope, View } from "./dom/view.js";
export { partsOf, views } from "./dom/view.js";
export type { Accessors, Binding } from "./expressions/accessors.js";
export { bindingsOf, toAccessors, withEval } from "./expressions/accessors.js";
export type { Where } from "./expressions/compile.js";
export { form } from "./index.js";
export { apiExtensions } from "./state/api.js";
export { slotOfClash } from "./state/clashes.js";
export type { Mapping, ViewModelClass } from "./state/classes.js";
export type { FieldSlot } from "./state/field-slot.js";
export { weave } from "./state/lists.js";
export { merge } from "./state/merge.js";
export { slotOf } from "./state/observable-state.js";
export type { RowNode } from "./state/row-node.js";
export { nodeOf } from "./state/row-node.js";
export type { RowsSlot } from "./state/rows-slot.js";
export type { Courier } from "./state/save.js";
export { passes, save, versionText } from "./state/save.js";
export type { Outgoing, Reply } from "./state/send.js";
export { send } from "./state/send.js";
export type { ErrorMap } from "./state/server-errors.js";
export { setMessages, setServerErrors, slotAt } from "./state/server-errors.js";
export type { Slot } from "./state/slot.js";
export type { Snapshot } from "./state/snapshot.js";
export { restore, serialize, takeSnapshot } from "./state/snapshot.js";
export { Tree } from "./state/tree.js";
