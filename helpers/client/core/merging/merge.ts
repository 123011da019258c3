import { type Data, type Id, toArray } from "../../../model/shape.js";
import { alike, display, same } from "../../../model/types/cast.js";
import { isUpload } from "../../../model/types/files.js";
import { isKnownType, typeOf } from "../../../model/types/type.js";
import { say } from "../../../model/wording.js";
import { mergeOrder, sameList, sameOrder } from "../../shared/arrays.js";
import { versionText } from "../../shared/replies.js";
import { extras } from "../loaded-extras.js";
import type { CollectionState } from "../state/collection-state.js";
import type { FieldState } from "../state/field-state.js";
import type { FormState } from "../state/form-state.js";
import type { RowState } from "../state/row-state.js";
import { withTexts } from "../state/value-texts.js";
import { addClash, type Clash, settleClashes } from "./clashes.js";
import { mergeFiles, noteFiles } from "./files.js";
import { revert, setBaseline, storedState } from "./snapshot.js";

/** `own` is the reply to our own save, where whatever was typed since simply wins. `aside` is inside a removed row. */
type Mode = "own" | "aside" | undefined;

/** Asks whether a field is to keep its value or take theirs. */
export function addFieldClash(field: FieldState, theirs: unknown): Clash {
  const { formState } = field.row;
  const shown = (each: unknown): string =>
    (typeof each === "boolean" ? say(formState, each ? "yes" : "no") : display(field.member, each, formState.locale)) ||
    say(formState, "empty");
  return addClash(field, "clash", () => field.assign(theirs), {
    yours: field.status.failure ? String(field.raw) : shown(field.value.peek()),
    theirs: shown(theirs),
  });
}

function mergeFields(row: RowState, theirs: Data, mode: Mode): boolean {
  const { formState } = row;
  const stored = { ...row.stored };
  let differs = false;
  for (const field of row.fields) {
    const { name, member } = field;
    // The page cannot format the value of a type that it does not know, so it keeps the text that was saved.
    const keepsText = mode === "own" && !isKnownType(member.type);
    // Our own save may have stored nothing from which the server could tell a virtual field's value.
    const isOurs = member.virtual && (!member.decides || mode === "own");
    if (!(name in theirs) || isOurs || typeOf(member).secret || keepsText) continue;
    const value = formState.load(member, theirs[name]);
    if (same(member, value, stored[name])) continue;
    const mine = field.value.peek();
    const { failure } = field.status;
    const really = !alike(member, value, stored[name]);
    const isFile = typeOf(member).file;
    // Taking back a chosen file shows the stored one again, which our own save has just replaced.
    if (!field.isDirty() || (isFile && mode === "own" && !member.list && mine && !isUpload(mine))) field.assign(value);
    else if (isFile && member.list) field.assign(mergeFiles(stored[name], mine, value, mode === "own"));
    else if (!mode && really && (failure || !alike(member, mine, value))) addFieldClash(field, value);
    else settleClashes(formState, field);
    stored[name] = value;
    differs ||= really;
  }
  row.stored = stored;
  return differs;
}

/** A new row of ours that is one of theirs: our own earlier save, or a `hasOne` that both added. */
function takeTwin(collection: CollectionState, unsaved: RowState[], data: Data, mode: Mode): RowState | undefined {
  const { formState } = collection.row;
  const equal = (row: RowState): boolean =>
    row.fields.every((field) => {
      const { member, name, value } = field;
      const ours = mode === "own" ? row.stored[name] : value.peek();
      // What the server computes or clears says nothing of which row this is.
      const isDerived = member.virtual || member.compute || !field.meetsCondition();
      return !(name in data) || isDerived || alike(member, ours, formState.load(member, data[name]));
    });
  const at = unsaved.findIndex((row) => !collection.member.many || equal(row));
  const twin = at < 0 ? undefined : unsaved.splice(at, 1)[0];
  twin?.id(data.id as Id);
  // Both sides started the row from the defaults, so those are the base of its merge.
  if (twin && mode !== "own") setBaseline(twin, formState.defaultsOf(twin.shape));
  return twin;
}

/** Their rows as ours, with their changes merged in. `added` collects those that we did not have. */
function theirRows(
  collection: CollectionState,
  theirs: readonly Data[],
  mode: Mode,
  added: Set<RowState>,
): [RowState[], boolean] {
  const { baseline } = collection;
  const current = collection.rows.peek();
  const byId = new Map([...baseline, ...current].map((row) => [String(row.id.peek()), row]));
  const unsaved = (mode === "own" ? baseline : current).filter((row) => !row.persisted);
  const idless = baseline.filter((row) => !row.persisted);
  let differs = false;
  const rows = theirs.map((data, index) => {
    const known =
      data.id == null
        ? (idless.shift() ?? (mode === "own" ? baseline[index] : undefined))
        : (byId.get(String(data.id)) ?? takeTwin(collection, unsaved, data, mode));
    const row = known ?? collection.create(data);
    if (!known) added.add(row);
    else if (mergeRow(row, data, mode ?? (row.listed ? undefined : "aside"))) {
      differs = true;
      if (!row.listed && !mode) addClash(row.base, "they_changed", () => revert(collection.insert(row)));
    }
    return row;
  });
  return [rows, differs];
}

