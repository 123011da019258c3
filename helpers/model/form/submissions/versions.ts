import { lastText } from "../../input/envelope.js";
import type { Data, Id, ServerShape, Shape } from "../../shape.js";
import { versionKey } from "../../wire/submission.js";
import { changesOf, isEmpty } from "../changes.js";
import type { Row } from "../row.js";

/** Records whose table has a version, which is NULL in them until their first save. */
export const neverSaved = new WeakSet<object>();

export function versionOf(model: Shape, record: object | null | undefined): string | undefined {
  const version = (record as Data | undefined)?.[(model as ServerShape).version];
  if (version == null) return record && neverSaved.has(record) ? "0" : undefined;
  return version instanceof Date ? version.toISOString() : String(version);
}

function versionedRows(root: Row): Row[] {
  return root.all().filter((row) => row.parent && row.persisted && versionOf(row.shape, row.source) !== undefined);
}

function keyOf({ parent, association, id }: Row): string {
  return parent && association ? versionKey(keyOf(parent), association.name, id as Id) : "";
}

/** Gives each stored row that has a version of its own the one that the visitor saw, or else the present one. */
export function readRowVersions(root: Row, posted: ReadonlyMap<string, string> | undefined): void {
  for (const row of versionedRows(root)) {
    const seen = (row.posted && lastText(row.posted.get("_version"))) ?? posted?.get(keyOf(row));
    // A row that the page did not know of was added since, and must not go unseen with a removed parent.
    row.version = seen ?? (posted && isRemoved(row.parent) ? "" : versionOf(row.shape, row.source));
  }
}

function isRemoved(row: Row | undefined): boolean {
  return !!row && (row.removed || (row.skipped && row.persisted) || isRemoved(row.parent));
}

/** Whether saving would change or remove a row that someone has saved since the visitor saw it. */
export function hasStaleRow(root: Row): boolean {
  return versionedRows(root).some(
    (row) => row.version !== versionOf(row.shape, row.source) && (isRemoved(row) || !isEmpty(changesOf(row))),
  );
}

/** The versions that the visitor saw of a form's rows, as `_versions` has them. */
export function rowVersionsOf(root: Row): Map<string, string | undefined> {
  return new Map(versionedRows(root).map((row) => [keyOf(row), row.version]));
}
