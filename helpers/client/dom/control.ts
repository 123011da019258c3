import ko from "knockout";
import { isLocked } from "../../model/shape.js";
import { same } from "../../model/types/cast.js";
import { isKnownType } from "../../model/types/type.js";
import { settleClashes } from "../state/clashes.js";
import type { FieldSlot } from "../state/field-slot.js";
import { sameList } from "../state/lists.js";
import type { RowNode } from "../state/row-node.js";
import { afterBinding } from "./after-binding.js";
import { isChoice, isEdited, localeOf, readControl, writeControl } from "./control-values.js";
import { type Control, keepIn, on, whileBound } from "./elements.js";
import { bindControlState } from "./error-view.js";
import { readFiles } from "./files.js";
import { afterPointer } from "./pointer.js";
import { stamped } from "./row-template.js";
import { noteSecret } from "./secrets.js";
import { checkOnServer } from "./server-check.js";
import { partsOf, type View } from "./view.js";

/** Whether the control was rendered with another value than the field has now. */
function isBehind({ row, member, name, changedAt, value }: FieldSlot): boolean {
  const { tree } = row;
  if (changedAt || tree.page.replaced) return true;
  return stamped.has(row) && !same(member, value.peek(), tree.load(member, tree.defaultsOf(row.shape)[name]));
}

/** The server renders a field that cannot change any more as locked. One may become so by a save in the page. */
function lockOnceStored(control: Control, { row, member, name }: FieldSlot): void {
  whileBound(control, () => {
    row.tree.rebased();
    if (!isLocked(member, row.persisted, row.stored[name])) return;
    const typedIn = !isChoice(control) && !/select|file|range|color/.test(control.type);
    control.toggleAttribute(typedIn ? "readonly" : "disabled", true);
  });
}

/** Makes a control show its field's errors from when it is left, whoever binds its value. */
export function watchControl(control: Control, slot: FieldSlot, view: View, isBusy?: () => boolean): void {
  const { controls } = partsOf(slot);
  keepIn(controls, control, control);
  noteSecret(view, control, slot);
  bindControlState(control, slot);
  on(control, "change blur focusout", ({ type, relatedTarget }: FocusEvent) => {
    // A picker reports each part of a date as it is typed.
    const unfinished = type === "change" && /date|time|month|week/.test(control.type) && control.matches(":focus");
    if (isBusy?.() || unfinished || controls.has(relatedTarget as Control)) return;
    afterPointer(() => {
      slot.update({ touched: true });
      // The same click or key may go on to save, which makes the check needless.
      setTimeout(() => checkOnServer(view, slot));
    });
  });
}

/** Binds a control to its field both ways, in place of Knockout's `value` and `checked`, which know no types. */
export function bindControl(control: Control, slot: FieldSlot, view: View): void {
  const { member, row } = slot;
  let composing = false;
  /** What the control held when it last agreed with the field, which a range or a colour input may have rounded. */
  let agreed: string | undefined;
  const agree = (): void => {
    // A box of a group changes without an event of its own.
    if (!(isChoice(control) && (member.list || control.type === "radio")))
      agreed = JSON.stringify(readControl(control, slot));
  };
  const write = (): void => {
    writeControl(control, slot);
    agree();
  };
  const read = (): void => {
    if (composing || control.disabled) return;
    const raw = readControl(control, slot);
    const { changedAt } = slot;
    if (control.type === "file") readFiles(control as HTMLInputElement, slot);
    else if (raw !== undefined && JSON.stringify(raw) !== agreed)
      slot.input(raw, localeOf(control, slot), control.type === "textarea", control);
    agree();
    if (slot.changedAt !== changedAt) settleClashes(row.tree, slot);
  };
  keepIn(view.readers, read, control);
  // What the visitor or the browser put there before the script ran wins over the JSON, but not over a later write.
  if (isEdited(control) && slot.changedAt <= view.boundAt) afterBinding(read);
  else if (isBehind(slot)) write();
  // The page cannot tell whether the text of a type that it does not know is the value, so only a change counts.
  else if (!isKnownType(member.type)) agree();

  // A change comes in steps. News of anything else, such as an error, must not wipe text that autofill put there.
  const stateNow = (): unknown[] => [slot.value(), slot.state.failure, slot.changedAt];
  let shown = stateNow();
  whileBound(control, () => {
    const now = stateNow();
    if (sameList(shown, now)) return;
    shown = now;
    if (slot.source !== control && !composing) ko.ignoreDependencies(write);
  });
  on(control, "compositionstart compositionend input change blur focusout", ({ type }) => {
    if (type !== "input" && type !== "change") composing = type === "compositionstart";
    read();
  });
  watchControl(control, slot, view, () => composing);
  // The browser would cut pasted text to this length without a word. The rule says so instead.
  if (member.rules.some(({ name }) => name === "length"))
    on(control, "focus beforeinput", () => control.removeAttribute("maxlength"));
  if (member.createOnly || member.setOnce) lockOnceStored(control, slot);
}

/** A `_destroy` control of the template's own. The row stays in the page, and its rules rest. */
export function bindFlag(control: HTMLInputElement, row: RowNode, view: View): void {
  const read = (): void => {
    const flagged = control.type === "checkbox" ? control.checked : /^(1|true)$/.test(control.value);
    if (flagged) row.tree.hasFlags(true);
    row.flagged(flagged && (!row.persisted || !!row.collection?.member.allowDestroy));
  };
  keepIn(view.readers, read, control);
  on(control, "change", read);
  read();
}
