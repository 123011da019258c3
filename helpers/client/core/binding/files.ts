import { isLocked, toArray } from "../../../model/shape.js";
import { isUpload, type StoredFile } from "../../../model/types/files.js";
import { removalName } from "../../../model/wire/hidden.js";
import { say } from "../../../model/wording.js";
import { create, on, whileBound } from "../../shared/elements.js";
import type { FieldState } from "../state/field-state.js";
import { isEdit } from "./edits.js";

/** A field's stored files. A new row has none, even as a copy. A `hasOne` without an id is stored with its record. */
export function storedFiles({ row, name }: FieldState): StoredFile[] {
  const { persisted } = row.collection?.member.many || row.persisted ? row : row.formState.root;
  return persisted ? toArray(row.stored[name] as StoredFile).filter((file) => !isUpload(file)) : [];
}

function setFiles(field: FieldState, kept: readonly unknown[], uploads: readonly unknown[]): void {
  field.assign(field.member.list ? [...kept, ...uploads] : (uploads[0] ?? kept[0] ?? null));
}

/** Chosen files join a list's stored ones, and replace a single one. */
export function readFiles(input: HTMLInputElement, field: FieldState): void {
  const held = toArray(field.value.peek());
  const wasReplaced = !field.member.list && held.some(isUpload);
  setFiles(field, wasReplaced ? storedFiles(field) : held.filter((file) => !isUpload(file)), [...(input.files ?? [])]);
}

/** The list of a field's stored files, each with a box to remove it. */
export function bindStoredFiles(list: HTMLElement, field: FieldState): void {
  const { row, member } = field;
  const { formState } = row;
  const boxes = (): HTMLInputElement[] => [...list.querySelectorAll("input")];
  const read = (): void => {
    const ticked = boxes().flatMap((box) => (box.checked ? box.value : []));
    const kept = storedFiles(field).filter(({ url }) => !ticked.includes(url));
    setFiles(field, kept, toArray(field.value.peek()).filter(isUpload));
  };
  if (boxes().some((box) => isEdit(box))) read();
  on(list, "change", read);
  whileBound(list, () => {
    formState.storedChanged();
    const held = toArray(field.value() as StoredFile);
    const stored = isLocked(member, row.persisted, row.stored[field.name]) ? [] : storedFiles(field);
    if (String(stored.map(({ url }) => url)) !== String(boxes().map((box) => box.value))) {
      const { choice, choiceControl } = formState.page.classes ?? {};
      const labels = stored.map(({ name, url }) => {
        const box = create("input", {
          type: "checkbox",
          name: removalName(row.place, field.name),
          value: url,
          class: choiceControl,
        });
        return create("label", { class: choice }, box, ` ${say(formState, "remove_file", { name })}`);
      });
      list.replaceChildren(...labels);
    }
    const replaced = !member.list && held.some(isUpload);
    for (const box of boxes()) box.checked = !replaced && !held.some(({ url }) => url === box.value);
  });
}
