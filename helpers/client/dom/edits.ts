/**
 * What counts as an edit. A control is edited when it shows something other than it did when it last agreed with its
 * field, unless the browser or an editor made that change by itself. Everything that reads a control asks here first.
 */
import { type Control, create, editorOf, isChoice } from "./elements.js";

interface Agreement {
  readonly shown: string;
  readonly setting: string;
}

const agreements = new WeakMap<Control, Agreement>();

/** What a control shows, as one text. A number or date input gives "" for text that it cannot read, so that is a NUL. */
export function shownBy(control: Control): string {
  if (isChoice(control)) return String(control.checked);
  if (control instanceof HTMLSelectElement)
    return JSON.stringify([...control.options].flatMap((option) => (option.selected ? option.value : [])));
  return control.validity.badInput ? "\0" : control.value;
}

/** What the page can change about a control so that its value changes too: the options, or the start of its editor. */
function settingOf(control: Control): string {
  return control instanceof HTMLSelectElement
    ? JSON.stringify([...control.options].map(({ value }) => value))
    : String(!!editorOf(control));
}

/** Notes that the control and its field agree. */
export function agree(control: Control, shown = shownBy(control)): void {
  agreements.set(control, { shown, setting: settingOf(control) });
}

export function forget(control: Control): void {
  agreements.delete(control);
}

/** Whether anything about a control has changed since it agreed with its field, by an edit or not. */
export function hasChanged(control: Control): boolean {
  const last = agreements.get(control);
  return !!last && (last.shown !== shownBy(control) || last.setting !== settingOf(control));
}

/** A copy of the control that shows what this browser makes of its markup. */
export function asRendered<Kind extends Control>(control: Kind): Kind {
  const copy = control.cloneNode(true) as Kind;
  copy.removeAttribute("form");
  HTMLFormElement.prototype.reset.call(create("form", {}, copy));
  return copy;
}

/** The quick test for a control that shows just what its markup says. */
export function showsMarkup(control: Control): boolean {
  if (isChoice(control)) return control.checked === control.defaultChecked;
  if (!(control instanceof HTMLSelectElement)) return shownBy(control) === control.defaultValue;
  return [...control.options].every((option) => option.selected === option.defaultSelected);
}

/** Whether the change since `last` is one that happens without anybody choosing it. */
function changedByItself(control: Control, last: Agreement): boolean {
  if (control.type === "range") {
    // A slider moves when its limits do.
    const copy = control.cloneNode() as Control;
    copy.value = last.shown;
    return copy.value === control.value;
  }
  if (last.setting === settingOf(control)) return false;
  // An editor spells the text in its own way as it starts.
  if (!(control instanceof HTMLSelectElement)) return !editorOf(control)?.editor.canUndo();
  // A select that gets other options picks the first, or none.
  const picked = control.options[control.selectedIndex];
  return !picked || (!control.multiple && picked === [...control.options].find(({ disabled }) => !disabled));
}

/** `announced` says that the control has just sent an `input` or `change` event, which no browser does by itself. */
export function isEdit(control: Control, announced = false): boolean {
  const last = agreements.get(control);
  if (last) return last.shown !== shownBy(control) && (announced || !changedByItself(control, last));
  // A hidden input keeps no trace of its markup.
  if (control.type === "hidden") return !!editorOf(control)?.editor.canUndo();
  return !showsMarkup(control) && shownBy(control) !== shownBy(asRendered(control));
}

/**
 * Whether the browser itself says that the visitor or autofill has changed a control, which tells that from a value
 * that it restored. It marks a control when the visitor leaves it. Until then, typing shows in the undo history.
 */
export function isVisitorsWork(control: Control): boolean {
  if (control.matches(":is(:user-valid,:user-invalid,:autofill)")) return true;
  // Chromium does not mark a slider.
  const slid = control.type === "range" && !control.autofocus;
  return control === document.activeElement && (slid || document.queryCommandEnabled("undo"));
}
