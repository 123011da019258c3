import { splitOwner } from "../../model/paths.js";
import { canAdd, canRemove, type RowAction, readRowIntent } from "../../model/row-edits.js";
import { say } from "../../model/wording.js";
import { findAll, setAttribute, setHidden } from "../shared/elements.js";
import { isLarge } from "../state/deferred.js";
import type { RowNode } from "../state/row-node.js";
import type { RowsSlot } from "../state/rows-slot.js";
import type { Tree } from "../state/tree.js";
import type { RowsView } from "./rows-view.js";
import type { View } from "./view.js";

export const ROW_BUTTON = "button[name=_intent]";

const AT_ONCE = 4;
const BATCH = 200;

/** What a row button acts on. For `add`, `row` is the collection's owner. */
export interface Target {
  readonly action: RowAction;
  readonly row: RowNode;
  readonly slot: RowsSlot;
}

export function targetOf({ tree }: View, button: HTMLButtonElement): Target | undefined {
  const intent = readRowIntent(button.value);
  if (!intent) return undefined;
  const { action, path } = intent;
  const [owner, name] = action === "add" ? splitOwner(path) : [path];
  const row = tree.root.rowAt(owner);
  const slot = name ? row?.collections.find((each) => each.name === name) : row?.collection;
  return row && slot && { action, row, slot };
}

/** Chromium goes through every control when a submit button comes or goes. In a large form, these stop being such. */
export function unsubmit(tree: Tree, nodes: readonly Node[]): readonly Node[] {
  if (isLarge(tree)) for (const button of findAll(nodes, ROW_BUTTON)) setAttribute(button, "type", "button");
  return nodes;
}

/** Gives the row buttons among some nodes their row's present number, and hides those that can do nothing. */
export function relabel(view: View, nodes: readonly Node[]): void {
  for (const button of findAll<HTMLButtonElement>(nodes, ROW_BUTTON)) {
    const target = targetOf(view, button);
    if (!target) continue;
    const { action, row, slot } = target;
    const label = button.getAttribute("data-label");
    if (label) setAttribute(button, "aria-label", say(view.tree, "row_action", { action: label, row: row.title }));
    if (action === "add" && !slot.member.many) setHidden(button, !canAdd(slot.member, slot.rows.peek().length));
    if (action === "remove" && !slot.member.allowDestroy) setHidden(button, !canRemove(slot.member, row.persisted));
  }
}

const backlogs = new WeakMap<RowsView, { rows: readonly RowNode[]; from: number; to: number }>();

/** Renumbers rows after an edit: all at once in a short list, and in a long one when the browser is idle. */
export function relabelLater(view: View, region: RowsView, rows: readonly RowNode[], from: number, to: number): void {
  const run = (some: readonly RowNode[]): void =>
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
