import { RequestError } from "../../model/input/request-error.js";
import { humanize } from "../../model/paths.js";
import type { Data, Id, ServerShape } from "../../model/shape.js";
import type { StoredFile } from "../../model/types/files.js";
import { isViolation, violationOf } from "../database/failures.js";
import type { Session } from "../database/session.js";
import { findRecords } from "../read.js";
import type { Table } from "../schema/table.js";
import { recordsIn } from "../sql/conditions.js";
import type { Submissions } from "../submissions.js";
import { releasedFiles } from "./files.js";
import { Plan } from "./plan.js";
import { Refusal } from "./refusal.js";
import { removeRows } from "./remove.js";
import { refuseOutOfScope } from "./tree-scope.js";
import { avoidUsedIds } from "./used-ids.js";
import { bumpAncestors } from "./write.js";

/** Deletes a record with its rows, and gives the files to remove after the commit. Undefined if there is no such record. */
export async function deleteRecord(
  session: Session,
  table: Table,
  id: Id,
  scope: Data | undefined,
  submissions: Submissions | undefined,
): Promise<StoredFile[] | undefined> {
  const set = recordsIn(table, scope);
  const [stored] = await findRecords(session, set, [id], true);
  if (!stored) return undefined;
  const plan = new Plan();
  plan.remove({ set, table, stored, id: stored.id, path: "", depth: 0 });
  await refuseOutOfScope(session, plan, table, scope);
  await bumpAncestors(session, table, [stored.id]);
  await avoidUsedIds(session, plan, submissions);
  await removeRows(session, plan.removals);
  return releasedFiles(plan);
}

/** What a visitor is told when the database keeps a record. Any other error is given back as it is. */
export function deletionError(model: ServerShape, error: unknown): unknown {
  if (!(error instanceof Refusal) && (!isViolation(error) || violationOf(error) === "value")) return error;
  const start = `This ${model.label ?? humanize(model.name).toLowerCase()} cannot be deleted, because`;
  if (error instanceof Refusal && error.reasons.some(([, code]) => code === "blocked")) {
    return new RequestError(403, `${start} the database does not allow it.`, {
      wording: { key: "not_deletable", model },
    });
  }
  return new RequestError(409, `${start} other records still refer to it.`, { wording: { key: "still_used", model } });
}
