import { type Data, type Id, toArray } from "../../model/shape.js";
import { alike, display, same } from "../../model/types/cast.js";
import { isUpload, type StoredFile } from "../../model/types/files.js";
import { isKnownType, typeOf } from "../../model/types/type.js";
import { say } from "../../model/wording.js";
import { sameList, sameOrder, weave } from "../shared/arrays.js";
import { versionText } from "../shared/replies.js";
import { addClash, settleClashes } from "./clashes.js";
import type { RowNode } from "./row-node.js";
import type { RowsSlot } from "./rows-slot.js";
import { revert, setBaseline, storedState } from "./snapshot.js";
import type { Tree } from "./tree.js";
import { withTexts } from "./value-texts.js";

/** `own` is the reply to our own save, where whatever was typed since simply wins. `aside` is inside a removed row. */
type Mode = "own" | "aside" | undefined;

/** A list of files merges file by file: theirs, less those that we removed, with those that we have yet to upload. */
function mergeFiles(base: unknown, mine: unknown, theirs: unknown): unknown[] {
  const has = (files: unknown, { url }: StoredFile): boolean =>
    toArray(files as StoredFile).some((file) => file.url === url);
  return [
    ...toArray(theirs as StoredFile).filter((file) => has(mine, file) || !has(base, file)),
    ...toArray(mine).filter((file) => isUpload(file) && !toArray(base).includes(file)),
  ];
}

