import { isOptions } from "../../definition/option-checks.js";
import type { Params } from "../../input/params.js";
import { malformed, quote } from "../../input/request-error.js";
import { checkJsonSize } from "../../input/tally.js";
import { toParams } from "../../input/to-params.js";
import { joinPath } from "../../paths.js";
import { canAdd, canRemove, moveRow, nextKey, type RowAction } from "../../row-edits.js";
import type { Association } from "../../shape.js";
import { Row } from "../row.js";
import type { Reading } from "./read-fields.js";
import { readRow } from "./read-rows.js";

/** The values that an add button posted for the fields of its row. */
function postedValues({ model }: Association, json: string, { limits }: Reading): Params {
  checkJsonSize(json, limits);
  let values: unknown;
  try {
    values = JSON.parse(json);
  } catch {}
  if (!isOptions(values)) throw malformed("the values in the _intent must be a JSON object");
  return new Map([...toParams(values, limits)].filter(([name]) => model.fields.some((field) => field.name === name)));
}

function add(parent: Row, association: Association, reading: Reading, values: string | undefined): Row | undefined {
  const rows = parent.rows(association.name);
  if (!canAdd(association, parent.shown(association.name).length)) return undefined;
  const key = String(nextKey(rows.map((row) => row.key)));
  const posted = values === undefined ? undefined : postedValues(association, values, reading);
  const row = readRow(new Row(association.model, parent, association, key), undefined, posted, {
    ...reading,
    json: true,
  });
  // The values were not typed in the page's language, so their controls show them formatted.
  for (const name in row.raw) if (!row.failures?.has(name)) delete row.raw[name];
  parent.settle(association, [...rows, row]);
  return row;
}

/** Makes the edit that a row button asked for without JavaScript. It gives the row that should have the focus. */
export function editRows(
  root: Row,
  action: RowAction,
  path: string,
  reading: Reading,
  values?: string,
): Row | undefined {
  for (const row of root.all()) {
    if (row.removed) continue;
    const { parent, association } = row;
    if (action === "add") {
      const target = row.shape.associations.find(({ name }) => joinPath(row.path, name) === path);
      if (target) return add(row, target, reading, values);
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
