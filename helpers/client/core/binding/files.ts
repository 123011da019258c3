import { isLocked, toArray } from "../../../model/shape.js";
import { hasFile, isKeptFile, isUnsaved, isUpload, type StoredFile } from "../../../model/types/files.js";
import { keptName, removalName } from "../../../model/wire/hidden.js";
import { say } from "../../../model/wording.js";
import { create, on, whileBound } from "../../shared/elements.js";
import type { FieldState } from "../state/field-state.js";
import { isEdit } from "./edits.js";

/** A field's stored files. A new row has none, even as a copy. A `hasOne` without an id is stored with its record. */
export function storedFiles({ row, name }: FieldState): StoredFile[] {
  const { persisted } = row.collection?.member.many || row.persisted ? row : row.formState.root;
  return persisted ? toArray(row.stored[name] as StoredFile).filter((file) => !isUpload(file)) : [];
}

function setFiles(field: FieldState, listed: readonly unknown[], uploads: readonly unknown[]): void {
  field.assign(field.member.list ? [...listed, ...uploads] : (uploads[0] ?? listed.at(-1) ?? null));
}

/** Chosen files join a list's stored ones and those that are being sent, and replace a single one. */
export function readFiles(input: HTMLInputElement, field: FieldState): void {
  const { member, row } = field;
  const [held, chosen] = [toArray(field.value.peek()), [...(input.files ?? [])]];
  const wasReplaced = !member.list && held.some(isUpload);
  const sending = member.list && chosen[0] && row.formState.pendingSave ? held.filter(isUpload) : [];
  setFiles(field, wasReplaced ? storedFiles(field) : held.filter((file) => !isUpload(file)), [
    ...new Set([...sending, ...chosen]),
  ]);
}

/** The list of a field's stored and kept files, each with a box to remove it. */
export function bindStoredFiles(list: HTMLElement, field: FieldState): void {
  const { row, member } = field;
  const { formState } = row;
  const boxes = (): HTMLInputElement[] => [...list.querySelectorAll<HTMLInputElement>("[type=checkbox]")];
  // A kept file that the visitor has removed stays in the list until something is stored, so that they can take it back.
  let [kept, base] = [toArray(field.value.peek()).filter(isKeptFile), row.stored];
  const read = (): void => {
    const ticked = boxes().flatMap((box) => (box.checked ? box.value : []));
    const left = [...storedFiles(field), ...kept].filter(({ url }) => !ticked.includes(url));
    setFiles(field, left, toArray(field.value.peek()).filter(isUpload));
  };
  if (boxes().some((box) => isEdit(box))) read();
  on(list, "change", read);
  whileBound(list, () => {
    formState.storedChanged();
    const held = toArray(field.value() as StoredFile);
    const stored = isLocked(member, row.persisted, row.stored[field.name]) ? [] : storedFiles(field);
    if (base !== row.stored) [kept, base] = [[], row.stored];
    for (const file of held) if (isKeptFile(file) && !hasFile([...stored, ...kept], file.url)) kept.push(file);
    const listed = [...stored, ...kept];
    if (String(listed.map(({ url }) => url)) !== String(boxes().map((box) => box.value))) {
      const { choice, choiceControl } = formState.page.classes ?? {};
      const labels = listed.map(({ name, url }) => {
        const box = create("input", {
          type: "checkbox",
          name: removalName(row.place, field.name),
          value: url,
          class: choiceControl,
        });
        return create("label", { class: choice }, box, ` ${say(formState, "remove_file", { name })}`);
      });
      const tokens = kept.map(({ url }) =>
        create("input", { type: "hidden", name: keptName(row.place, member), value: url }),
      );
      list.replaceChildren(...labels, ...tokens);
    }
    const replaced = !member.list && held.some(isUnsaved);
    for (const box of boxes()) box.checked = (!replaced || hasFile(kept, box.value)) && !hasFile(held, box.value);
  });
}
