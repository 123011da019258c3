/**
 * All that passes between the core and an extra. An extra reads the state through the types in `read-only.ts`, and
 * changes it only through these functions and the viewmodel.
 */

import type { Description, PageData } from "../model/description.js";
import type { Data } from "../model/shape.js";
import type { FieldSlot, Parts, RowNode, Tree, View } from "./read-only.js";
import type { Building } from "./state/build.js";
import type { DraftRestoring } from "./state/restore.js";
import type { Attempt } from "./state/save.js";
import type { Outgoing, Reply } from "./state/send.js";
import type { Snapshot } from "./state/snapshot.js";
import type { FormApi } from "./viewmodel.js";

/** Where an extra takes part in the core's work. */
export interface Extra {
  /** Called when a form has been bound. */
  bound?(view: View): void;
  /** Adds members to a row's `$form`. */
  api?(api: FormApi, row: RowNode): void;
  /** Gives the request that a bound form sends in place of its own. */
  request?(tree: Tree, request: Outgoing, attempt: Attempt): Outgoing;
  /** May change the reply to a save before the core reads it. */
  reply?(tree: Tree, reply: Reply): void;
  /** Called when the server has confirmed a save. */
  stored?(tree: Tree): void;
  /** A field's controls are bound by its type outside our forms too. */
  readonly outsideForms?: boolean;
}

/** What an extra may call. */
export interface Core {
  extend(extra: Extra): void;
  // Finding and reading state
  boundViews(): View[];
  nodeOf(viewmodel: unknown): RowNode | undefined;
  slotOf(observable: unknown): { readonly row: RowNode } | undefined;
  partsOf(slot: Pick<FieldSlot, "name" | "row">): Parts;
  pageOf(form: HTMLFormElement): PageData;
  passes(row: RowNode): boolean;
  snapshotWithoutSecrets(view: View): Snapshot;
  // Changing it
  createRecord(page: PageData, building: Building, request: (fields: Data) => Outgoing): Tree;
  switchRecord(tree: Tree, record: Data, version: string | undefined, url: string): void;
  restoreDraft(tree: Tree, snapshot: Snapshot, how: DraftRestoring): void;
  changeLanguage(view: View, description: Description): Promise<void>;
  readControls(view: View): void;
  replaceNotice(tree: Tree, old: string | undefined, notice: string | undefined): void;
  save(tree: Tree, attempt: Attempt): Promise<boolean>;
  whileSaving<T>(tree: Tree, request: () => Promise<T>): Promise<T>;
  // The page
  send(request: Outgoing): Promise<Reply>;
  bindWithoutEval(viewmodel: object, element: Element): void;
  announce(form: HTMLFormElement, text: string): void;
  afterPointer(change: () => void): void;
  forgetKept(): void;
}