/** The rows that they removed and we have not changed. One that we have changed stays, as a new row. */
function droppedRows(collection: CollectionState, kept: Set<RowState>, mode: Mode): Set<RowState> {
  const dropped = new Set<RowState>();
  for (const row of collection.baseline) {
    if (kept.has(row) || !(row.persisted || mode === "own")) continue;
    const take = (): void => (collection.member.many ? collection.remove(row) : collection.set(collection.baseline));
    settleClashes(row.formState, row.base);
    if (!row.listed || !row.isDirty()) dropped.add(row);
    const asks = !mode && !dropped.has(row);
    const askForFiles = asks ? row.all().flatMap(({ fields }) => fields.map(noteFiles)) : [];
    if (asks) addClash(row.base, "they_removed", take);
    row.forgetIds();
    for (const ask of askForFiles) ask();
  }
  return dropped;
}

function mergeRows(collection: CollectionState, theirs: readonly Data[], mode: Mode): boolean {
  const before = collection.baseline;
  const added = new Set<RowState>();
  const [after, differs] = theirRows(collection, theirs, mode, added);
  // A new row that the server's `rejectIf` passed over stays in the page, for the visitor to finish.
  const mayBeSkipped = mode === "own" && collection.member.rejectIf === "server" && !added.size;
  const skipped = mayBeSkipped ? before.filter((row) => !row.persisted && !after.includes(row)) : [];
  const dropped = droppedRows(collection, new Set([...after, ...skipped]), mode);
  const mine = collection.rows.peek().filter((row) => !dropped.has(row));
  // Among rows that have ids, one without is a blank that their page starts with, and says nothing of the order.
  const hasIds = after.some((row) => row.persisted);
  const shown = (): RowState[] =>
    collection.baseline.filter((row) => added.has(row) || (row.listed && (row.persisted || !hasIds)));
  const weMoved = !sameOrder(mine, before);
  collection.baseline = after;
  // A `hasOne` that they replaced while we edited the old one: ours is shown, and theirs counts as removed.
  collection.set(
    !collection.member.many && mine.length ? mine : weMoved ? mergeOrder(mine, shown()) : mergeOrder(shown(), mine),
  );
  added.clear();
  // While such a row is blank, the form has no unsaved change.
  if (skipped.length)
    collection.baseline = mergeOrder(after, before).filter(
      (row) => after.includes(row) || (skipped.includes(row) && row.listed && row.isBlank()),
    );
  if (!mode && weMoved && !sameOrder(after, before) && !sameOrder(mine, after)) {
    addClash(collection, "clash", () => collection.set(mergeOrder(shown(), collection.rows.peek())));
  }
  return differs || !sameList(before, after);
}

/** True if their record differs from the one that ours was based on. */
function mergeRow(row: RowState, theirs: Data, mode: Mode): boolean {
  let differs = mergeFields(row, theirs, mode);
  if (row.collection) row.version = versionText(theirs._version) ?? row.version;
  for (const collection of row.collections) {
    if (collection.name in theirs && mergeRows(collection, toArray<Data>(theirs[collection.name] as Data), mode))
      differs = true;
  }
  return differs;
}

/** Merges a newer stored record three ways. What only they changed is taken, and what both changed is a clash. */
export function merge(formState: FormState, record: Data, version: string | undefined, mode?: "own"): void {
  if (!mode && !formState.clashes.peek().length)
    formState.beforeClashes = formState.root.isDirty() ? storedState(formState) : undefined;
  formState.quietly(() => {
    const ends = extras.map((extra) => (mode ? undefined : extra.merging?.(formState)));
    mergeRow(formState.root, withTexts(formState, formState.root.shape, record), mode);
    for (const end of ends) end?.();
  });
  formState.version(version);
  formState.undoable.remove((row) => !row.persisted && mode === "own");
  formState.storedChanged.valueHasMutated();
}

export function mergeIfNewer(formState: FormState, record: Data, version: unknown): void {
  const [text, own] = [versionText(version), formState.version.peek()];
  // A row that has a version of its own can change while its record's stays.
  const isSame = text !== undefined && text === own && formState.root.all().every((row) => row.version === undefined);
  if (!isSame && !(Number(text) < Number(own))) merge(formState, record, text ?? own);
}
