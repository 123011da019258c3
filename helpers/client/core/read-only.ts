/** The core's objects as an extra sees them. */

import type { PostedRow } from "../../model/wire/rows.js";
import type { Control } from "../shared/elements.js";
import type * as view from "./binding/view.js";
import type { Attempted } from "./saving/submission.js";
import type * as rows from "./state/collection-state.js";
import type * as field from "./state/field-state.js";
import type * as form from "./state/form-state.js";
import type * as member from "./state/member-state.js";
import type * as row from "./state/row-state.js";

type Some<T, Names extends keyof T> = Readonly<Pick<T, Names>>;

export interface View extends Some<view.View, "form" | "listen" | "own"> {
  readonly formState: FormState;
}

export interface FormState
  extends Some<form.FormState, "page" | "locale" | "phrase" | "isAnswer" | "clock" | "quiet" | "pendingSave">,
    Some<
      form.FormState,
      | "description"
      | "version"
      | "saving"
      | "clashes"
      | "edits"
      | "storedChanged"
      | "shapes"
      | "events"
      | "emit"
      | "checks"
    > {
  readonly root: RowState;
  readonly load: form.FormState["load"];
  readonly quietly: form.FormState["quietly"];
  readonly submission: { readonly unanswered: object | undefined; readonly attempts: readonly Attempted[] };
}

export interface RowState
  extends Some<row.RowState, "viewmodel" | "shape" | "id" | "key" | "index" | "title" | "stored">,
    Some<row.RowState, "persisted" | "isDirty" | "isSkipped" | "place" | "record" | "active" | "onActivate"> {
  readonly formState: FormState;
  readonly parent?: RowState;
  readonly collection?: CollectionState;
  readonly fields: readonly FieldState[];
  readonly collections: readonly CollectionState[];
  readonly base: MemberState;
  readonly members: readonly MemberState[];
  rowAt(path: string): RowState | undefined;
  all(): RowState[];
}

export interface MemberState
  extends Some<
    member.MemberState,
    | "name"
    | "status"
    | "asksServer"
    | "problems"
    | "clientMessages"
    | "messages"
    | "isActive"
    | "meetsCondition"
    | "isDirty"
  > {
  readonly row: RowState;
}

export interface FieldState
  extends MemberState,
    Some<
      field.FieldState,
      "name" | "member" | "value" | "raw" | "source" | "status" | "error" | "isDirty" | "changedAt" | "update"
    > {
  readonly row: RowState;
}

export interface CollectionState extends MemberState, Some<rows.CollectionState, "name" | "member" | "value"> {
  readonly baseline: readonly RowState[];
  readonly row: RowState;
  readonly rows: { (): readonly RowState[]; peek(): readonly RowState[] };
  posted(): (PostedRow & { row?: RowState })[];
}

export interface Parts {
  readonly controls: ReadonlySet<Control>;
  readonly regions: Iterable<{ nodesOf(row: RowState): Node[] }>;
}
