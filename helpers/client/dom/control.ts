import ko from "knockout";
import { same } from "../../model/types/cast.js";
import { isKnownType } from "../../model/types/type.js";
import type { FieldSlot } from "../state/field-slot.js";
import { settleClashes } from "../state/merge.js";
import type { RowNode } from "../state/row-node.js";
import { isEdited, localeOf, readControl, writeControl } from "./control-values.js";
import { type Control, whileBound } from "./elements.js";
import { bindControlState } from "./error-view.js";
import { readFiles } from "./files.js";
import { afterPointer } from "./pointer.js";
import { checkOnServer } from "./server-check.js";
import { partsOf, type View } from "./view.js";

/** Rows that were made from a template, whose controls show the defaults. */
export const stamped = new WeakSet<RowNode>();

/** Whether the control was rendered with another value than the field has now. */
function isBehind(slot: FieldSlot): boolean {
  const { row, member, name } = slot;
  if (slot.changedAt || row.tree.page.replaced) return true;
  return (
    stamped.has(row) && !same(member, slot.value.peek(), row.tree.load(member, row.tree.defaultsOf(row.shape)[name]))
  );
}

function on(control: Control, types: string, listener: (event: Event) => void): void {
  for (const type of types.split(" ")) control.addEventListener(type, listener);
  ko.utils.domNodeDisposal.addDisposeCallback(control, () => {
    for (const type of types.split(" ")) control.removeEventListener(type, listener);
  });
}

function register(control: Control, { readers }: View, read: () => void, controls?: Set<Control>): void {
  readers.add(read);
  controls?.add(control);
  ko.utils.domNodeDisposal.addDisposeCallback(control, () => {
    readers.delete(read);
    controls?.delete(control);
  });
}

/** Binds a control to its field both ways, in place of Knockout's `value` and `checked`, which know no types. */
export function bindControl(control: Control, slot: FieldSlot, view: View): void {
  const { tree } = slot.row;
  const { controls } = partsOf(slot);
  let composing = false;
  // The page cannot tell whether the text of a type that it does not know is the value, so only a change counts.
  let synced = isKnownType(slot.member.type) ? undefined : String(readControl(control, slot));
  const read = (): void => {
    if (composing || control.disabled) return;
    const raw = readControl(control, slot);
    const { changedAt } = slot;
    if (control.type === "file") readFiles(control as HTMLInputElement, slot);
    else if (raw !== undefined && JSON.stringify(raw) !== JSON.stringify(synced)) {
      slot.input(raw, localeOf(control, slot), control.type === "textarea", control);
    }
    synced = control.type === "radio" || slot.member.list ? undefined : (raw as string);
    if (slot.changedAt !== changedAt) settleClashes(tree, slot);
  };
  register(control, view, read, controls);
  // What the visitor or the browser put there before the script ran wins over the JSON.
  const codeCameLater = slot.changedAt > view.boundAt;
  if (isEdited(control) && !codeCameLater) afterBinding(read);
  else if (isBehind(slot)) writeControl(control, slot);
  let seen = slot.changedAt;
  whileBound(control, () => {
    slot.value();
    const { failure } = slot.state;
    if (seen === slot.changedAt && !failure) return;
    seen = slot.changedAt;
    if (slot.source === control || composing) return;
    ko.ignoreDependencies(() => writeControl(control, slot));
    if (synced !== undefined) synced = readControl(control, slot) as string;
  });
  bindControlState(control, slot, view);
  on(control, "compositionstart compositionend", ({ type }) => {
    composing = type === "compositionstart";
    read();
  });
  on(control, "input change", read);
  on(control, "change blur focusout", (event) => {
    const next = (event as FocusEvent).relatedTarget as Control;
    // A picker reports each part of a date as it is typed.
    const unfinished =
      event.type === "change" && /date|time|month|week/.test(control.type) && control === document.activeElement;
    if (composing || unfinished || controls.has(next)) return;
    read();
    afterPointer(() => {
      slot.update({ touched: true });
      checkOnServer(view, slot);
    });
  });
  // The browser would cut pasted text to this length without a word. The rule says so instead.
  if (slot.member.rules.some(({ name }) => name === "length"))
    on(control, "focus", () => control.removeAttribute("maxlength"));
}

/** A `_destroy` control of the template's own. The row stays in the page, and its rules rest. */
export function bindFlag(control: HTMLInputElement, row: RowNode, view: View): void {
  const read = (): void => {
    const flagged = control.type === "checkbox" ? control.checked : /^(1|true)$/.test(control.value);
    if (flagged) row.tree.hasFlags(true);
    row.flagged(flagged && (!row.persisted || !!row.collection?.member.allowDestroy));
  };
  register(control, view, read);
  on(control, "change", read);
  read();
}

let waiting: (() => void)[] | undefined;

/** A group of boxes can be read only once all of them are bound. */
function afterBinding(read: () => void): void {
  if (waiting) waiting.push(read);
  else queueMicrotask(read);
}

/** Binds some nodes, and then reads the controls among them that had been edited. */
export function bindThenRead(bind: () => void): void {
  const outer = waiting;
  const reads: (() => void)[] = [];
  waiting = reads;
  try {
    bind();
  } finally {
    waiting = outer;
  }
  for (const read of reads) read();
}
