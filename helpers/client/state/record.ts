import type { PageData } from "../../model/description.js";
import type { Data, Id } from "../../model/shape.js";
import type { Building } from "./build.js";
import { merge } from "./merge.js";
import { restore } from "./restore.js";
import type { Outgoing } from "./send.js";
import { revert, type Snapshot, takeSnapshot } from "./snapshot.js";
import { Submission, submissionFields, versionFields } from "./submission.js";
import { Tree } from "./tree.js";

/** Makes the state of a record that has no form. `request` is given the fields that every save posts besides the values. */
export function createRecord(page: PageData, building: Building, request: (fields: Data) => Outgoing): Tree {
  const tree = new Tree(page, building);
  tree.courier = {
    prepare() {
      for (const read of tree.readers) read();
    },
    request: () => request({ ...versionFields(tree), ...submissionFields(tree) }),
  };
  return tree;
}

/** Replaces one message about the whole record with another, and leaves the errors of a save alone. */
export function replaceNotice({ root: { base } }: Tree, old: string | undefined, notice: string | undefined): void {
  const others = base.state.server.filter((each) => each !== old && each !== notice);
  if (notice || old) base.update({ server: notice ? [...others, notice] : others });
}

/** Shows the record as saving until a request that is no save has ended. */
export function whileSaving<T>(tree: Tree, request: () => Promise<T>): Promise<T> {
  tree.saving(true);
  return request().finally(() => tree.saving(!!tree.flight));
}

/** The unsaved changes to the records that a viewmodel has shown before, by id. */
const setAside = new WeakMap<Tree, Map<string, Snapshot>>();

/** Makes a viewmodel show another stored record. Its unsaved changes come back when it returns to their record. */
export function switchRecord(tree: Tree, record: Data, version: string | undefined, url?: string): void {
  const { root } = tree;
  const kept = setAside.get(tree) ?? new Map<string, Snapshot>();
  setAside.set(tree, kept);
  if (root.persisted && (root.isDirty() || tree.submission.attempts.length))
    kept.set(String(root.id.peek()), takeSnapshot(tree));
  revert(root);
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
  tree.courier?.switched?.(url);
  const changes = kept.get(String(record.id));
  kept.delete(String(record.id));
  if (changes) restore(tree, changes);
}
