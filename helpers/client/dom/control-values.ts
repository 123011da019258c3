import { Problem } from "../../model/problem.js";
import { toArray } from "../../model/shape.js";
import { CANONICAL, cast, format } from "../../model/types/cast.js";
import { isUpload } from "../../model/types/files.js";
import type { FieldSlot } from "../state/field-slot.js";
import { sameList } from "../state/lists.js";
import { type Control, create } from "./elements.js";
import { partsOf } from "./view.js";

export function isChoice(control: Control): control is HTMLInputElement & { type: "checkbox" | "radio" } {
  return control.type === "checkbox" || control.type === "radio";
}

/** A number input posts one spelling, whatever the language. */
export function localeOf(control: Control, slot: FieldSlot): string {
  return control.type === "number" || control.type === "range" ? CANONICAL : slot.row.tree.valueLocale;
}

/** Whether a control differs from what was rendered: it was typed in, filled in or restored by the browser. */
export function isEdited(control: Control): boolean {
  if (control instanceof HTMLSelectElement) {
    const options = [...control.options];
    if (control.multiple) return options.some((option) => option.selected !== option.defaultSelected);
    const rendered = options.findLast((option) => option.defaultSelected) ?? options.find((option) => !option.disabled);
    return options[control.selectedIndex] !== rendered;
  }
  if (isChoice(control)) return control.checked !== control.defaultChecked;
  const { value, defaultValue, type } = control;
  // A range with no value reports its middle.
  return value !== defaultValue && !(type === "range" && !defaultValue);
}

/** What a control would post for its field, with the other boxes of its group. Undefined if nothing. */
export function readControl(control: Control, slot: FieldSlot): unknown {
  if (control instanceof HTMLSelectElement && control.multiple) {
    return [...control.options].flatMap((option) => (option.selected ? option.value : []));
  }
  // A number or date input gives "" for text that it cannot read. No type reads a NUL either.
  if (!isChoice(control)) return control.validity.badInput && !slot.row.tree.page.plain ? "\0" : control.value;
  const group = [...partsOf(slot).controls].filter((each) => isChoice(each) && each.checked);
  if (slot.member.list) return group.map((each) => each.value);
  if (control.type === "radio") return group.find((each) => each.type === "radio")?.value;
  const twin = control.previousElementSibling as HTMLInputElement | null;
  const unticked =
    twin?.type === "hidden" && twin.name === control.name ? twin.value : slot.member.type === "boolean" ? "0" : "";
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

/** Makes a control show its field's value. It never changes the value: a select gains an option that it lacks. */
export function writeControl(control: Control, slot: FieldSlot): void {
  const locale = localeOf(control, slot);
  const { failure } = slot.state;
  const value = failure ? slot.raw : slot.value.peek();
  const single = { ...slot.member, list: false };
  const texts = toArray(value).map((each) => (failure ? String(each) : format(single, each, locale)));
  const spelled = (text: string): string => {
    const read = cast(single, text, locale);
    return read instanceof Problem ? text : format(single, read, locale);
  };
  const isPicked = (text: string): boolean =>
    texts.length ? texts.includes(spelled(text)) : !text && !slot.member.list;
  if (control instanceof HTMLSelectElement) {
    const offered = [...control.options].map((option) => spelled(option.value));
    const wanted = texts.length || control.multiple ? texts : [""];
    control.append(
      ...wanted.flatMap((text) => (offered.includes(text) ? [] : create("option", { value: text }, text))),
    );
    for (const option of control.options)
      if (control.multiple || isPicked(option.value)) option.selected = isPicked(option.value);
  } else if (isChoice(control)) control.checked = isPicked(control.value);
  else if (control.type === "file") writeFiles(control as HTMLInputElement, value);
  else writeText(control, texts.join("\n").replace(/^\0$/, ""));
}
