import { recordJson } from "../../model/form/row-json.js";
import { versionOf } from "../../model/form/versions.js";
import type { Context, Data, ServerShape } from "../../model/shape.js";

/** A stored record as every JSON reply has it. */
export function recordReply(model: ServerShape, record: object, context?: Context): { record: Data; version?: string } {
  return { record: recordJson(model, record, context), version: versionOf(model, record) };
}
