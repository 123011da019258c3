import type { Data, Id } from "../../model/shape.js";
import { merge, restore, type Snapshot, Submission, type Tree, takeSnapshot } from "../core.js";
import type { FormApi } from "../viewmodel.js";

/** The unsaved changes to the records that a viewmodel has shown before, by id. */
const setAside = new WeakMap<Tree, Map<string, Snapshot>>();

/** Makes a viewmodel show another stored record. Its unsaved changes come back when it returns to their record. */
export function switchRecord(tree: Tree, record: Data, version: string | undefined, onSwitch: () => void): void {
  const { root } = tree;
  const kept = setAside.get(tree) ?? new Map<string, Snapshot>();
  setAside.set(tree, kept);
  if (root.persisted && (root.isDirty() || tree.submission.attempts.length))
    kept.set(String(root.id.peek()), takeSnapshot(tree));
  (root.viewmodel.$form as FormApi).revert();
  tree.submission = new Submission();
  tree.quietly(() => {
    for (const slot of root.collections) {
      slot.baseline = [];
      slot.set([]);
      slot.byKey.clear();
    }
  });
  const blank = Object.fromEntries(root.fields.map(({ name }) => [name, null]));
  merge(tree, { ...blank, ...record }, version);
  root.id(record.id as Id);
  // Restoring may ask the record's route, so a form needs its new address first.
  onSwitch();
  const changes = kept.get(String(record.id));
  kept.delete(String(record.id));
  if (changes) restore(tree, changes);
}
