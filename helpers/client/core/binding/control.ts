import { ruleOf } from "../../../model/rules/rule.js";
import { isLocked } from "../../../model/shape.js";
import { type Control, isChoice, keepIn, on, whileBound } from "../../shared/elements.js";
import { noteSecret } from "../merging/secrets.js";
import { checkOnServer } from "../saving/server-check.js";
import type { FieldState } from "../state/field-state.js";
import type { RowState } from "../state/row-state.js";
import { agree } from "./edits.js";
import { bindControlState } from "./error-view.js";
import { link } from "./link.js";
import { asPart } from "./parts.js";
import { afterPointer } from "./pointer.js";
import { type FormContext, partsOf, type View } from "./view.js";

/** The server renders a field that cannot change any more as locked. One may become so by a save in the page. */
function lockOnceStored(control: Control, { row, member, name }: FieldState): void {
  let wasLocked = false;
  whileBound(control, () => {
    row.formState.storedChanged();
    const locked = isLocked(member, row.persisted, row.stored[name]);
    if (locked === wasLocked) return;
    wasLocked = locked;
    const typedIn = !isChoice(control) && !/select|file|range|color/.test(control.type);
    control.toggleAttribute(typedIn ? "readonly" : "disabled", locked);
  });
}

/** Makes a control show its field's errors from when it is left, whoever binds its value. */
export function watchControl(control: Control, field: FieldState, view?: View, isBusy?: () => boolean): void {
  const { controls } = partsOf(field);
  keepIn(controls, control, control);
  if (view) noteSecret(view, control, field);
  bindControlState(control, field);
  on(control, "change blur focusout", ({ type, relatedTarget }: FocusEvent) => {
    // A picker reports each part of a date as it is typed.
    const isPicking = /date|time|month|week/.test(control.type) && control.matches(":focus");
    const unfinished = type === "change" && (isPicking || asPart(control));
    if (isBusy?.() || unfinished || controls.has(relatedTarget as Control)) return;
    afterPointer(() => {
      field.update({ touched: true });
      // The same click or key may go on to save, which makes the check needless.
      if (view) setTimeout(() => checkOnServer(view, field));
    });
  });
}

/**
 * Binds a control to its field both ways, in place of Knockout's `value` and `checked`, which know no types. A control
 * outside our forms has no `view`, so its server rules wait for the save.
 */
export function bindControl(control: Control, field: FieldState, view?: View): void {
  const { member } = field;
  watchControl(control, field, view, link(control, field, view));
  // The browser would cut pasted text to this length without a word. The length rule reports it instead.
  if (member.rules.some((rule) => ruleOf(rule).judgesLength))
    on(control, "focus beforeinput", () => control.removeAttribute("maxlength"));
  if (member.createOnly || member.setOnce) lockOnceStored(control, field);
}

/** Binds a control that `asPart` knows to the field of this name, in the row of a binding context. */
export function bindPart(control: Control, name: string, context: object): void {
  const { row, view } = (context as FormContext).$knockform;
  bindControl(control, row.stateOf(name) as FieldState, view);
}

/** A `_destroy` control of the template's own. The row stays in the page, and its rules are not run. */
export function bindFlag(control: HTMLInputElement, row: RowState): void {
  const read = (): void => {
    const flagged = control.type === "checkbox" ? control.checked : /^(1|true)$/.test(control.value);
    if (flagged) row.formState.hasFlags(true);
    row.flagged(flagged && (!row.persisted || !!row.collection?.member.allowDestroy));
  };
  // Back, a draft or a morph may bring the flag back.
  whileBound(control, () => {
    if (!row.flagged()) return;
    if (control.type === "checkbox") control.checked = true;
    else control.value = "1";
    agree(control);
  });
  keepIn(row.formState.readers, read, control);
  on(control, "change", read);
  read();
}

export const VALUE_BINDING = /^(value|textInput|checked|selectedOptions|files)$/;

/** Choices that Knockout makes may hold objects, which only its own bindings can read. */
export const MAKES_CHOICES = /^(options|checkedValue|foreach)$/;
