import { splitOwner } from "../../../model/paths.js";
import { canAdd, canRemove, type RowAction, readRowIntent } from "../../../model/row-edits.js";
import { say } from "../../../model/wording.js";
import { findAll, setAttribute, setHidden } from "../../shared/elements.js";
import type { CollectionState } from "../state/collection-state.js";
import { isLarge } from "../state/deferred.js";
import type { FormState } from "../state/form-state.js";
import type { RowState } from "../state/row-state.js";
import type { RowsView } from "./rows-view.js";
import type { View } from "./view.js";

export const ROW_BUTTON = "button[name=_intent]";

const AT_ONCE = 4;
const BATCH = 200;

/** What a row button acts on. For `add`, `row` is the collection's owner. */
export interface RowButton {
  readonly action: RowAction;
  /** For `add`, the new row's values as JSON. */
  readonly values?: string;
  readonly row: RowState;
  readonly collection: CollectionState;
}

export function rowButtonOf({ formState }: View, button: HTMLButtonElement): RowButton | undefined {
  const intent = readRowIntent(button.value);
  if (!intent) return undefined;
  const { action, path } = intent;
  const [owner, name] = action === "add" ? splitOwner(path) : [path];
  const row = formState.root.rowAt(owner);
  const collection = name ? row?.collections.find((each) => each.name === name) : row?.collection;
  return row && collection && { ...intent, row, collection };
}

/**
 * Chromium goes through every control when a submit button comes or goes. So a large form's row buttons get
 * `type=button`.
 */
export function unsubmit(formState: FormState, nodes: readonly Node[]): readonly Node[] {
  if (isLarge(formState)) for (const button of findAll(nodes, ROW_BUTTON)) setAttribute(button, "type", "button");
  return nodes;
}

/** Gives the row buttons among some nodes their row's present number, and hides those that can do nothing. */
export function relabel(view: View, nodes: readonly Node[]): void {
  for (const button of findAll<HTMLButtonElement>(nodes, ROW_BUTTON)) {
    const target = rowButtonOf(view, button);
    if (!target) continue;
    const { action, row, collection } = target;
    const label = button.getAttribute("data-label");
    if (label) setAttribute(button, "aria-label", say(view.formState, "row_action", { action: label, row: row.title }));
    if (action === "add" && !collection.member.many)
      setHidden(button, !canAdd(collection.member, collection.rows.peek().length));
    if (action === "remove" && !collection.member.allowDestroy)
      setHidden(button, !canRemove(collection.member, row.persisted));
  }
}

const backlogs = new WeakMap<RowsView, { rows: readonly RowState[]; from: number; to: number }>();

/** Renumbers rows after an edit: all at once in a short list, and in a long one when the browser is idle. */
export function relabelLater(view: View, region: RowsView, rows: readonly RowState[], from: number, to: number): void {
  const run = (some: readonly RowState[]): void =>
    relabel(
      view,
      some.flatMap((row) => region.nodesOf(row)),
    );
  const now = rows.length > 50 ? Math.min(to, from + AT_ONCE) : to;
  run(rows.slice(from, now));
  const waiting = backlogs.get(region);
  if (!waiting && now >= to) return;
  backlogs.set(region, { rows, from: Math.min(now, waiting?.from ?? now), to: waiting ? rows.length : to });
  const next = (): void => {
    const backlog = backlogs.get(region) as NonNullable<typeof waiting>;
    run(backlog.rows.slice(backlog.from, Math.min(backlog.to, backlog.from + BATCH)));
    backlog.from += BATCH;
    if (backlog.from < backlog.to) schedule();
    else backlogs.delete(region);
  };
  const schedule = (): unknown => (globalThis.requestIdleCallback ?? setTimeout)(next);
  if (!waiting) schedule();
}
