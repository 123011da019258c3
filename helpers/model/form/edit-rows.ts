import { malformed, quote } from "../input/request-error.js";
import { joinPath } from "../paths.js";
import { canAdd, canRemove, moveRow, nextKey, type RowAction } from "../row-edits.js";
import type { Association } from "../shape.js";
import type { Reading } from "./read-fields.js";
import { readRow } from "./read-rows.js";
import { Row } from "./row.js";

function add(parent: Row, association: Association, reading: Reading): Row | undefined {
  const rows = parent.rows(association.name);
  if (!canAdd(association, parent.shown(association.name).length)) return undefined;
  const key = String(nextKey(rows.map((row) => row.key)));
  const row = readRow(new Row(association.model, parent, association, key), undefined, undefined, reading);
  parent.settle(association, [...rows, row]);
  return row;
}

/** Makes the edit that a row button asked for without JavaScript. It gives the row that should have the focus. */
export function editRows(root: Row, action: RowAction, path: string, reading: Reading): Row | undefined {
  for (const row of root.all()) {
    if (row.removed) continue;
    const { parent, association } = row;
    if (action === "add") {
      const target = row.shape.associations.find(({ name }) => joinPath(row.path, name) === path);
      if (target) return add(row, target, reading);
    } else if (parent && association && row.path === path) {
      const shown = parent.shown(association.name);
      const removed = parent.rows(association.name).filter((each) => each.removed);
      if (action !== "remove") moveRow(shown, row, action);
      else row.removed = canRemove(association, row.persisted);
      const kept = shown.filter((each) => !each.removed || each.persisted);
      parent.settle(association, [...kept, ...removed]);
      return row.removed ? (shown[row.index + 1] ?? shown[row.index - 1]) : row;
    }
  }
  throw malformed(`the _intent names ${quote(path)}, which is not in the form`);
}
