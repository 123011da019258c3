import type { PageData } from "../../../model/description.js";
import type { Data, Id } from "../../../model/shape.js";
import {
  askAboutEarlier,
  FormState,
  merge,
  restore,
  revert,
  Submission,
  serialize,
  submissionFields,
  takeSnapshot,
  versionFields,
} from "../for-optional.js";
import type { Records } from "../interface.js";
import type { Snapshot } from "../merging/snapshot.js";
import type { Outgoing } from "../saving/send.js";
import type { BuildOptions } from "../state/build-row.js";

/**
 * Makes the state of a record that has no form. `request` is given the fields that every save posts besides the values.
 */
function createRecord(page: PageData, buildOptions: BuildOptions, request: (fields: Data) => Outgoing): FormState {
  const formState = new FormState(page, buildOptions);
  formState.transport = {
    prepare() {
      for (const read of formState.readers) read();
    },
    request: () => request({ ...versionFields(formState), ...submissionFields(formState) }),
  };
  return formState;
}

/** Replaces one message about the whole record with another, and leaves the errors of a save alone. */
function replaceNotice({ root: { base } }: FormState, old: string | undefined, notice: string | undefined): void {
  const others = base.status.server.filter((each) => each !== old && each !== notice);
  if (notice || old) base.update({ server: notice ? [...others, notice] : others });
}

/** Shows the record as saving until a request that is no save has ended. */
function whileSaving<T>(formState: FormState, request: () => Promise<T>): Promise<T> {
  formState.saving(true);
  return request().finally(() => formState.saving(!!formState.pendingSave));
}

/** The unsaved changes to the records that a viewmodel has shown before, by id. */
const setAside = new WeakMap<FormState, Map<string, Snapshot>>();

/** Makes a viewmodel show another stored record. Its unsaved changes come back when it returns to their record. */
function switchRecord(formState: FormState, record: Data, version: string | undefined, url?: string): void {
  const { root } = formState;
  const kept = setAside.get(formState) ?? new Map<string, Snapshot>();
  setAside.set(formState, kept);
  const { token, attempts } = formState.submission;
  // This snapshot stays in memory, so it can hold uploads.
  if (root.persisted && (root.isDirty() || attempts.length)) {
    const withUploads = { record: serialize(root, "record"), submission: { token, attempts } };
    kept.set(String(root.id.peek()), { ...takeSnapshot(formState), ...withUploads });
  }
  revert(root);
  formState.submission = new Submission();
  formState.quietly(() => {
    for (const collection of root.collections) {
      collection.baseline = [];
      collection.set([]);
      collection.byKey.clear();
    }
  });
  const blank = Object.fromEntries(root.fields.map(({ name }) => [name, null]));
  merge(formState, { ...blank, ...record }, version);
  root.id(record.id as Id);
  // Restoring may ask the record's route, so a form needs its new address first.
  formState.transport?.switched?.(url);
  const changes = kept.get(String(record.id));
  kept.delete(String(record.id));
  if (changes) restore(formState, changes);
}

export const records: Records = { createRecord, switchRecord, replaceNotice, whileSaving, askAboutEarlier };
