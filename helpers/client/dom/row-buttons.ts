import { joinPath } from "../../model/paths.js";
import { canAdd, rowIntent } from "../../model/row-edits.js";
import { say } from "../../model/wording.js";
import { findAll } from "../shared/elements.js";
import { namedClass } from "../state/classes.js";
import { nodeOf, type RowNode } from "../state/row-node.js";
import type { RowsSlot } from "../state/rows-slot.js";
import { announce } from "./announcer.js";
import { ROW_BUTTON, relabel, type Target, targetOf } from "./row-labels.js";
import { nodesOf, type View } from "./view.js";

const FOCUSABLE = ":is(input:not([type=hidden]),select,textarea,button):not([disabled],[hidden])";

/** Tries each in turn, because one that a binding has hidden refuses the focus. */
function focusFirst(candidates: readonly HTMLElement[]): boolean {
  return candidates.some((candidate) => {
    candidate.focus();
    return candidate === document.activeElement;
  });
}

function focusRow(row: RowNode | undefined): boolean {
  const found = row ? findAll(nodesOf(row), FOCUSABLE) : [];
  return focusFirst([...found.filter((each) => !each.matches("button")), ...found]);
}

function addButtons({ form }: View, { row, name }: RowsSlot): HTMLElement[] {
  const selector = `${ROW_BUTTON}[value="${rowIntent("add", joinPath(row.place.path, name))}"]`;
  return findAll(row.collection ? nodesOf(row) : [form], selector);
}

/** The focus moves last, because that makes the browser lay the page out. */
function edit(view: View, { action, row, slot }: Target, button: HTMLButtonElement): void {
  const { form, tree } = view;
  if (action === "add") {
    if (!canAdd(slot.member, slot.rows.peek().length)) return;
    const named = button.getAttribute("data-viewmodel");
    const added = slot.add({}, named ? { class: namedClass(named) } : undefined);
    announce(form, say(tree, "added", { row: added.title }));
    focusRow(added);
  } else if (action === "remove") {
    const { title, index } = row;
    slot.remove(row);
    if (row.listed) return;
    const rows = slot.rows.peek();
    announce(form, say(tree, "removed", { row: title }));
    if (!focusRow(rows[index] ?? rows[index - 1]) && !focusFirst(addButtons(view, slot)))
      focusFirst(findAll([form], FOCUSABLE));
  } else if (slot.move(row, action)) {
    announce(form, say(tree, "moved", { number: row.index + 1, count: slot.rows.peek().length }));
    button.focus();
  }
}

/** Takes over the row buttons, which without the script are submit buttons. True if this was one. */
export function pressRowButton(view: View, event: Event, element: unknown): boolean {
  const button = (element as Element | null)?.closest?.<HTMLButtonElement>(ROW_BUTTON);
  const target = button && targetOf(view, button);
  if (!target) return false;
  // A listener of the page's may have cancelled it, to ask first.
  if (!event.defaultPrevented) edit(view, target, button);
  event.preventDefault();
  return true;
}

export function watchRowButtons(view: View): void {
  const { form, tree } = view;
  view.listen(form, "click", (event) => pressRowButton(view, event, event.target));
  view.listen(
    form,
    "focusin",
    ({ target }) => (target as Element).matches(ROW_BUTTON) && relabel(view, [target as Node]),
  );
  view.listen<CustomEvent>(form, "knockform:restored", ({ detail }) => {
    const row = nodeOf(detail.row) as RowNode;
    focusRow(row);
    announce(form, say(tree, "restored", { row: row.title }));
  });
  const refresh = (slot: unknown): void => {
    const rows = slot as RowsSlot;
    if (rows.member.many === false) relabel(view, addButtons(view, rows));
  };
  view.own(tree.edits.subscribe(refresh));
  view.listen(form, "knockform:saved", () => relabel(view, [form]));
}
