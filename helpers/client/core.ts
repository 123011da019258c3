/** The one module of the core that an extra may import. In a page, an extra's script finds it at run time. */

import { announce } from "./dom/announcer.js";
import { bindWithoutEval, pageOf, useProvider } from "./dom/bind.js";
import { changeLanguage } from "./dom/language.js";
import { afterPointer } from "./dom/pointer.js";
import { snapshotWithoutSecrets } from "./dom/secrets.js";
import { readControls } from "./dom/submit.js";
import { forgetKept } from "./dom/tab-storage.js";
import { boundViews, partsOf } from "./dom/view.js";
import type { Core } from "./interface.js";
import { extras } from "./state/extras.js";
import { slotOf } from "./state/observable-state.js";
import { createRecord, replaceNotice, switchRecord, whileSaving } from "./state/record.js";
import { restoreDraft } from "./state/restore.js";
import { nodeOf } from "./state/row-node.js";
import { passes, save } from "./state/save.js";
import { send } from "./state/send.js";
import "./index.js";

export type { FieldSlot, RowNode, RowsSlot, Tree, View } from "./read-only.js";
export type { Mapping, ViewModelClass } from "./state/classes.js";
export type { Outgoing, Reply } from "./state/send.js";
export type { Snapshot } from "./state/snapshot.js";
export type { SubmissionJson } from "./state/submission.js";

export const core: Core = {
  extend(extra) {
    extras.push(extra);
    if (extra.outsideForms && typeof document !== "undefined") useProvider();
  },
  ...{ boundViews, nodeOf, slotOf, partsOf, pageOf, passes, snapshotWithoutSecrets },
  ...{ createRecord, switchRecord, restoreDraft, changeLanguage, readControls, replaceNotice, save, whileSaving },
  ...{ send, bindWithoutEval, announce, afterPointer, forgetKept },
};

// These parts of the model read the page's types and language, which only the core's copy knows.
export { CANONICAL, display, format, parses, same } from "../model/types/cast.js";
export { typeOf } from "../model/types/type.js";
export { say } from "../model/wording.js";
