import { isLocked, toArray } from "../../model/shape.js";
import { isUpload, type StoredFile } from "../../model/types/files.js";
import { removalName } from "../../model/wire/hidden.js";
import { say } from "../../model/wording.js";
import { create, on, whileBound } from "../shared/elements.js";
import type { FieldSlot } from "../state/field-slot.js";
import { isEdit } from "./edits.js";

/** A new row has none, even if it was copied from one that has. A `hasOne` without an id is stored with its record. */
export function storedFiles({ row, name }: FieldSlot): StoredFile[] {
  const { persisted } = row.collection?.member.many || row.persisted ? row : row.tree.root;
  return persisted ? toArray(row.stored[name] as StoredFile).filter((file) => !isUpload(file)) : [];
}

function setFiles(slot: FieldSlot, kept: readonly unknown[], uploads: readonly unknown[]): void {
  slot.assign(slot.member.list ? [...kept, ...uploads] : (uploads[0] ?? kept[0] ?? null));
}

/** Chosen files join a list's stored ones, and replace a single one. */
export function readFiles(input: HTMLInputElement, slot: FieldSlot): void {
  const held = toArray(slot.value.peek());
  const wasReplaced = !slot.member.list && held.some(isUpload);
  setFiles(slot, wasReplaced ? storedFiles(slot) : held.filter((file) => !isUpload(file)), [...(input.files ?? [])]);
}

/** The list of a field's stored files, each with a box to remove it. */
export function bindStoredFiles(list: HTMLElement, slot: FieldSlot): void {
  const { row, member } = slot;
  const { tree } = row;
  const boxes = (): HTMLInputElement[] => [...list.querySelectorAll("input")];
  const read = (): void => {
    const ticked = boxes().flatMap((box) => (box.checked ? box.value : []));
    const kept = storedFiles(slot).filter(({ url }) => !ticked.includes(url));
    setFiles(slot, kept, toArray(slot.value.peek()).filter(isUpload));
  };
  if (boxes().some((box) => isEdit(box))) read();
  on(list, "change", read);
  whileBound(list, () => {
    tree.rebased();
    const held = toArray(slot.value() as StoredFile);
    const stored = isLocked(member, row.persisted, row.stored[slot.name]) ? [] : storedFiles(slot);
    if (String(stored.map(({ url }) => url)) !== String(boxes().map((box) => box.value))) {
      const { choice, choiceControl } = tree.page.classes ?? {};
      const labels = stored.map(({ name, url }) => {
        const box = create("input", {
          type: "checkbox",
          name: removalName(row.place, slot.name),
          value: url,
          class: choiceControl,
        });
        return create("label", { class: choice }, box, ` ${say(tree, "remove_file", { name })}`);
      });
      list.replaceChildren(...labels);
    }
    const replaced = !member.list && held.some(isUpload);
    for (const box of boxes()) box.checked = !replaced && !held.some(({ url }) => url === box.value);
  });
}
