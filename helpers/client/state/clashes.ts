import { fullMessage, say } from "../../model/wording.js";
import type { Slot } from "./slot.js";
import type { Tree } from "./tree.js";

/** Something that the visitor and someone else both changed. Until one of its methods is called, saving waits. */
export interface Clash {
  /** "Question 2: Text was also changed by someone else". */
  readonly message: string;
  /** For a field, each side's value as a reader sees it. */
  readonly yours?: string;
  readonly theirs?: string;
  keepYours(): void;
  useTheirs(): void;
}

/** What each clash is about, and whether its row was in the form when it arose. */
const subjects = new WeakMap<Clash, readonly [Slot, listed: boolean]>();

export function slotOfClash(clash: Clash): Slot | undefined {
  return subjects.get(clash)?.[0];
}

/** Drops the clashes that no longer ask anything: one on this slot, and those of rows that have gone or come back. */
export function settleClashes(tree: Tree, slot?: Slot): void {
  tree.clashes.remove((clash) => {
    const [subject, listed] = subjects.get(clash) as [Slot, boolean];
    const { row } = subject;
    return subject === slot || row.listed !== listed || !(subject === row.base ? row.collection?.row : row)?.attached;
  });
}

export function addClash(
  slot: Slot,
  phrase: string,
  take: () => void,
  values: Pick<Clash, "yours" | "theirs"> = {},
): void {
  const { row, member } = slot;
  const { tree } = row;
  const text = say(tree, phrase);
  const message = member ? fullMessage(tree, row.title, member.label, text) : fullMessage(tree, "", row.title, text);
  const keepYours = (): void => settleClashes(tree, slot);
  const useTheirs = (): void => {
    tree.quietly(take);
    keepYours();
  };
  const clash = { message, ...values, keepYours, useTheirs };
  keepYours();
  subjects.set(clash, [slot, row.listed]);
  tree.clashes.push(clash);
}
