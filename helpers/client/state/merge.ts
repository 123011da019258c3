import { type Data, toArray } from "../../model/shape.js";
import { alike, display, same } from "../../model/types/cast.js";
import { isKnownType } from "../../model/types/type.js";
import { fullMessage, say } from "../../model/wording.js";
import { sameList, sameOrder, weave } from "./lists.js";
import type { RowNode } from "./row-node.js";
import type { RowsSlot } from "./rows-slot.js";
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

const subjects = new WeakMap<Clash, Slot>();

/** `own` is the reply to our own save, where whatever was typed since simply wins. `aside` is inside a removed row. */
type Mode = "own" | "aside" | undefined;

export function slotOfClash(clash: Clash): Slot | undefined {
  return subjects.get(clash);
}

/** Drops the clashes that no longer ask anything: one on this slot, and those in rows that are gone. */
export function settleClashes(tree: Tree, slot?: Slot): void {
  tree.clashes.remove((clash) => {
    const subject = subjects.get(clash) as Slot;
    const { row } = subject;
    return subject === slot || !(subject === row.base ? row.collection?.row : row)?.attached;
  });
}

function addClash(slot: Slot, phrase: string, take: () => void, values: Pick<Clash, "yours" | "theirs"> = {}): void {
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
  subjects.set(clash, slot);
  tree.clashes.push(clash);
}

function mergeFields(row: RowNode, theirs: Data, mode: Mode): boolean {
  const { tree } = row;
  const stored = { ...row.stored };
  let differs = false;
  for (const slot of row.fields) {
    const { name, member } = slot;
    // The page cannot spell the value of a type that it does not know, so it keeps the text that was saved.
    const unspellable = mode === "own" && !isKnownType(member.type);
    if (!(name in theirs) || member.virtual || member.type === "password" || unspellable) continue;
    const value = tree.load(member, theirs[name]);
    if (same(member, value, stored[name])) continue;
    const mine = slot.value.peek();
    const { failure } = slot.state;
    const really = !alike(member, value, stored[name]);
    if (!slot.isDirty()) slot.assign(value);
    else if (!mode && really && (failure || !alike(member, mine, value))) {
      const shown = (each: unknown): string =>
        (typeof each === "boolean" ? say(tree, each ? "yes" : "no") : display(member, each, tree.locale)) ||
        say(tree, "empty");
      addClash(slot, "clash", () => slot.assign(value), {
        yours: failure ? String(slot.raw) : shown(mine),
        theirs: shown(value),
      });
    } else settleClashes(tree, slot);
    stored[name] = value;
    differs ||= really;
  }
  row.stored = stored;
  return differs;
}

/** A new row of ours that is one of theirs: our own earlier save, or a `hasOne` that both added. */
function takeTwin(slot: RowsSlot, unsaved: RowNode[], data: Data): RowNode | undefined {
  const { tree } = slot.row;
  const equal = (row: RowNode): boolean =>
    row.fields.every(
      ({ member, name, value }) =>
        !(name in data) || member.virtual || alike(member, value.peek(), tree.load(member, data[name])),
    );
  const at = unsaved.findIndex((row) => !slot.member.many || equal(row));
  const twin = at < 0 ? undefined : unsaved.splice(at, 1)[0];
  if (twin) {
    twin.id(data.id as string);
    twin.stored = { ...tree.defaultsOf(twin.shape) };
    for (const each of twin.collections) each.baseline = [];
  }
  return twin;
}

function mergeRows(slot: RowsSlot, theirs: readonly Data[], mode: Mode): boolean {
  const before = slot.baseline;
  const byId = new Map(before.map((row) => [String(row.id.peek()), row]));
  const unsaved = slot.rows.peek().filter((row) => !row.persisted);
  const added = new Set<RowNode>();
  let differs = false;
  const after = theirs.map((data, index) => {
    const known = data.id == null ? before[index] : (byId.get(String(data.id)) ?? takeTwin(slot, unsaved, data));
    const row = known ?? slot.create(data);
    if (!known) added.add(row);
    else if (mergeRow(row, data, mode ?? (row.listed ? undefined : "aside"))) {
      differs = true;
      if (!row.listed && !mode) addClash(row.base, "they_changed", () => slot.insert(row));
    }
    return row;
  });
  const kept = new Set(after);
  const dropped = new Set<RowNode>();
  for (const row of before) {
    if (kept.has(row) || !(row.persisted || mode === "own")) continue;
    settleClashes(row.tree, row.base);
    if (!row.listed || !row.isDirty()) dropped.add(row);
    else if (!mode) addClash(row.base, "they_removed", () => slot.remove(row));
    row.forgetIds();
  }
  const mine = slot.rows.peek().filter((row) => !dropped.has(row));
  const shown = after.filter((row) => row.listed || added.has(row));
  const weMoved = !sameOrder(mine, before);
  const rows = weMoved ? weave(mine, shown) : weave(shown, mine);
  slot.baseline = after;
  // A `hasOne` that they replaced while we edited the old one: ours is shown, and theirs counts as removed.
  slot.set(slot.member.many || !mine.length ? rows : mine);
  if (!mode && weMoved && !sameOrder(after, before) && !sameOrder(mine, after)) {
    addClash(slot, "clash", () =>
      slot.set(
        weave(
          after.filter((row) => row.listed),
          slot.rows.peek(),
        ),
      ),
    );
  }
  return differs || !sameList(before, after);
}

/** True if their record differs from the one that ours was based on. */
function mergeRow(row: RowNode, theirs: Data, mode: Mode): boolean {
  let differs = mergeFields(row, theirs, mode);
  for (const slot of row.collections) {
    if (slot.name in theirs && mergeRows(slot, toArray<Data>(theirs[slot.name] as Data), mode)) differs = true;
  }
  return differs;
}

/** Merges a newer stored record three ways. What only they changed is taken, and what both changed is a clash. */
export function merge(tree: Tree, record: Data, version: string | undefined, mode?: "own"): void {
  tree.quietly(() => mergeRow(tree.root, record, mode));
  tree.version(version);
  tree.undoable.remove((row) => !row.persisted && mode === "own");
  tree.rebased.valueHasMutated();
}
