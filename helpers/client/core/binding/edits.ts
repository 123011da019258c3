/**
 * What counts as an edit. A control is edited when it shows something other than it did when it last agreed with its
 * field, unless the browser or an editor made that change by itself. Everything that reads a control asks here first.
 */
import { type Control, create, editorOf, isChoice } from "../../shared/elements.js";

interface Agreement {
  readonly shown: string;
  readonly setting: string;
}

const agreements = new WeakMap<Control, Agreement>();

/** The forms into which the browser has put old values, or still may. */
export const restorable = new WeakSet<Element>();

/** Chromium gives a domain as it is written or as punycode, depending on how it came into the input. */
function inPunycode(addresses: string): string {
  return addresses.replace(/@([^,]*[^ -~][^,]*)/g, (whole, domain) => {
    try {
      return `@${new URL(`http://${domain}`).hostname}`;
    } catch {
      return whole;
    }
  });
}

/**
 * What a control shows, as one text. A number or date input gives "" for text that it cannot read, so that is a NUL.
 */
export function shownBy(control: Control): string {
  if (isChoice(control)) return String(control.checked);
  if (control instanceof HTMLSelectElement)
    return JSON.stringify([...control.options].flatMap((option) => (option.selected ? option.value : [])));
  const { type, value } = control;
  // Asking for `validity` costs an object, and plain text is never unreadable.
  return type !== "text" && control.validity.badInput ? "\0" : type === "email" ? inPunycode(value) : value;
}

/** Makes a control show what `shownBy` gave. */
export function show(control: Control, shown: string): void {
  if (shownBy(control) === shown) return;
  if (isChoice(control)) control.checked = shown === "true";
  else if (control instanceof HTMLSelectElement) {
    const picked: string[] = JSON.parse(shown);
    for (const option of control.options) option.selected = picked.includes(option.value);
  } else control.value = control.type === "file" ? "" : shown;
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

/** What a control showed when it last agreed with its field. */
export function lastAgreed(control: Control): string | undefined {
  return agreements.get(control)?.shown;
}

/** What this browser makes of a control's markup. */
function asRendered(control: Control): string {
  if (showsMarkup(control)) return shownBy(control);
  const copy = control.cloneNode(true) as Control;
  copy.removeAttribute("form");
  HTMLFormElement.prototype.reset.call(create("form", {}, copy));
  return shownBy(copy);
}

/** Whether a control shows exactly what its markup says. This is quicker than `asRendered`. */
export function showsMarkup(control: Control): boolean {
  // This is asked of every control at load, and most are plain text.
  if (control.type === "text") return control.value === (control as HTMLInputElement).defaultValue;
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
  // An editor rewrites the text in its own way as it starts.
  if (!(control instanceof HTMLSelectElement)) return !editorOf(control)?.editor.canUndo();
  // A select that gets other options picks the first, or none, or a placeholder that nobody could choose.
  const picked = control.options[control.selectedIndex];
  return (
    !picked ||
    picked.disabled ||
    (!control.multiple && picked === [...control.options].find(({ disabled }) => !disabled))
  );
}

/**
 * Whether the browser itself says that the visitor or autofill has changed a control. It marks a control when the
 * visitor leaves it, and until then typing shows in the undo history. A restored value leaves neither trace.
 */
function isVisitorsWork(control: Control): boolean {
  if (control.matches(":is(:user-valid,:user-invalid,:autofill)")) return true;
  // Chromium does not mark a slider.
  const slid = control.type === "range" && !control.autofocus;
  return control === document.activeElement && (slid || document.queryCommandEnabled("undo"));
}

/** Whether a change to this control must be put down to the browser's restoring. */
export function mayBeRestored(control: Control): boolean {
  const { form, type, name } = control;
  if (!form || !restorable.has(form)) return false;
  if ((control.getAttribute("autocomplete") ?? form.getAttribute("autocomplete")) === "off") return false;
  // Choosing one radio button clears another.
  const group = type === "radio" ? ([...document.getElementsByName(name)] as Control[]) : [control];
  return !group.some(isVisitorsWork);
}

/** `announced` says that the control has just sent an `input` or `change` event, which no browser does by itself. */
export function isEdit(control: Control, announced = false): boolean {
  const last = agreements.get(control);
  // A hidden input keeps no trace of its markup.
  if (!last && control.type === "hidden") return !!editorOf(control)?.editor.canUndo();
  if (shownBy(control) === (last?.shown ?? asRendered(control))) return false;
  if (announced) return true;
  // A hidden input is restored only while the page is parsed.
  return !(last && changedByItself(control, last)) && (control.type === "hidden" || !mayBeRestored(control));
}

export function showMarkup(control: Control): void {
  show(control, asRendered(control));
}
