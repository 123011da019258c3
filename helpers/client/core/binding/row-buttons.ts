import { joinPath } from "../../../model/paths.js";
import { canAdd, rowIntent } from "../../../model/row-edits.js";
import { say } from "../../../model/wording.js";
import { findAll } from "../../shared/elements.js";
import { namedClass } from "../state/classes.js";
import type { CollectionState } from "../state/collection-state.js";
import { type RowState, rowOf } from "../state/row-state.js";
import { announce } from "./announcer.js";
import { ROW_BUTTON, type RowButton, relabel, rowButtonOf } from "./row-labels.js";
import { nodesOf, type View } from "./view.js";

const FOCUSABLE = ":is(input:not([type=hidden]),select,textarea,button):not([disabled],[hidden])";

/** Tries each in turn, because one that a binding has hidden refuses the focus. */
function focusFirst(candidates: readonly HTMLElement[]): boolean {
  return candidates.some((candidate) => {
    candidate.focus();
    return candidate === document.activeElement;
  });
}

export function focusIn(nodes: readonly Node[]): boolean {
  const found = findAll(nodes, FOCUSABLE);
  return focusFirst([...found.filter((each) => !each.matches("button")), ...found]);
}

function focusRow(row: RowState | undefined): boolean {
  return !!row && focusIn(nodesOf(row));
}

function addButtons({ form }: View, { row, name }: CollectionState): HTMLElement[] {
  const intent = rowIntent("add", joinPath(row.place.path, name));
  const selector = `${ROW_BUTTON}:is([value="${intent}"],[value^="${intent}?"])`;
  return findAll(row.collection ? nodesOf(row) : [form], selector);
}

/** The focus moves last, because that makes the browser lay the page out. */
function edit(view: View, { action, row, collection, values = "{}" }: RowButton, button: HTMLButtonElement): void {
  const { form, formState } = view;
  if (action === "add") {
    if (!canAdd(collection.member, collection.rows.peek().length)) return;
    const named = button.getAttribute("data-viewmodel");
    const added = collection.add(JSON.parse(values), named ? { class: namedClass(named) } : undefined);
    announce(form, say(formState, "added", { row: added.title }));
    focusRow(added);
  } else if (action === "remove") {
    const { title, index } = row;
    collection.remove(row);
    if (row.listed) return;
    const rows = collection.rows.peek();
    announce(form, say(formState, "removed", { row: title }));
    if (!focusRow(rows[index] ?? rows[index - 1]) && !focusFirst(addButtons(view, collection)))
      focusFirst(findAll([form], FOCUSABLE));
  } else if (collection.move(row, action)) {
    announce(form, say(formState, "moved", { number: row.index + 1, count: collection.rows.peek().length }));
    button.focus();
  }
}

/** Takes over the row buttons, which without the script are submit buttons. True if this was one. */
export function pressRowButton(view: View, event: Event, element: unknown): boolean {
  const button = (element as Element | null)?.closest?.<HTMLButtonElement>(ROW_BUTTON);
  const target = button && rowButtonOf(view, button);
  if (!target) return false;
  // A listener of the page's may have cancelled it, to ask first.
  if (!event.defaultPrevented) edit(view, target, button);
  event.preventDefault();
  return true;
}

export function watchRowButtons(view: View): void {
  const { form, formState } = view;
  view.listen(form, "click", (event) => pressRowButton(view, event, event.target));
  view.listen(
    form,
    "focusin",
    ({ target }) => (target as Element).matches(ROW_BUTTON) && relabel(view, [target as Node]),
  );
  view.listen<CustomEvent>(form, "knockform:restored", ({ detail }) => {
    const row = rowOf(detail.row) as RowState;
    focusRow(row);
    announce(form, say(formState, "restored", { row: row.title }));
  });
  const refresh = (edited: unknown): void => {
    const collection = edited as CollectionState;
    if (collection.member.many === false) relabel(view, addButtons(view, collection));
  };
  view.own(formState.edits.subscribe(refresh));
  view.listen(form, "knockform:saved", () => relabel(view, [form]));
}
