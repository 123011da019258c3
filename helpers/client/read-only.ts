/** The core's objects as an extra sees them. */
import type { PostedRow } from "../model/wire/rows.js";
import type * as view from "./dom/view.js";
import type { Control } from "./shared/elements.js";
import type * as field from "./state/field-slot.js";
import type * as row from "./state/row-node.js";
import type * as rows from "./state/rows-slot.js";
import type * as form from "./state/tree.js";

type Some<T, Names extends keyof T> = Readonly<Pick<T, Names>>;

export interface View extends Some<view.View, "form" | "listen" | "own"> {
  readonly tree: Tree;
}

export interface Tree
  extends Some<form.Tree, "page" | "locale" | "phrase" | "isAnswer" | "clock" | "quiet" | "flight">,
    Some<form.Tree, "description" | "version" | "saving" | "clashes" | "edits" | "rebased" | "events" | "emit"> {
  readonly root: RowNode;
}

export interface RowNode
  extends Some<row.RowNode, "viewmodel" | "shape" | "id" | "key" | "index" | "title" | "stored">,
    Some<row.RowNode, "persisted" | "isDirty"> {
  readonly tree: Tree;
  readonly collection?: RowsSlot;
  readonly fields: readonly FieldSlot[];
  readonly collections: readonly RowsSlot[];
  all(): RowNode[];
}

export interface FieldSlot
  extends Some<field.FieldSlot, "name" | "member" | "value" | "raw" | "state" | "error" | "isDirty"> {
  readonly row: RowNode;
}

export interface RowsSlot extends Some<rows.RowsSlot, "name" | "member" | "value"> {
  readonly row: RowNode;
  readonly rows: { (): readonly RowNode[]; peek(): readonly RowNode[] };
  posted(): (PostedRow & { row?: RowNode })[];
}

export interface Parts {
  readonly controls: ReadonlySet<Control>;
  readonly regions: Iterable<{ nodesOf(row: RowNode): Node[] }>;
}
