/**
 * A form's element can stay while its contents are morphed or replaced. It is then bound afresh, and keeps unsaved
 * work.
 */
import type { Id } from "../../../model/shape.js";
import { isWriteOnly } from "../../../model/types/cast.js";
import { editorOf } from "../../shared/elements.js";
import { controlsOf } from "../binding/browser-restore.js";
import { agree, showMarkup } from "../binding/edits.js";
import { partsOf, type View } from "../binding/view.js";
import { onLibraryRequest } from "../saving/libraries.js";
import { pointAtRecord } from "../saving/request.js";
import { readControls } from "../saving/submit.js";
import type { FieldState } from "../state/field-state.js";
import type { FormState } from "../state/form-state.js";
import type { RowState } from "../state/row-state.js";
import { restore, rewind } from "./restore.js";
import { storedState, takeSnapshot } from "./snapshot.js";

interface Watch {
  /** The form as it was submitted, for a library or the page to send. */
  sent?: { readonly clock: number; readonly rows: ReadonlySet<RowState> };
  /** That request has failed or is still under way, so new contents are not its answer. */
  unanswered?: boolean;
}

const watches = new WeakMap<View, Watch>();

/** For each form whose contents have changed, its view of the old ones. */
const earlierViews = new WeakMap<Node, View>();

export function watchMorph(view: View): void {
  const { form, formState } = view;
  const watch: Watch = {};
  watches.set(view, watch);
  const noteSent = (): void => {
    watch.sent = { clock: formState.clock, rows: new Set(formState.root.all()) };
    watch.unanswered = false;
  };
  // Turbo and htmx may still call a submit off, and say when they send it.
  view.listen(form, "knockform:submit", () => view.forLibrary || noteSent());
  onLibraryRequest(view, (stage) => {
    if (stage === "sent") noteSent();
    watch.unanswered = stage !== "taken";
  });
  view.listen(form, "turbo:before-morph-element", (event) => {
    if (event.target !== form) return;
    // The morph is not needed during a save, because the save's reply brings the stored record.
    if (formState.pendingSave) event.preventDefault();
    else readControls(view);
  });
}

export function keepEarlier(view: View): void {
  earlierViews.set(view.form, view);
}

/** Gives the view of the form's earlier contents, and takes out of the controls whatever a morph left in them. */
export function takeEarlier(view: View): View | undefined {
  const earlier = earlierViews.get(view.form);
  if (earlierViews.delete(view.form)) controlsOf(view).forEach(showMarkup);
  return earlier;
}

function storedText(formState: FormState): string {
  return JSON.stringify(storedState(formState), (key, value) => (/^_(key|identity)$/.test(key) ? undefined : value));
}

/** Copies the fields that `wanted` picks, and in an answer the rows that were added after `sent`, at any depth. */
function copyRow(old: RowState, row: RowState, wanted: (field: FieldState) => boolean, sent?: Watch["sent"]): void {
  for (const from of old.fields) {
    const field = row.fields.find(({ name }) => name === from.name);
    if (!field) continue;
    if (wanted(from) && from.status.failure) field.set(from.status.failure, from.raw);
    else if (wanted(from)) field.assign(from.value.peek());
    // The control that was typed in last may have gone with its row.
    if (from.source && from.changedAt === old.formState.clock && document.activeElement === document.body)
      [...partsOf(field).controls][0]?.focus({ preventScroll: true });
  }
  for (const from of old.collections) {
    const collection = row.collections.find(({ name }) => name === from.name);
    if (!collection) continue;
    const keyOf = (each: RowState): unknown => each.id() ?? each.givenIdentity ?? each;
    const byKey = new Map(collection.rows.peek().map((each) => [keyOf(each), each]));
    const known = new Set([...from.baseline, ...from.live()].map(keyOf));
    // The rows that were sent as new ones have ids by now, and are known by their order.
    const fresh = collection.live().filter((each) => !known.has(keyOf(each)));
    const added = from.live().filter((each) => !each.persisted && sent?.rows.has(each));
    for (const child of from.live()) {
      const isLate = sent && !child.persisted && !sent.rows.has(child);
      const byOrder = fresh.length === added.length ? fresh[added.indexOf(child)] : undefined;
      const match = isLate ? collection.add() : (byKey.get(keyOf(child)) ?? byOrder);
      if (match) copyRow(child, match, isLate ? () => true : wanted, sent);
    }
  }
}

/** A morph empties an editor's element. */
function refillEditors({ root }: FormState): void {
  for (const control of root.all().flatMap(({ fields }) => fields.flatMap((field) => [...partsOf(field).controls]))) {
    const editor = editorOf(control);
    if (!editor) continue;
    editor.value = control.value;
    agree(control);
  }
}

/** Puts what is unsaved in a form's earlier contents into its new ones, if they are for the same record and user. */
export function carryOver(earlier: View, view: View): void {
  const [old, { formState }] = [earlier.formState, view];
  const { root } = formState;
  const { sent, unanswered } = watches.get(earlier) as Watch;
  refillEditors(formState);
  // A stored record that is as it was has not been saved, whatever was submitted.
  const answers =
    formState.isAnswer || (sent && !unanswered && (!old.root.persisted || storedText(old) !== storedText(formState)));
  // A remote save made the record, and the page is still the one for a new record.
  const created = !root.persisted && old.root.persisted && old.page.record.id == null;
  const isSame = String(root.id()) === String(old.root.id()) || (answers ? !old.root.persisted : created);
  if (!isSame || root.shape.name !== old.root.shape.name || formState.page.user !== old.page.user) return;
  // The answer to a submit lacks only what was typed after the submit.
  if (answers) return void copyRow(old.root, root, ({ changedAt }) => changedAt > (sent ?? old).clock, sent);
  if (!old.root.isDirty()) return;
  if (created) {
    root.id(old.root.id() as Id);
    pointAtRecord(view, undefined);
  }
  (created ? rewind : restore)(formState, takeSnapshot(old));
  // A snapshot holds neither passwords nor uploads.
  copyRow(old.root, root, (memberState) => isWriteOnly(memberState.member) && memberState.isDirty());
}
