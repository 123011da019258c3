import { lastText } from "../../model/input/envelope.js";
import type { Params } from "../../model/input/params.js";
import { postedRows } from "../../model/input/posted-rows.js";
import type { Data, Shape } from "../../model/shape.js";

/** The ids that a page posted, in the shape of a record. Read against it, a form keeps them when nothing can be loaded. */
export function recordOfIds(shape: Shape, posted: Params): Data {
  const record: Data = { id: lastText(posted.get("id")) };
  for (const association of shape.associations) {
    const rows = postedRows(posted, association)?.rows ?? [];
    const stored = rows
      .filter(([, row]) => lastText(row.get("id")))
      .map(([, row]) => recordOfIds(association.model, row));
    record[association.name] = association.many ? stored : stored[0];
  }
  return record;
}
