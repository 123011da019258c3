import { Problem } from "../../model/problem.js";
import { toArray } from "../../model/shape.js";
import { CANONICAL, cast, format } from "../../model/types/cast.js";
import { isUpload } from "../../model/types/files.js";
import { typeOf } from "../../model/types/type.js";
import { sameList } from "../shared/arrays.js";
import { type Control, create, editorOf, isChoice } from "../shared/elements.js";
import type { FieldSlot } from "../state/field-slot.js";
import { agree, isEdit, shownBy } from "./edits.js";
import { partsOf } from "./view.js";

/** The options that a select was given for values that it lacked. */
const gained = new WeakSet<HTMLOptionElement>();

/** A number input posts one spelling, whatever the language. */
export function localeOf(control: Control, slot: FieldSlot): string {
  return control.type === "number" || control.type === "range" ? CANONICAL : slot.row.tree.locale;
}

/** The field's value as a control spells it, and what gives a choice's text the same spelling. */
function spelling(control: Control, slot: FieldSlot): [texts: string[], spell: (text: string) => string] {
  const locale = localeOf(control, slot);
  const { failure } = slot.state;
  const single = { ...slot.member, list: false };
  const spell = (text: string): string => {
    const read = cast(single, text, locale);
    return read instanceof Problem ? text : format(single, read, locale);
  };
  return [
    failure ? toArray(slot.raw).map(String) : toArray(slot.value.peek()).map((each) => format(single, each, locale)),
    spell,
  ];
}

/** A list's ticked values. It may have two boxes for a value, and the one that was changed decides. It may have none. */
function readBoxes(control: Control, slot: FieldSlot, boxes: readonly HTMLInputElement[]): string[] {
  const [texts, spell] = spelling(control, slot);
  const unticked = boxes.flatMap((box) => (!box.checked && isEdit(box) ? box.value : []));
  const ticked = boxes.flatMap((box) => (box.checked && !unticked.includes(box.value) ? box.value : []));
  const offered = new Set(boxes.map(({ value }) => spell(value)));
  return [...new Set(ticked), ...texts.filter((text) => !offered.has(text))];
}

/** What a control would post for its field, with the other boxes of its group. Undefined if nothing. */
export function readControl(control: Control, slot: FieldSlot): unknown {
  if (control instanceof HTMLSelectElement && control.multiple) {
    return [...control.options].flatMap((option) => (option.selected ? option.value : []));
  }
  // No type reads the NUL that stands for unreadable text.
  if (!isChoice(control)) return control.validity.badInput ? "\0" : control.value;
  const group = [...partsOf(slot).controls].filter(isChoice);
  if (slot.member.list) return readBoxes(control, slot, group);
  if (control.type === "radio") {
    const picked = [control, ...group].find((each) => each.type === "radio" && each.checked);
    return picked?.value ?? (isEdit(control) ? "" : undefined);
  }
  const twin = control.previousElementSibling as HTMLInputElement | null;
  const unticked =
    twin?.type === "hidden" && twin.name === control.name ? twin.value : typeOf(slot.member).boolean ? "0" : "";
  return control.checked ? control.value : unticked;
}

function writeFiles(control: HTMLInputElement, value: unknown): void {
  const uploads = toArray(value).filter(isUpload);
  if (sameList(uploads, [...(control.files ?? [])])) return;
  control.value = "";
  if (!uploads.length) return;
  const transfer = new DataTransfer();
  for (const file of uploads) transfer.items.add(file);
  control.files = transfer.files;
}

function writeText(control: HTMLInputElement | HTMLTextAreaElement, text: string): void {
  if (control.value === text && !control.validity.badInput) return;
  const { selectionStart, selectionEnd } = control;
  control.value = text;
  if (selectionStart !== null && control === document.activeElement)
    control.setSelectionRange(selectionStart, selectionEnd);
}

function writeOptions(select: HTMLSelectElement, wanted: readonly string[], spell: (text: string) => string): void {
  const own = [...select.options].flatMap((option) => (gained.has(option) ? [] : spell(option.value)));
  // The page may have filled in its own option for the value since.
  for (const option of [...select.options]) if (gained.has(option) && own.includes(option.value)) option.remove();
  const offered = [...select.options].map((option) => spell(option.value));
  for (const text of wanted)
    if (!offered.includes(text)) gained.add(select.appendChild(create("option", { value: text }, text)));
  for (const option of select.options) {
    const picked = wanted.includes(spell(option.value));
    if (select.multiple || picked) option.selected = picked;
  }
}

function write(control: Control, slot: FieldSlot): void {
  const [texts, spell] = spelling(control, slot);
  const wanted = texts.length || slot.member.list ? texts : [""];
  if (control instanceof HTMLSelectElement)
    writeOptions(control, texts.length || control.multiple ? texts : [""], spell);
  else if (isChoice(control)) {
    // Of two radio buttons with one name and value, the one that the visitor chose stays chosen.
    const source = slot.source as HTMLInputElement | undefined;
    const yields = control.type === "radio" && source !== control && source?.checked && source.name === control.name;
    control.checked =
      !(yields && control.isConnected) && wanted.includes(texts.length ? spell(control.value) : control.value);
  } else if (control.type === "file") writeFiles(control as HTMLInputElement, slot.value.peek());
  else writeText(control, texts.join("\n").replace(/^\0$/, ""));
}

/** Makes a control show its field's value. It never changes the value: a select gains an option that it lacks. */
export function writeControl(control: Control, slot: FieldSlot): void {
  const before = control.value;
  write(control, slot);
  const editor = editorOf(control);
  if (editor && control.value !== before) editor.value = control.value;
  agree(control);
}

/** Whether a control shows its field's value, or what the browser or an editor makes of that. */
export function showsField(control: Control, slot: FieldSlot): boolean {
  const copy = control.cloneNode(true) as Control;
  write(copy, slot);
  return [shownBy(control), editorOf(control)?.defaultValue].includes(shownBy(copy));
}
