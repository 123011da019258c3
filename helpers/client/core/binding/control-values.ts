import { Problem } from "../../../model/problem.js";
import { toArray } from "../../../model/shape.js";
import { CANONICAL, cast, format } from "../../../model/types/cast.js";
import { isUpload } from "../../../model/types/files.js";
import { typeOf } from "../../../model/types/type.js";
import { sameList } from "../../shared/arrays.js";
import { type Control, create, editorOf, isChoice } from "../../shared/elements.js";
import type { FieldState } from "../state/field-state.js";
import { agree, isEdit, shownBy } from "./edits.js";
import { asPart } from "./parts.js";
import { partsOf } from "./view.js";

/** The options that a select was given for values that it lacked. */
const gained = new WeakSet<HTMLOptionElement>();

/** A number input posts the same format in every language. */
export function localeOf(control: Control, field: FieldState): string {
  return control.type === "number" || control.type === "range" ? CANONICAL : field.row.formState.locale;
}

/** The field's value as this control's texts, and a function that puts a choice's text into the same format. */
function textsOf(control: Control, field: FieldState): [texts: string[], normalize: (text: string) => string] {
  const locale = localeOf(control, field);
  const { failure } = field.status;
  const single = { ...field.member, list: false };
  const normalize = (text: string): string => {
    const read = cast(single, text, locale);
    return read instanceof Problem ? text : format(single, read, locale);
  };
  return [
    failure ? toArray(field.raw).map(String) : toArray(field.value.peek()).map((each) => format(single, each, locale)),
    normalize,
  ];
}

/** A list's ticked values. Of two boxes for one value, the changed one decides. A value that has no box is kept. */
function readBoxes(control: Control, field: FieldState, boxes: readonly HTMLInputElement[]): string[] {
  const [texts, normalize] = textsOf(control, field);
  const unticked = boxes.flatMap((box) => (!box.checked && isEdit(box) ? box.value : []));
  const ticked = boxes.flatMap((box) => (box.checked && !unticked.includes(box.value) ? box.value : []));
  const offered = new Set(boxes.map(({ value }) => normalize(value)));
  return [...new Set(ticked), ...texts.filter((text) => !offered.has(text))];
}

/** What a control would post for its field, with the other boxes of its group. Undefined if nothing. */
export function readControl(control: Control, field: FieldState): unknown {
  const part = asPart(control);
  if (part) return part.read(control, field);
  if (control instanceof HTMLSelectElement && control.multiple) {
    return [...control.options].flatMap((option) => (option.selected ? option.value : []));
  }
  // Text that the browser cannot read is given as a NUL, which no type accepts.
  if (!isChoice(control)) return control.validity.badInput ? "\0" : control.value;
  const group = [...partsOf(field).controls].filter(isChoice);
  if (field.member.list) return readBoxes(control, field, group);
  if (control.type === "radio") {
    const picked = [control, ...group].find((each) => each.type === "radio" && each.checked);
    return picked?.value ?? (isEdit(control) ? "" : undefined);
  }
  const twin = control.previousElementSibling as HTMLInputElement | null;
  const unticked =
    twin?.type === "hidden" && twin.name === control.name ? twin.value : typeOf(field.member).boolean ? "0" : "";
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

function writeOptions(
  select: HTMLSelectElement,
  field: FieldState,
  wanted: readonly string[],
  normalize: (text: string) => string,
): void {
  const own = [...select.options].flatMap((option) => (gained.has(option) ? [] : normalize(option.value)));
  // The page may have filled in its own option for the value since. A dependent choice may not fit the row any more.
  const goes = ({ value }: HTMLOptionElement): boolean =>
    own.includes(value) || (!!field.member.dependsOn && !wanted.includes(value));
  for (const option of [...select.options]) if (gained.has(option) && goes(option)) option.remove();
  const offered = [...select.options].map((option) => normalize(option.value));
  for (const text of wanted)
    if (!offered.includes(text)) gained.add(select.appendChild(create("option", { value: text }, text)));
  for (const option of select.options) {
    const picked = wanted.includes(normalize(option.value));
    if (select.multiple || picked) option.selected = picked;
  }
}

function write(control: Control, field: FieldState): void {
  const [whole, normalize] = textsOf(control, field);
  const part = asPart(control);
  const texts = part ? whole.map((text) => part.show(control, text)) : whole;
  const wanted = texts.length || field.member.list ? texts : [""];
  if (control instanceof HTMLSelectElement)
    writeOptions(control, field, texts.length || control.multiple ? texts : [""], normalize);
  else if (isChoice(control)) {
    // Of two radio buttons with one name and value, the one that the visitor chose stays chosen.
    const source = field.source as HTMLInputElement | undefined;
    const yields = control.type === "radio" && source !== control && source?.checked && source.name === control.name;
    control.checked =
      !(yields && control.isConnected) && wanted.includes(texts.length ? normalize(control.value) : control.value);
  } else if (control.type === "file") writeFiles(control as HTMLInputElement, field.value.peek());
  else writeText(control, texts.join("\n").replace(/^\0$/, ""));
}

/** Makes a control show its field's value. It never changes the value: a select gains an option that it lacks. */
export function writeControl(control: Control, field: FieldState): void {
  const before = control.value;
  write(control, field);
  const editor = editorOf(control);
  if (editor && control.value !== before) editor.value = control.value;
  agree(control);
}

/** Whether a control shows its field's value, or what the browser or an editor makes of that. */
export function showsField(control: Control, field: FieldState): boolean {
  const copy = control.cloneNode(true) as Control;
  write(copy, field);
  return [shownBy(control), editorOf(control)?.defaultValue].includes(shownBy(copy));
}
