/** The two steps between the controls and a request: the last reading, and the entries that the browser has wrong. */

import { controlName } from "../../model/paths.js";
import { Problem } from "../../model/problem.js";
import { toArray } from "../../model/shape.js";
import { alike, CANONICAL, cast, format } from "../../model/types/cast.js";
import { isUpload } from "../../model/types/files.js";
import { isKnownType, typeOf } from "../../model/types/type.js";
import { controlHidden, removalName } from "../../model/wire/hidden.js";
import type { Control } from "../shared/elements.js";
import type { FieldSlot } from "../state/field-slot.js";
import type { RowNode } from "../state/row-node.js";
import type { Tree } from "../state/tree.js";
import { readControl } from "./control-values.js";
import { activeFields, noteDisabled, setDisabledAside } from "./disabled.js";
import { isEdit } from "./edits.js";
import { storedFiles } from "./files.js";
import { hasPreset, linked } from "./link.js";
import { isElementInput, linkNamed, namedControls, nameOf } from "./named-controls.js";
import { spares } from "./row-template.js";
import { partsOf, type View } from "./view.js";

/** The language that the server will read this field in. */
function localeIn(data: FormData, { row: { tree, shape }, name }: FieldSlot): string {
  const [hidden] = controlHidden(tree.root.place, shape.name, name, "number");
  return data.get(hidden) === "number" ? CANONICAL : tree.locale;
}

/** Reads the controls that have no binding, so that the rules judge what will be posted. */
export function readUnbound(view: View): void {
  const { form, tree } = view;
  const { readers } = tree;
  const before = new Set(readers);
  linkNamed(view, true);
  for (const read of readers) if (!before.has(read)) read();
  let data: FormData | undefined;
  for (const [slot, controls] of namedControls(view)) {
    if (partsOf(slot).controls.size || !controls.every(isElementInput)) continue;
    data ??= new FormData(form);
    const posted = data.getAll(`${nameOf(slot)}[]`);
    if (posted.length) slot.input(posted, localeIn(data, slot));
  }
  noteDisabled(tree);
  setDisabledAside(tree);
}

function defaultOf({ row: { tree, shape }, member, name }: FieldSlot): unknown {
  return tree.load(member, tree.defaultsOf(shape)[name]);
}

/** Whether the server would come to another value for a field that is not posted. */
function isNews(slot: FieldSlot): boolean {
  const { row, member, value } = slot;
  if (row.persisted || !row.collection) return slot.isDirty() || slot.isPreset;
  return !!slot.state.failure || !alike(member, value.peek(), defaultOf(slot));
}

/** A new row that nobody has filled in, and that the server is to skip. */
function isUnused(row: RowNode): boolean {
  const { collection } = row;
  if (!collection || row.persisted) return false;
  return ((collection.member.rejectIf === "allBlank" || spares.has(row)) && row.isBlank()) || isUnused(collection.row);
}

/** Whether the entries are only what untouched controls make of the field's value, and would be read as another. */
function misstates(slot: FieldSlot, controls: readonly Control[], posted: string[], locale: string): boolean {
  const { member, raw, changedAt, state } = slot;
  const input = member.list ? (controls[0]?.name.endsWith("[]") ? posted : posted.at(-1)) : posted.at(-1);
  const read = cast(member, input, locale);
  if (state.failure || read instanceof Problem) {
    if (String(raw) === String(input) || raw === "\0") return false;
  } else if (alike(member, read, slot.value.peek())) return false;
  if (!isKnownType(member.type) && !changedAt) return false;
  const offered = controls.flatMap((control) => [
    control.value,
    readControl(control, slot),
    ...Array.from((control as HTMLSelectElement).options ?? [], ({ value }) => value),
  ]);
  // A value that no box offers is posted by a hidden input, out of its order.
  offered.push(...toArray(slot.value.peek()).map((each) => format(member, each, locale)));
  // Any other text comes from an input or a listener of the page's own.
  return (
    toArray(input).every((text) => !text || offered.includes(text)) && !controls.some((each) => hasPreset(each, slot))
  );
}

function postFiles(slot: FieldSlot, add: (file: File) => void, data: FormData): void {
  const values = toArray(slot.value.peek());
  const uploads = values.filter(isUpload);
  uploads.forEach(add);
  const name = removalName(slot.row.place, slot.name);
  if (!slot.member.list && uploads.length) return;
  for (const { url } of storedFiles(slot)) {
    const kept = values.some((file) => (file as { url?: string }).url === url);
    if (!kept && !data.getAll(name).includes(url)) data.append(name, url);
  }
}

/**
 * Makes a form's entries say what its fields hold. It adds the changes that no control posts, because code made them
 * or the control is out of the form, and puts a field's own value in the place of the browser's version of it.
 */
export function postUnbound(tree: Tree, data: FormData): void {
  const entries = new Map<string, string[]>();
  for (const [name, value] of data) {
    if (entries.has(name)) entries.get(name)?.push(value as string);
    else entries.set(name, [value as string]);
  }
  // A page's `submit` listener may have enabled its controls again.
  const enabled = noteDisabled(tree);
  for (const slot of activeFields(tree)) {
    const { row, member, state } = slot;
    const name = nameOf(slot);
    const all = [...partsOf(slot).controls];
    const controls = all.filter((control) => control.name === name || control.name === `${name}[]`);
    const posted = entries.get(`${name}[]`) ?? entries.get(name);
    const erase = (): void => {
      if (posted) for (const each of [name, `${name}[]`]) data.delete(each);
    };
    const add = (value: string | File): void => data.append(member.list ? `${name}[]` : name, value);
    const post = (value: unknown): void => {
      const texts = state.failure
        ? toArray(slot.raw)
        : toArray(value).map((each) => format(member, each, localeIn(data, slot)));
      erase();
      for (const text of texts.length ? texts : [""]) add(String(text));
    };
    // A control that was given another name, or none, is not meant to post the field.
    if (all.length && !controls.length) continue;
    if (state.disabled) {
      // The hidden input that stands in for an unticked box is not disabled with it.
      if (controls.some(({ type }) => /checkbox|radio|multiple/.test(type))) erase();
    } else if (!posted || enabled.includes(slot)) {
      if (!isNews(slot) || isUnused(row)) continue;
      if (typeOf(member).file) postFiles(slot, add, data);
      else post(slot.value.peek());
    } else if (!typeOf(member).file && controls.length && controls.every((each) => linked.has(each) && !isEdit(each))) {
      if (isUnused(row)) post(defaultOf(slot));
      else if (misstates(slot, controls, posted, localeIn(data, slot))) post(slot.value.peek());
    }
  }
  for (const row of tree.hasFlags() ? tree.root.all() : []) {
    const name = controlName(row.place, "_destroy");
    if (row.flagged() && !entries.has(name)) data.append(name, "1");
  }
}
