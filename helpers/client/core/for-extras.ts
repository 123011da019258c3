/** What an extra may import of the core, besides `optional`. In a page, an extra's script finds it at run time. */

import { announce } from "./binding/announcer.js";
import { bindWithoutEval, pageOf } from "./binding/bind.js";
import { bindPart } from "./binding/control.js";
import { writeControl } from "./binding/control-values.js";
import { afterPointer } from "./binding/pointer.js";
import { installProvider } from "./binding/provider.js";
import { boundViews, partsOf } from "./binding/view.js";
import type { Core } from "./interface.js";
import { extras, labelsOf, pendingAnswer } from "./loaded-extras.js";
import { addClash, subjectOfClash } from "./merging/clashes.js";
import { noteFiles } from "./merging/files.js";
import { warns } from "./merging/history.js";
import { addFieldClash } from "./merging/merge.js";
import { snapshotWithoutSecrets } from "./merging/secrets.js";
import { forgetKept } from "./merging/tab-storage.js";
import { ask, checkRequest } from "./saving/ask.js";
import { passes, resend, save, showFailure } from "./saving/save.js";
import { send } from "./saving/send.js";
import { readControls } from "./saving/submit.js";
import type { FieldState as Writable } from "./state/field-state.js";
import { stateOf } from "./state/observable-state.js";
import { rowOf } from "./state/row-state.js";
import { memberAt, setMessages } from "./state/server-errors.js";
import { textsHeader } from "./state/value-texts.js";
import "../index.js";

export type { Clash } from "./merging/clashes.js";
export type { Snapshot } from "./merging/snapshot.js";
export type { CollectionState, FieldState, FormState, MemberState, RowState, View } from "./read-only.js";
export type { Outgoing, Reply } from "./saving/send.js";
export type { SubmissionJson } from "./saving/submission.js";
export type { Mapping, ViewModelClass } from "./state/classes.js";

export const core: Core = {
  extend(extra) {
    extras.push(extra);
    if (extra.outsideForms && typeof document !== "undefined") installProvider();
  },
  refuse: (field, refusal) => (field as Writable).update({ refusal, touched: true }),
  labelsOf,
  memberAt,
  setMessages,
  subjectOfClash,
  addClash,
  addFieldClash,
  noteFiles,
  pendingAnswer,
  warns,
  showFailure,
  writeControl,
  boundViews,
  rowOf,
  stateOf,
  partsOf,
  pageOf,
  passes,
  snapshotWithoutSecrets,
  readControls,
  save,
  ask,
  checkRequest,
  textsHeader,
  send,
  resend,
  bindPart,
  bindWithoutEval,
  announce,
  afterPointer,
  forgetKept,
};

// These parts of the model read the page's types and language, which only the core's copy knows.
export { meetsAround, splitReference } from "../../model/rules/conditions.js";
export { CANONICAL, display, format, parses, same } from "../../model/types/cast.js";
export { typeOf } from "../../model/types/type.js";
export { isBlank } from "../../model/types/typed-text.js";
export { say } from "../../model/wording.js";
