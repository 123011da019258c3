/** A form's element can stay while its contents are morphed or replaced. It is then bound afresh, and keeps unsaved work. */
import type { Id } from "../../model/shape.js";
import { restore } from "../state/restore.js";
import type { RowNode } from "../state/row-node.js";
import { serialize, takeSnapshot } from "../state/snapshot.js";
import type { Tree } from "../state/tree.js";
import { agree } from "./edits.js";
import { editorOf } from "./elements.js";
import { pointAtRecord } from "./request.js";
import { controlsOf, showMarkup } from "./restoring.js";
import { readControls } from "./submit.js";
import { partsOf, type View } from "./view.js";

interface Watch {
  /** An element that the binding added. The server's markup lacks it, so a morph takes it away. */
  readonly witness: Element;
  /** The tree's clock when the form was submitted for a library or the page to send. */
  sentAt?: number;
}

const watches = new WeakMap<View, Watch>();

/** For each form whose contents have changed, its view of the old ones. */
const earlierViews = new WeakMap<Node, View>();

/** Whether the form's contents are no longer those that were bound. */
export function isOutdated(view: View): boolean {
  const witness = watches.get(view)?.witness;
  return !!witness && (!witness.hasAttribute("data-announcer") || witness.closest("form") !== view.form);
}

export function watchMorph(view: View, witness: Element): void {
  const { form, tree } = view;
  const watch: Watch = { witness };
  watches.set(view, watch);
  view.listen(form, "turbo:submit-start htmx:beforeRequest knockform:submit", ({ type, target }) => {
    // Turbo and htmx may still call a submit off, and say when they send it.
    const early = type === "knockform:submit" && ("Turbo" in window || "htmx" in window);
    if (target === form && !early) watch.sentAt = tree.clock;
  });
  view.listen(form, "turbo:fetch-request-error htmx:sendError htmx:responseError htmx:timeout", () => {
    watch.sentAt = undefined;
  });
  view.listen(form, "turbo:before-morph-element", (event) => {
    if (event.target !== form) return;
    // The reply to a save, and an open question about a conflict, belong to this binding.
    if (tree.flight || tree.clashes().length) event.preventDefault();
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

/** Pairs each old row with the row that stands for it now: a stored one by its id, and new ones in order. */
function pairRows(old: RowNode, row: RowNode): [old: RowNode, row: RowNode][] {
  const below = old.collections.flatMap((slot) => {
    const rows = row.collections.find(({ name }) => name === slot.name)?.rows.peek() ?? [];
    const byId = new Map(rows.map((each) => [String(each.id()), each]));
    const unsaved = rows.filter((each) => !each.persisted);
    return slot.rows.peek().flatMap((child) => {
      const match = child.persisted ? byId.get(String(child.id())) : unsaved.shift();
      return match ? pairRows(child, match) : [];
    });
  });
  return [[old, row], ...below];
}

function storedText({ root, version }: Tree): string {
  return JSON.stringify([version(), serialize(root, "stored")], (key, value) => (key === "_key" ? undefined : value));
}

/** Puts what is unsaved in a form's earlier contents into its new ones, if they are for the same record. */
export function carryOver(earlier: View, view: View): void {
  const [old, { tree }] = [earlier.tree, view];
  const { root } = tree;
  const { sentAt } = watches.get(earlier) as Watch;
  // A morph empties an editor's element.
  for (const slot of root.all().flatMap(({ fields }) => fields)) {
    for (const control of partsOf(slot).controls) {
      const editor = editorOf(control);
      if (!editor) continue;
      editor.value = control.value;
      agree(control);
    }
  }
  // A remote save made the record, and the page is still the one for a new record.
  const created = !root.persisted && old.root.persisted && old.page.record.id == null;
  const id = String(root.id());
  const sameRecord = id === String(old.root.id()) || created || (sentAt !== undefined && !old.root.persisted);
  if (!sameRecord || root.shape.name !== old.root.shape.name) return;
  // A stored record that is as it was has not been saved, whatever was submitted.
  const answers =
    tree.isAnswer || (sentAt !== undefined && (!old.root.persisted || storedText(old) !== storedText(tree)));
  if (!answers && old.root.isDirty()) {
    restore(tree, takeSnapshot(old));
    if (created) {
      root.id(old.root.id() as Id);
      tree.version(old.version());
      pointAtRecord(view, undefined);
      view.ledger.rewrite();
    }
  }
  for (const [before, row] of pairRows(old.root, root)) {
    for (const from of before.fields) {
      const slot = row.fields.find(({ name }) => name === from.name);
      // An answer lacks what was typed while it was on its way, and a snapshot lacks secrets and files.
      const lacking = answers ? from.changedAt > (sentAt ?? old.clock) : !slot?.isDirty();
      if (slot && lacking && (answers || from.isDirty())) {
        if (from.state.failure) slot.set(from.state.failure, from.raw);
        else slot.assign(from.value.peek());
      }
      const [control] = slot && from.changedAt === old.clock && from.source ? partsOf(slot).controls : [];
      if (document.activeElement === document.body) control?.focus({ preventScroll: true });
    }
  }
}
