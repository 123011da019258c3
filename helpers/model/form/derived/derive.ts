/** What a model works out from a form's input: which members count, which rows are blank, and computed values. */
import { hasConditions, membersNamed } from "../../definition/when.js";
import { perModel } from "../../per-model.js";
import { isUntouched } from "../../row-edits.js";
import { type Association, type Data, isAssociation, type Shape, toArray } from "../../shape.js";
import { assignPositions, inStoredOrder } from "../reading/positions.js";
import { defaultsOf, type Reading } from "../reading/read-fields.js";
import type { Row } from "../row.js";
import { applyConditions } from "./active.js";
import { computeFields } from "./compute.js";

/** A computed value may decide a condition that it reads itself, and so change in every pass. */
const MOST_PASSES = 20;

/** Whether nothing was entered in the members that count, at any depth. */
function isBlankRow(row: Row, reading: Reading): boolean {
  const counts = ({ name }: { name: string }): boolean => !row.hidden?.has(name);
  const fields = row.shape.fields.filter(counts);
  const defaults = (shape: Shape): Data => defaultsOf(shape, reading.context);
  return (
    !fields.some(({ name }) => row.failures?.has(name)) &&
    isUntouched({ ...row.shape, fields, associations: [] }, row.record, defaults, row.association?.orderBy) &&
    row.shape.associations
      .filter(counts)
      .every(({ name }) => row.shown(name).every((child) => child.skipped || isBlankRow(child, reading)))
  );
}

/** Asks `rejectIf` again, because it first saw what was typed in hidden members. It gives whether its answer changed. */
function rejectRows(parent: Row, association: Association, reading: Reading): boolean {
  const { name, rejectIf } = association;
  const rows = parent.rows(name);
  let changed = false;
  for (const row of rejectIf ? rows : []) {
    if (row.persisted || row.unknown || !row.posted) continue;
    const skipped = typeof rejectIf === "function" ? !!rejectIf(row.values) : isBlankRow(row, reading);
    changed ||= skipped !== row.skipped;
    row.skipped = skipped;
  }
  if (!changed) return false;
  assignPositions(association, rows, inStoredOrder(association, toArray<Data>(parent.source?.[name] as Data)));
  parent.settle(association, [...rows]);
  return true;
}

/** Conditions are decided from the top down, and values from the bottom up. It gives whether what counts changed. */
function pass(row: Row, reading: Reading): boolean {
  let changed = applyConditions(row);
  for (const association of row.shape.associations) {
    for (const child of row.rows(association.name)) changed = pass(child, reading) || changed;
    if (!row.hidden?.has(association.name)) changed = rejectRows(row, association, reading) || changed;
  }
  computeFields(row, reading.context, !reading.isSubmitted);
  return changed;
}

/** One pass is enough unless a condition names what only a pass decides. */
const passesFor = perModel((shapes, root) => {
  if ([...membersNamed(root)].some((named) => isAssociation(named) || named.compute)) return MOST_PASSES;
  return Number(hasConditions(root) || shapes.some(({ fields }) => fields.some(({ compute }) => compute)));
});

/** Applies every `when` and `compute` to a form's rows, once they are all read. */
export function derive(root: Row, reading: Reading): void {
  for (let done = 0; done < passesFor(root.shape); done++) if (!pass(root, reading) && done) return;
}
