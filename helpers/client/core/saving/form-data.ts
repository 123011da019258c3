/** Prepares a request: reads the controls that have no binding, and corrects the entries of the form's `FormData`. */

import { controlName } from "../../../model/paths.js";
import { Problem } from "../../../model/problem.js";
import { toArray } from "../../../model/shape.js";
import { alike, CANONICAL, cast, format } from "../../../model/types/cast.js";
import { hasFile, isKeptFile, isUpload } from "../../../model/types/files.js";
import { isKnownType, typeOf } from "../../../model/types/type.js";
import { controlHidden, keptName, removalName } from "../../../model/wire/hidden.js";
import type { Control } from "../../shared/elements.js";
import { readControl } from "../binding/control-values.js";
import { isEdit } from "../binding/edits.js";
import { storedFiles } from "../binding/files.js";
import { hasPreset, linked } from "../binding/link.js";
import { isElementInput, linkNamed, namedControls, nameOf } from "../binding/named-controls.js";
import { spares } from "../binding/row-template.js";
import { partsOf, type View } from "../binding/view.js";
import type { FieldState } from "../state/field-state.js";
import type { FormState } from "../state/form-state.js";
import type { RowState } from "../state/row-state.js";
import { activeFields, noteDisabled, setDisabledAside } from "./disabled.js";

/** The language that the server will read this field in. */
function localeIn(data: FormData, { row: { formState, shape }, name }: FieldState): string {
  const [hidden] = controlHidden(formState.root.place, shape.name, name, "number");
  return data.get(hidden) === "number" ? CANONICAL : formState.locale;
}

/** Reads the controls that have no binding, so that the rules judge what will be posted. */
export function readUnbound(view: View): void {
  const { form, formState } = view;
  const { readers } = formState;
  const before = new Set(readers);
  linkNamed(view, true);
  for (const read of readers) if (!before.has(read)) read();
  let data: FormData | undefined;
  for (const [field, controls] of namedControls(view)) {
    if (partsOf(field).controls.size || !controls.every(isElementInput)) continue;
    data ??= new FormData(form);
    const posted = data.getAll(`${nameOf(field)}[]`);
    if (posted.length) field.input(posted, localeIn(data, field));
  }
  noteDisabled(formState);
  setDisabledAside(formState);
}

function defaultOf({ row: { formState, shape }, member, name }: FieldState): unknown {
  return formState.load(member, formState.defaultsOf(shape)[name]);
}

/** Whether the server would come to another value for a field that is not posted. */
function mustBePosted(field: FieldState): boolean {
  const { row, member, value } = field;
  if (row.persisted || !row.collection) return field.isDirty() || field.isPreset;
  return !!field.status.failure || !alike(member, value.peek(), defaultOf(field));
}

/** A new row that nobody has filled in, and that the server is to skip. */
function isUnused(row: RowState): boolean {
  const { collection } = row;
  if (!collection || row.persisted) return false;
  return ((collection.member.rejectIf === "allBlank" || spares.has(row)) && row.isBlank()) || isUnused(collection.row);
}

/** Whether the entries are only what untouched controls make of the field's value, and would be read as another. */
function misstates(field: FieldState, controls: readonly Control[], posted: string[], locale: string): boolean {
  const { member, raw, changedAt, status } = field;
  const input = member.list ? (controls[0]?.name.endsWith("[]") ? posted : posted.at(-1)) : posted.at(-1);
  const read = cast(member, input, locale);
  if (status.failure || read instanceof Problem) {
    if (String(raw) === String(input) || raw === "\0") return false;
  } else if (alike(member, read, field.value.peek())) return false;
  if (!isKnownType(member.type) && !changedAt) return false;
  const offered = controls.flatMap((control) => [
    control.value,
    readControl(control, field),
    ...Array.from((control as HTMLSelectElement).options ?? [], ({ value }) => value),
  ]);
  // A value that no box offers is posted by a hidden input, out of its order.
  offered.push(...toArray(field.value.peek()).map((each) => format(member, each, locale)));
  // Any other text comes from an input or a listener of the page's own.
  return (
    toArray(input).every((text) => !text || offered.includes(text)) && !controls.some((each) => hasPreset(each, field))
  );
}

function postFiles(field: FieldState, add: (file: File) => void, data: FormData): void {
  const values = toArray(field.value.peek());
  const uploads = values.filter(isUpload);
  uploads.forEach(add);
  for (const { url } of values.filter(isKeptFile)) data.append(keptName(field.row.place, field.member), url);
  const name = removalName(field.row.place, field.name);
  if (!field.member.list && uploads.length) return;
  for (const { url } of storedFiles(field)) {
    if (!hasFile(values, url) && !data.getAll(name).includes(url)) data.append(name, url);
  }
}

/**
 * Makes a form's entries say what its fields hold. It adds the changes that no control posts, because code made them
 * or the control is out of the form, and puts a field's own value in the place of the browser's version of it.
 */
export function postUnbound(formState: FormState, data: FormData): void {
  const entries = new Map<string, string[]>();
  for (const [name, value] of data) {
    if (entries.has(name)) entries.get(name)?.push(value as string);
    else entries.set(name, [value as string]);
  }
  // A page's `submit` listener may have enabled its controls again.
  const enabled = noteDisabled(formState);
  for (const field of activeFields(formState)) {
    const { row, member, status } = field;
    const name = nameOf(field);
    const all = [...partsOf(field).controls];
    const controls = all.filter((control) => control.name === name || control.name === `${name}[]`);
    const posted = entries.get(`${name}[]`) ?? entries.get(name);
    const erase = (): void => {
      if (posted) for (const each of [name, `${name}[]`]) data.delete(each);
    };
    const add = (value: string | File): void => data.append(member.list ? `${name}[]` : name, value);
    const post = (value: unknown): void => {
      const texts = status.failure
        ? toArray(field.raw)
        : toArray(value).map((each) => format(member, each, localeIn(data, field)));
      erase();
      for (const text of texts.length ? texts : [""]) add(String(text));
    };
    // A control that was given another name, or none, is not meant to post the field.
    if (all.length && !controls.length) continue;
    if (status.disabled) {
      // The hidden input that stands in for an unticked box is not disabled with it.
      if (controls.some(({ type }) => /checkbox|radio|multiple/.test(type))) erase();
    } else if (!posted || enabled.includes(field)) {
      if (!mustBePosted(field) || isUnused(row)) continue;
      if (typeOf(member).file) postFiles(field, add, data);
      else post(field.value.peek());
    } else if (!typeOf(member).file && controls.length && controls.every((each) => linked.has(each) && !isEdit(each))) {
      if (isUnused(row)) post(defaultOf(field));
      else if (misstates(field, controls, posted, localeIn(data, field))) post(field.value.peek());
    }
  }
  for (const row of formState.hasFlags() ? formState.root.all() : []) {
    const name = controlName(row.place, "_destroy");
    if (row.flagged() && !entries.has(name)) data.append(name, "1");
  }
}