function mergeFields(row: RowNode, theirs: Data, mode: Mode): boolean {
  const { tree } = row;
  const stored = { ...row.stored };
  let differs = false;
  for (const slot of row.fields) {
    const { name, member } = slot;
    // The page cannot spell the value of a type that it does not know, so it keeps the text that was saved.
    const unspellable = mode === "own" && !isKnownType(member.type);
    if (!(name in theirs) || member.virtual || typeOf(member).secret || unspellable) continue;
    const value = tree.load(member, theirs[name]);
    if (same(member, value, stored[name])) continue;
    const mine = slot.value.peek();
    const { failure } = slot.state;
    const really = !alike(member, value, stored[name]);
    const isFile = typeOf(member).file;
    // Taking back a chosen file shows the stored one again, which our own save has just replaced.
    if (!slot.isDirty() || (isFile && mode === "own" && !member.list && mine && !isUpload(mine))) slot.assign(value);
    else if (isFile && member.list) slot.assign(mergeFiles(stored[name], mine, value));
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
function takeTwin(slot: RowsSlot, unsaved: RowNode[], data: Data, mode: Mode): RowNode | undefined {
  const { tree } = slot.row;
  const equal = (row: RowNode): boolean =>
    row.fields.every(({ member, name, value }) => {
      const ours = mode === "own" ? row.stored[name] : value.peek();
      return !(name in data) || member.virtual || alike(member, ours, tree.load(member, data[name]));
    });
  const at = unsaved.findIndex((row) => !slot.member.many || equal(row));
  const twin = at < 0 ? undefined : unsaved.splice(at, 1)[0];
  twin?.id(data.id as Id);
  // Both sides started it from the defaults.
  if (twin && mode !== "own") setBaseline(twin, tree.defaultsOf(twin.shape));
  return twin;
}

/** Their rows as ours, with their changes merged in. `added` collects those that we did not have. */
function theirRows(slot: RowsSlot, theirs: readonly Data[], mode: Mode, added: Set<RowNode>): [RowNode[], boolean] {
  const { baseline } = slot;
  const current = slot.rows.peek();
  const byId = new Map([...baseline, ...current].map((row) => [String(row.id.peek()), row]));
  const unsaved = (mode === "own" ? baseline : current).filter((row) => !row.persisted);
  const idless = baseline.filter((row) => !row.persisted);
  let differs = false;
  const rows = theirs.map((data, index) => {
    const known =
      data.id == null
        ? (idless.shift() ?? (mode === "own" ? baseline[index] : undefined))
        : (byId.get(String(data.id)) ?? takeTwin(slot, unsaved, data, mode));
    const row = known ?? slot.create(data);
    if (!known) added.add(row);
    else if (mergeRow(row, data, mode ?? (row.listed ? undefined : "aside"))) {
      differs = true;
      if (!row.listed && !mode) addClash(row.base, "they_changed", () => revert(slot.insert(row)));
    }
    return row;
  });
  return [rows, differs];
}

/** The rows that they removed and we have not changed. One that we have changed stays, as a new row. */
function droppedRows(slot: RowsSlot, kept: Set<RowNode>, mode: Mode): Set<RowNode> {
  const dropped = new Set<RowNode>();
  for (const row of slot.baseline) {
    if (kept.has(row) || !(row.persisted || mode === "own")) continue;
    const take = (): void => (slot.member.many ? slot.remove(row) : slot.set(slot.baseline));
    settleClashes(row.tree, row.base);
    if (!row.listed || !row.isDirty()) dropped.add(row);
    else if (!mode) addClash(row.base, "they_removed", take);
    row.forgetIds();
  }
  return dropped;
}

function mergeRows(slot: RowsSlot, theirs: readonly Data[], mode: Mode): boolean {
  const before = slot.baseline;
  const added = new Set<RowNode>();
  const [after, differs] = theirRows(slot, theirs, mode, added);
  // A new row that the server's `rejectIf` passed over stays in the page, for the visitor to finish.
  const mayBeSkipped = mode === "own" && slot.member.rejectIf === "server" && !added.size;
  const skipped = mayBeSkipped ? before.filter((row) => !row.persisted && !after.includes(row)) : [];
  const dropped = droppedRows(slot, new Set([...after, ...skipped]), mode);
  const mine = slot.rows.peek().filter((row) => !dropped.has(row));
  // Among rows that have ids, one without is a blank that their page starts with, and says nothing of the order.
  const hasIds = after.some((row) => row.persisted);
  const shown = (): RowNode[] =>
    slot.baseline.filter((row) => added.has(row) || (row.listed && (row.persisted || !hasIds)));
  const weMoved = !sameOrder(mine, before);
  slot.baseline = after;
  // A `hasOne` that they replaced while we edited the old one: ours is shown, and theirs counts as removed.
  slot.set(!slot.member.many && mine.length ? mine : weMoved ? weave(mine, shown()) : weave(shown(), mine));
  added.clear();
  // While such a row is blank, the form has no unsaved change.
  if (skipped.length)
    slot.baseline = weave(after, before).filter(
      (row) => after.includes(row) || (skipped.includes(row) && row.listed && row.isBlank()),
    );
  if (!mode && weMoved && !sameOrder(after, before) && !sameOrder(mine, after)) {
    addClash(slot, "clash", () => slot.set(weave(shown(), slot.rows.peek())));
  }
  return differs || !sameList(before, after);
}

/** True if their record differs from the one that ours was based on. */
function mergeRow(row: RowNode, theirs: Data, mode: Mode): boolean {
  let differs = mergeFields(row, theirs, mode);
  if (row.collection) row.version = versionText(theirs._version) ?? row.version;
  for (const slot of row.collections) {
    if (slot.name in theirs && mergeRows(slot, toArray<Data>(theirs[slot.name] as Data), mode)) differs = true;
  }
  return differs;
}

/** Merges a newer stored record three ways. What only they changed is taken, and what both changed is a clash. */
export function merge(tree: Tree, record: Data, version: string | undefined, mode?: "own"): void {
  if (!mode && !tree.clashes.peek().length) tree.beforeClashes = tree.root.isDirty() ? storedState(tree) : undefined;
  tree.quietly(() => mergeRow(tree.root, withTexts(tree, tree.root.shape, record), mode));
  tree.version(version);
  tree.undoable.remove((row) => !row.persisted && mode === "own");
  tree.rebased.valueHasMutated();
}

export function mergeIfNewer(tree: Tree, record: Data, version: unknown): void {
  const [text, own] = [versionText(version), tree.version.peek()];
  // A row that has a version of its own can change while its record's stays.
  const isSame = text !== undefined && text === own && tree.root.all().every((row) => row.version === undefined);
  if (!isSame && !(Number(text) < Number(own))) merge(tree, record, text ?? own);
}
