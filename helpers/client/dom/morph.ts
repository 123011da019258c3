/** A form's element can stay while its contents are morphed or replaced. It is then bound afresh, and keeps unsaved work. */
import type { Id } from "../../model/shape.js";
import { isWriteOnly } from "../../model/types/cast.js";
import { editorOf } from "../shared/elements.js";
import type { FieldSlot } from "../state/field-slot.js";
import { restore, rewind } from "../state/restore.js";
import type { RowNode } from "../state/row-node.js";
import { storedState, takeSnapshot } from "../state/snapshot.js";
import type { Tree } from "../state/tree.js";
import { agree, showMarkup } from "./edits.js";
import { pointAtRecord } from "./request.js";
import { controlsOf } from "./restoring.js";
import { readControls } from "./submit.js";
import { partsOf, type View } from "./view.js";

interface Watch {
  /** The form as it was submitted, for a library or the page to send. */
  sent?: { readonly clock: number; readonly rows: ReadonlySet<RowNode> };
  /** That request has failed or is still under way, so new contents are not its answer. */
  unanswered?: boolean;
}

const watches = new WeakMap<View, Watch>();

/** For each form whose contents have changed, its view of the old ones. */
const earlierViews = new WeakMap<Node, View>();

export function watchMorph(view: View): void {
  const { form, tree } = view;
  const watch: Watch = {};
  watches.set(view, watch);
  view.listen(form, "turbo:submit-start htmx:beforeRequest knockform:submit", ({ type, target }) => {
    // Turbo and htmx may still call a submit off, and say when they send it.
    const early = type === "knockform:submit" && ("Turbo" in window || "htmx" in window);
    if (target !== form || early) return;
    watch.sent = { clock: tree.clock, rows: new Set(tree.root.all()) };
    watch.unanswered = type === "turbo:submit-start";
  });
  view.listen<CustomEvent>(form, "turbo:submit-end htmx:sendError htmx:responseError htmx:timeout", ({ detail }) => {
    watch.unanswered = !detail.success;
  });
  view.listen(form, "turbo:before-morph-element", (event) => {
    if (event.target !== form) return;
    // The reply to a save of our own brings the news too.
    if (tree.flight) event.preventDefault();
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

function storedText(tree: Tree): string {
  return JSON.stringify(storedState(tree), (key, value) => (/^_(key|identity)$/.test(key) ? undefined : value));
}

/** Copies the fields that `wanted` picks, and in an answer the rows that were added after `sent`, at any depth. */
function copyRow(old: RowNode, row: RowNode, wanted: (slot: FieldSlot) => boolean, sent?: Watch["sent"]): void {
  for (const from of old.fields) {
    const slot = row.fields.find(({ name }) => name === from.name);
    if (!slot) continue;
    if (wanted(from) && from.state.failure) slot.set(from.state.failure, from.raw);
    else if (wanted(from)) slot.assign(from.value.peek());
    // The control that was typed in last may have gone with its row.
    if (from.source && from.changedAt === old.tree.clock && document.activeElement === document.body)
      [...partsOf(slot).controls][0]?.focus({ preventScroll: true });
  }
  for (const from of old.collections) {
    const slot = row.collections.find(({ name }) => name === from.name);
    if (!slot) continue;
    const keyOf = (each: RowNode): unknown => each.id() ?? each.givenIdentity ?? each;
    const byKey = new Map(slot.rows.peek().map((each) => [keyOf(each), each]));
    const known = new Set([...from.baseline, ...from.live()].map(keyOf));
    // The rows that were sent as new ones have ids by now, and are known by their order.
    const fresh = slot.live().filter((each) => !known.has(keyOf(each)));
    const added = from.live().filter((each) => !each.persisted && sent?.rows.has(each));
    for (const child of from.live()) {
      const isLate = sent && !child.persisted && !sent.rows.has(child);
      const byOrder = fresh.length === added.length ? fresh[added.indexOf(child)] : undefined;
      const match = isLate ? slot.add() : (byKey.get(keyOf(child)) ?? byOrder);
      if (match) copyRow(child, match, isLate ? () => true : wanted, sent);
    }
  }
}

/** A morph empties an editor's element. */
function refillEditors({ root }: Tree): void {
  for (const control of root.all().flatMap(({ fields }) => fields.flatMap((slot) => [...partsOf(slot).controls]))) {
    const editor = editorOf(control);
    if (!editor) continue;
    editor.value = control.value;
    agree(control);
  }
}

/** Puts what is unsaved in a form's earlier contents into its new ones, if they are for the same record and user. */
export function carryOver(earlier: View, view: View): void {
  const [old, { tree }] = [earlier.tree, view];
  const { root } = tree;
  const { sent, unanswered } = watches.get(earlier) as Watch;
  refillEditors(tree);
  // A stored record that is as it was has not been saved, whatever was submitted.
  const answers =
    tree.isAnswer || (sent && !unanswered && (!old.root.persisted || storedText(old) !== storedText(tree)));
  // A remote save made the record, and the page is still the one for a new record.
  const created = !root.persisted && old.root.persisted && old.page.record.id == null;
  const isSame = String(root.id()) === String(old.root.id()) || (answers ? !old.root.persisted : created);
  if (!isSame || root.shape.name !== old.root.shape.name || tree.page.user !== old.page.user) return;
  // An answer lacks only what was typed while it was on its way.
  if (answers) return void copyRow(old.root, root, ({ changedAt }) => changedAt > (sent ?? old).clock, sent);
  if (!old.root.isDirty()) return;
  if (created) {
    root.id(old.root.id() as Id);
    pointAtRecord(view, undefined);
  }
  (created ? rewind : restore)(tree, takeSnapshot(old));
  // A snapshot holds neither passwords nor uploads.
  copyRow(old.root, root, (slot) => isWriteOnly(slot.member) && slot.isDirty());
}
