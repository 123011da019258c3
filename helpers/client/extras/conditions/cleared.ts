/**
 * Their save clears every member that it hides. Where our side still shows such a member, the merge must not take that
 * blank for their edit, or "Keep yours" would save a kind of row without what it held.
 */
import { isLocked, toArray } from "../../../model/shape.js";
import {
  type CollectionState,
  type FieldState,
  meetsAround,
  type RowState,
  same,
  typeOf,
} from "../../core/for-extras.js";
import { noteLosses } from "./losses.js";
import type { Member } from "./members.js";

function storedIn(row: RowState, name: string): unknown {
  return row.collections.find((each) => each.name === name)?.baseline ?? row.stored[name];
}

function isHiddenAsStored({ row, member }: Member): boolean {
  return !meetsAround(row, member.when ?? {}, storedIn);
}

function keepField(field: FieldState): () => void {
  const { row, name, member } = field;
  const value = field.value.peek();
  // A stored file was deleted by their save, and the server would ignore a locked field.
  const canReturn = !typeOf(member).file && !isLocked(member, row.persisted, row.stored[name]);
  return () => {
    if (canReturn && !same(member, value, field.value.peek())) field.value(value);
  };
}

function keepRows(collection: CollectionState): () => void {
  const rows = [...toArray(collection.value.peek())];
  return () => collection.value(collection.member.many ? rows : (rows[0] ?? null));
}

/** Notes what these conditional members show before a merge, and gives the function that puts it back afterwards. */
export function keepCleared(members: readonly Member[]): () => void {
  const shown = members.filter((each) => each.isActive() && !isHiddenAsStored(each));
  const kept = new Map(shown.map((each) => [each, "rows" in each ? keepRows(each) : keepField(each)]));
  const losses = new Map(shown.map((each) => [each, noteLosses(each)]));
  return () => {
    // A value that comes back may show another member.
    for (let before = -1; before !== kept.size; ) {
      before = kept.size;
      for (const [member, putBack] of kept) {
        if (!member.isActive() || !isHiddenAsStored(member)) continue;
        kept.delete(member);
        putBack();
      }
    }
    for (const [member, ask] of losses) if (!kept.has(member)) ask();
  };
}
